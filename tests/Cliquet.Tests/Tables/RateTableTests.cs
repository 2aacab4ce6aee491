using Cliquet.Tables;
using CsCheck;
using MathNet.Numerics;

namespace Cliquet.Tests.Tables;

public class RateTableTests
{
    private const double NoAge = double.NaN;

    private static readonly RateColumn Sixties = new(60, [0.01, 0.02, 0.6]);

    // Entry at 58 to 62, two select years. Entry at 62 has no second year, because the table ends at age 62.
    private static readonly SelectRates Select =
        new([new RateColumn(58, [0.001, 0.002, double.NaN, 0.004, 0.005]), new RateColumn(58, [0.006, 0.007, 0.008, 0.009])]);

    [Fact]
    public void Makeham_rates_integrate_the_force_of_mortality_over_the_year() =>
        Gen.Select(Gen.Double[0, 0.01], Gen.Double[1e-6, 1e-4], Gen.Double[1, 1.15], Gen.Int[0, 130]).Sample(
            (a, b, c, age) => Assert.Equal(
                1 - Math.Exp(-Integrate.GaussLegendre(x => a + (b * Math.Pow(c, x)), age, age + 1, 16)), RateTable.Makeham(a, b, c).Rate(age, NoAge), 1e-13),
            seed: "0000000000001", threads: 1);

    [Fact]
    public void A_constant_holds_at_any_age_and_in_any_year()
    {
        Assert.Equal(0.05, RateTable.Constant(0.05).Rate(500, NoAge));
        Assert.Equal(0.05, RateTable.Constant(0.05).SelectRate(0, 1, NoAge));
        Assert.Contains("Did you mean 5%?", Refusal(() => RateTable.Constant(5)));
    }

    [Fact]
    public void A_rate_holds_for_the_whole_year_of_age()
    {
        RateTable table = RateTable.ByAge(60, [0.01, 0.02]);
        Assert.Equal(0.01, table.Rate(60.99, NoAge));
        Assert.Equal(0.02, table.Rate(Enumerable.Repeat(1 / 12.0, 12).Aggregate(60.0, (age, month) => age + month) - 1e-12, NoAge));
        Assert.Equal(0.02, table.SelectRate(60, 2.5, NoAge));
    }

    [Theory]
    [InlineData(59, "starts at age 60")]
    [InlineData(63, "close: last")]
    [InlineData(double.PositiveInfinity, "ends at age 62")]
    [InlineData(double.NaN, "starts at age 60")]
    public void An_age_outside_the_table_is_refused(double age, string expected) =>
        Assert.Contains(expected, Refusal(() => new TabulatedRates(RateAxis.Age, Sixties).Rate(age, NoAge)));

    [Fact]
    public void The_scale_reaches_every_tabulated_rate_and_stops_at_one()
    {
        var table = new TabulatedRates(RateAxis.Age, Sixties) { Select = Select, Scale = 2, Closing = Closing.Last };
        Assert.Equal([0.002, 0.02, 0.04, 1, 1],
            [table.SelectRate(58, 1, NoAge), table.SelectRate(58, 3, NoAge), table.Rate(61, NoAge), table.Rate(62, NoAge), table.Rate(70, NoAge)]);
    }

    [Fact]
    public void A_closing_rate_is_not_scaled() =>
        Assert.Equal(1, new TabulatedRates(RateAxis.Age, Sixties) { Scale = 0.7, Closing = new Closing(1) }.Rate(63, NoAge));

    [Fact]
    public void A_blank_select_cell_is_never_read_as_zero_or_as_ultimate()
    {
        var table = new TabulatedRates(RateAxis.Age, Sixties) { Select = Select };
        Assert.Contains("no rate for entry at age 60 in policy year 1", Refusal(() => table.SelectRate(60, 1, NoAge)));
        Assert.Contains("ends at age 62", Refusal(() => table.SelectRate(62, 2, NoAge)));
        Assert.Contains("entry at ages 58 to 62", Refusal(() => table.SelectRate(57, 1, NoAge)));
        Assert.Contains("the first is 1", Refusal(() => table.SelectRate(58, 0, NoAge)));
    }

