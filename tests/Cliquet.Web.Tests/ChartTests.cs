using Cliquet.Analysis;
using Cliquet.Markets;
using Cliquet.Products;
using Cliquet.Reports;
using Cliquet.Reports.Charts;
using Cliquet.Reports.Html;
using Cliquet.Simulation;
using Cliquet.Valuation;

namespace Cliquet.Web.Tests;

/// <summary>The numbers behind the charts.</summary>
public class ChartTests
{
    private const double Rate = 0.03;
    private const double Volatility = 0.2;

    private static readonly Valuer Valuer = new();

    [Theory]
    [InlineData(1)]
    [InlineData(52)]
    public void The_fan_and_the_payoff_of_an_index_are_lognormal(int stepsPerYear)
    {
        PathProfile profile =
            ProfileOf($"parameter steps_per_year = {stepsPerYear}\nfund[0] = 1\nfund[t] = equity[t]\nresult value = pv(fund[last] at last)");
        Spread fan = Assert.Single(profile.Series);
        Assert.Equal((0, 5), (fan.Years[0], fan.Years[^1]));
        Assert.InRange(fan.Years.Length, 6, 121);
        foreach ((int date, double years) in fan.Years.Index())
        {
            double Quantile(double normal) => Math.Exp(((Rate - (Volatility * Volatility / 2)) * years) + (normal * Volatility * Math.Sqrt(years)));
            Assert.Equal(1, fan.Means[date] / Math.Exp(Rate * years), tolerance: 0.003);
            Assert.Equal(1, fan.Quantiles[0][date] / Quantile(-1.644854), tolerance: 0.03);
            Assert.Equal(1, fan.Quantiles[3][date] / Quantile(0.674490), tolerance: 0.03);
        }

        Assert.Equal(5, profile.Payoff.Year);
        Assert.Equal(fan.Quantiles[2][^1], Spread.Quantile(profile.Payoff.Sorted, 0.5), tolerance: 1e-12);
    }

    [Fact]
    public void Monthly_payments_add_up_by_year_and_their_present_value_is_the_result()
    {
        PathProfile profile = ProfileOf("parameter steps_per_year = 12\nresult value = pv(t for t in 1..last) - pv(100 at 0) + 7");
        Assert.Equal([-100, 78, 222, 366, 510, 654], Assert.Single(profile.CashFlows).Means);
        Assert.Null(profile.Payoff.Year);
        Assert.Equal(Enumerable.Range(1, 60).Sum(t => t * Math.Exp(-Rate * t / 12)) - 93, Assert.Single(profile.Payoff.Sorted), tolerance: 1e-9);
    }

    [Fact]
    public void Each_point_of_the_convergence_is_the_result_on_that_many_paths()
    {
        ValuationJob job = JobOf("result value = pv(max(equity[last], 1) at last)") with { Simulation = new SimulationSettings { Paths = 2048 } };
        var convergence = Convergence.Of(job, Valuer.Value(job), fewer => Valuer.Value(fewer));
        Assert.Equal([256, 512, 1024, 2048], convergence.Points.Select(point => point.Paths));
        Assert.Equal(Valuer.Value(job with { Simulation = new SimulationSettings { Paths = 512 } })["value"], convergence.Points[1].Estimate);
    }

    [Fact]
    public void A_marked_sum_is_drawn_only_if_it_holds()
    {
        static Figure[] With(double total) =>
            [new("a", null, new(100, 0)), new("b", "+ Up", new(30, 1)), new("c", "− Down (equation 2)", new(10, 0)),
                new("d", "= Total", new(total, 0))];

        Assert.Equal([new("a", 100, true), new("Up", 30, false), new("Down", -10, false), new("Total", 121, true)],
            Assert.Single(Bridges.Among(With(121), [])));
        Assert.Empty(Bridges.Among(With(140), []));
    }

    [Fact]
    public void Without_marks_the_longest_exact_sum_that_gives_the_value_is_drawn()
    {
        (string Name, double Value)[] results = [("value", 80), ("gains", 20), ("reserve", 100), ("investment", 27), ("lapse", -7), ("other", 3.21)];
        WaterfallStep[] steps = Assert.Single(
            Bridges.Among([.. results.Select(each => new Figure(each.Name, null, new(each.Value, 0.1)))], [.. results.Select(each => each.Name)]));
        Assert.Equal([("reserve", 100), ("investment", -27), ("lapse", 7), ("value", 80)], steps.Select(step => (step.Label, step.Amount)));
    }

    [Fact]
    public void A_planes_curve_of_equal_value_lies_on_it_from_edge_to_edge()
    {
        (double[] columns, double[] rows) = ([0, 1, 3, 4], [0, 2, 3]);
        var map = new HeatMap("", Scale.Years, Scale.Years, Scale.Years, columns, rows,
            [.. columns.Select(x => rows.Select(y => (double?)x + (2 * y)).ToArray())]);
        List<double[]> segments = map.Contour(4.5);
        Assert.All(segments.SelectMany(segment => segment.Chunk(2)), point => Assert.Equal(4.5, point[0] + (2 * point[1]), tolerance: 1e-12));
        Assert.Equal(4, segments.Sum(segment => Math.Abs(segment[2] - segment[0])), tolerance: 1e-12);
    }

    [Fact]
    public void An_even_sample_fills_a_histograms_bins_evenly()
    {
        Plot histogram = Plot.Histogram("", Scale.Years, [.. Enumerable.Range(0, 1000).Select(i => i + 0.5)]);
        Assert.Equal(Enumerable.Range(0, 20).Select(bin => 25.0 + (50 * bin)), histogram.Positions);
        Assert.All(Assert.Single(histogram.Traces).Values, share => Assert.Equal(0.05, share.Value, tolerance: 1e-12));
    }

    [Fact]
    public void A_number_that_overflows_is_left_out_of_a_chart_and_costs_no_page()
    {
        var plot = new Plot("", Scale.Years, Scale.Percent(""), [1], Trace.WithErrors("", [new Estimate(1.5e308, 5e307)]));
        Assert.Null(((NumberColumn)plot.Numbers.Columns[2]).Cells[0]);
        Assert.Contains("<figure", HtmlSections.Charts([new ChartGroup("", [plot])]).ToString());
    }

    [Fact]
    public void A_tornado_has_its_widest_swing_on_top() => Assert.Equal(
        ["wide", "one-sided", "narrow"],
        BarChart.Tornado("", Scale.Years, [new("narrow", -1, 1), new("wide", -9, 2), new("one-sided", 0, 5)], "down", "up").Labels);

    [Theory]
    [InlineData("italian-revaluable", "insured", 1)]
    [InlineData("italian-revaluable", "in_force", 0)]
    [InlineData("equity-linked-cliquet", "payoff", 1)]
    [InlineData("equity-linked-cliquet", "credited", 0)]
    public void Amounts_are_told_from_rates(string product, string series, int power)
    {
        Language.ProductGraph graph = Product.BuiltIn(product).Graph;
        Assert.Equal(power, new MoneyUnits(graph).PowerOf(graph.Series.Single(each => each.Name == series).Now));
    }

    private static ValuationJob JobOf(string formulas) => new(
        Product.Parse("parameter term = 5\n" + formulas, "test.cliquet"),
        new Market { Curve = YieldCurve.Flat(Rate, Compounding.Continuous), Equity = new LognormalIndex(Volatility) });

    private static PathProfile ProfileOf(string formulas) => new PathProfiler(Valuer.EngineFor(default), JobOf(formulas)).Run();
}