    [Fact]
    public void Select_rates_alone_need_a_policy_year_and_a_closing()
    {
        Assert.Contains("select rates only", Refusal(() => new TabulatedRates(RateAxis.Age, null) { Select = Select }.Rate(60, NoAge)));
        Assert.Contains("no ultimate rates", Refusal(() => new TabulatedRates(RateAxis.Age, null) { Select = Select }.SelectRate(58, 3, NoAge)));
        Assert.Equal(0.006, new TabulatedRates(RateAxis.Age, null) { Select = Select, Closing = Closing.Last }.SelectRate(58, 9, NoAge));
    }

    [Fact]
    public void A_table_by_duration_ignores_the_age_at_entry()
    {
        var lapse = new TabulatedRates(RateAxis.Duration, new RateColumn(1, [0.2, 0.1]));
        Assert.Equal([0.1, 0.1], [lapse.Rate(2, NoAge), lapse.SelectRate(40, 2, NoAge)]);
    }

    [Fact]
    public void Skipped_ages_are_refused_until_filled()
    {
        RateColumn fiveYearly = RateColumn.Of(new Dictionary<int, double> { [40] = 0.1, [45] = 0.2 });
        Assert.Contains("only at 40 and 45", Refusal(() => new TabulatedRates(RateAxis.Age, fiveYearly).Rate(43, NoAge)));
        Assert.Equal(0.1, fiveYearly.Filled(GapFill.Previous)[44]);
        Assert.Equal([0.1, 0.2], [fiveYearly.Filled(GapFill.Nearest)[42], fiveYearly.Filled(GapFill.Nearest)[43]]);
        Assert.Equal(0.16, fiveYearly.Filled(GapFill.Linear)[43], 1e-15);
    }

    [Fact]
    public void Improvement_runs_to_the_calendar_year_in_which_the_age_is_reached()
    {
        var scale = new ImprovementScale([new RateColumn(60, [0.01, 0.02, 0.03])], null);
        TabulatedRates Improved(ImprovementForm form) => new(RateAxis.Age, Sixties) { Improvement = new Improvement(scale, form, 2012, 2025), Scale = 0.5 };
        Assert.Equal(0.5 * 0.02 * Math.Pow(0.98, 24), Improved(ImprovementForm.Yearly).Rate(61.5, 50), 1e-16);
        Assert.Equal(0.5 * 0.02 * Math.Exp(-0.02 * 24), Improved(ImprovementForm.Exponential).SelectRate(45, 17, 50), 1e-16);
    }

    [Theory]
    [InlineData(2019, 1 / 0.99)]
    [InlineData(2020, 1)]
    [InlineData(2021, 0.98)]
    [InlineData(2024, 0.98 * 0.97 * 0.97 * 0.97)]
    public void A_scale_by_calendar_year_compounds_its_years_and_repeats_the_last(int year, double factor)
    {
        var scale = new ImprovementScale([new RateColumn(60, [0.01]), new RateColumn(60, [0.02]), new RateColumn(60, [0.03])], 2020);
        Assert.Equal(factor, new Improvement(scale, ImprovementForm.Yearly, 2020, year).Factor(60, 60), 1e-15);
    }

    [Fact]
    public void An_age_outside_the_improvement_scale_is_refused_until_it_is_closed()
    {
        var scale = new ImprovementScale([new RateColumn(60, [0.01])], null);
        Improvement Closed(Closing closing) => new(scale, ImprovementForm.Yearly, 2020, 2020) { Closing = closing };
        Assert.Contains("covers ages 60 to 60", Refusal(() => Closed(null).Factor(61, 60)));
        Assert.Equal(0.99, Closed(Closing.Last).Factor(61, 60), 1e-15);
        Assert.Equal(1, Closed(new Closing(0)).Factor(61, 60));
    }

    private static string Refusal(Func<object> read) => Assert.Throws<InputException>(read).Message;
}
