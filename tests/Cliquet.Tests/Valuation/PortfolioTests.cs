using System.Collections.Immutable;
using Cliquet.Markets;
using Cliquet.Products;
using Cliquet.Simulation;
using Cliquet.Tables;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;
using Cliquet.Valuation.Surrender;

namespace Cliquet.Tests.Valuation;

public class PortfolioTests
{
    private static readonly double[] Premiums = [1000, 25000, 7000, 300];
    private static readonly double[] Rates = [0.04, 0.0025, 0.0225, 0.04];
    private static readonly double[] Terms = [5, 22, 13, 1];
    private static readonly double[] Counts = [3, 1, 10, 0.5];

    private static Portfolio Book(PortfolioDetail detail = PortfolioDetail.None) => new(4, row => $"policy P{row}")
    {
        Columns = [new("premium", [.. Premiums]), new("guaranteed_rate", [.. Rates]), new("term", [.. Terms])],
        Counts = [.. Counts],
        Groups = new([["high"], ["low"]], [0, 1, 1, 0]),
        Detail = detail,
    };

    private static ValuationJob Row(ValuationJob job, int row) =>
        (job with { Portfolio = null }).With("premium", Premiums[row]).With("guaranteed_rate", Rates[row]).With("term", Terms[row]);

    private static ValuationJob Custom(string formulas, Portfolio? book = null) =>
        Jobs.Of("parameter premium = 1000; parameter guaranteed_rate = 1%; " + formulas, paths: 512)
            .Seeded(1, Generator.Philox) with
        { Portfolio = book ?? Book() };

    // Philox's paths do not depend on the term, so the two agree to rounding.
    [Theory]
    [InlineData("german-smoothed")]
    [InlineData("german-minimum")]
    public void A_total_is_the_sum_of_its_policies_valued_singly(string product)
    {
        Market market = Jobs.Flat() with { Rates = new HullWhite(0.03, 0.008) };
        ValuationJob job = Jobs.BuiltIn(product, market, 1000)
            .Seeded(3, Generator.Philox) with
        { Portfolio = Book(PortfolioDetail.ByPolicy | PortfolioDetail.ByScenario) };
        ValuationResult total = job.Value();
        ValuationResult[] singly = [.. Enumerable.Range(0, 4).Select(row => Row(job, row).Value())];
        foreach (string name in singly[0].Names)
        {
            Assert.Equal(singly.Select((result, row) => Counts[row] * result[name].Value).Sum(), total[name].Value, 1e-7);
        }

        Breakdown byPolicy = total.Portfolio.ByPolicy.Single(result => result.Name == "value");
        Assert.Equal(10 * singly[2]["value"].Value, byPolicy.Values[2], 1e-7);
        Assert.Equal(10 * singly[2]["value"].StandardError, byPolicy.StandardErrors[2], 1e-7);
        Assert.Equal(byPolicy.Values[0] + byPolicy.Values[3], total.Portfolio.ByGroup.Single(result => result.Name == "value").Values[0], 1e-7);
        Assert.Equal(total["guarantee"].Value, total.Portfolio.ByScenario.Single(result => result.Name == "guarantee").Values.Average(), 1e-7);
    }

    [Fact]
    public void The_error_of_a_total_respects_that_policies_share_scenarios()
    {
        ValuationJob single = Jobs.BuiltIn("german-smoothed");
        ValuationJob many = single with { Portfolio = new Portfolio(9000, row => $"{row}") };
        Assert.Equal(9000 * single.Value()["value"].StandardError, many.Value()["value"].StandardError, 1e-3);
    }

    [Fact]
    public void A_fund_of_one_policy_is_the_smoothed_contract()
    {
        ValuationResult smoothed = Jobs.BuiltIn("german-smoothed").Value();
        ValuationJob pooled = Jobs.BuiltIn("german-pooled");
        foreach (ValuationResult result in new[] { pooled.Value(), (pooled with { Portfolio = new Portfolio(1, _ => "it") }).Value() })
        {
            Assert.All(smoothed.Names, name => Assert.Equal(smoothed[name].Value, result[name].Value, 1e-7));
        }
    }

    [Fact]
    public void A_fund_leaks_nothing_and_gives_the_same_bits_on_any_thread_count()
    {
        var product =
            Product.Parse(Product.BuiltIn("german-pooled").Text + "\nresult leak = premium + guarantee - dividends - reserve_change - value", "pooled");
        ValuationJob job = Jobs.Of(product, null, 16384).With("target_rate", 0.03) with { Portfolio = Book() };
        job.Value()["leak"].ShouldBeNear(0);
        Assert.Equal(job.Value().Figures.AsEnumerable(), new Valuer { Threads = 5, Compiler = Jobs.Valuer.Compiler }.Value(job).Figures.AsEnumerable());
    }

    [Fact]
    public void Explaining_a_funds_policies_on_a_path_gives_that_scenarios_total()
    {
        ValuationJob job = Jobs.BuiltIn("german-pooled", paths: 256) with { Portfolio = Book(PortfolioDetail.ByScenario) };
        double explained =
            Enumerable.Range(0, 4).Sum(row => Counts[row] * Jobs.Valuer.Explain(job, 78, row).Results.Single(result => result.Name == "value").Value);
        Assert.Equal(job.Value().Portfolio.ByScenario.Single(result => result.Name == "value").Values[77], explained, 1e-7);
    }

    [Fact]
    public void Rates_are_averaged_ratios_are_taken_of_totals_and_a_quantile_is_that_of_the_total()
    {
        ValuationJob job = Custom(
            "x[t] = premium * equity[t]; result value = pv(x[last] at last); result ratio = value / premium; result guaranteed_rate; "
            + "result gains = probability(x[last] > premium); result worst = quantile(x[1], 10%); result spread = stdev(x[last] / premium); result final = mean(x[1])");
        ValuationResult total = job.Value();
        double premiums = Premiums.Zip(Counts, (premium, count) => premium * count).Sum();
        Assert.Equal(total["value"].Value / premiums, total["ratio"].Value, 1e-12);
        Assert.Equal(Rates.Zip(Counts, (rate, count) => rate * count).Sum() / Counts.Sum(), total["guaranteed_rate"].Value, 1e-12);
        Assert.Equal(Enumerable.Range(0, 4).Sum(row => Counts[row] * Row(job, row).Value()["gains"].Value) / Counts.Sum(), total["gains"].Value, 1e-12);
        Assert.Equal(premiums / 1000 * Row(job, 0).Value()["worst"].Value, total["worst"].Value, 1e-7);
        Assert.Equal(premiums / 1000 * Row(job, 0).Value()["final"].Value, total["final"].Value, 1e-7);
        Assert.DoesNotContain("spread", total.Names);
        Assert.Contains(total.Notes, note => note.Contains("`spread`"));
    }

    [Theory]
    [InlineData("net = pv(premium at last) / pv(1 for t in 0..last-1); result r = pv(premium at last) - net * pv(1 for t in 1..last-1)", false)]
    [InlineData("result value = pv(premium * equity[last] at last); result r = max(value - 5000, 0)", false)]
    [InlineData("parameter charge = 20; result r = pv(premium at last) / pv(1 for t in 0..last-1) + charge", false)]
    [InlineData("result r = pv(1 at last) ^ (-1 / term) - 1", true)]
    [InlineData("x[0] = 1000; x[t] = x[t-1] * equity[t] / equity[t-1]; result r = mean(x[last])", false)]
    [InlineData("result r = 50", true)]
    public void Whatever_its_form_a_result_is_the_sum_or_the_average_of_the_policies_own(string formulas, bool isAverage)
    {
        ValuationJob job = Custom(formulas);
        double sum = Enumerable.Range(0, 4).Sum(row => Counts[row] * Row(job, row).Value()["r"].Value);
        Assert.Equal(isAverage ? sum / Counts.Sum() : sum, job.Value()["r"].Value, 1e-7);
    }

    [Fact]
    public void Cash_flows_by_year_discount_to_the_value()
    {
        ValuationResult total = Custom(
            "parameter steps_per_year = 4; x[t] = premium * equity[t]; result value = pv(x[t] / 100 for t in 4..4) + 2 * pv(x[last] at last) - premium",
            Book(PortfolioDetail.CashFlows)).Value();
        CashFlows flows = Assert.Single(total.Portfolio.CashFlows);
        Assert.Equal(23, flows.Expected.Length);
        Assert.Equal(total["value"].Value, flows.Expected.Select((flow, year) => flow.Value * Math.Exp(-0.04 * year)).Sum(), 1e-7);
        Assert.InRange(flows.Expected[22].Value, flows.Quantiles[1][22], flows.Quantiles[3][22]);
    }

    [Fact]
    public void Rows_choose_their_tables_and_products()
    {
        Product death = Jobs.Formulas("parameter premium = 1000; table mortality; result value = pv(premium * mortality(40) at 1)");
        Product bond = Jobs.Formulas("parameter premium = 1000; result value = pv(premium at last)");
        Portfolio book = Book() with
        {
            Products = new([death, bond], [0, 0, 1, 0]),
            Tables = ImmutableDictionary<string, Choice<RateTable>>.Empty.Add(
                "mortality", new([RateTable.Constant(0.01), RateTable.Constant(0.02)], [0, 1, 0, 1])),
        };
        double expected = (Math.Exp(-0.04) * ((3000 * 0.01) + (25150 * 0.02))) + (70000 * Math.Exp(-0.04 * 13));
        Assert.Equal(expected, (Jobs.Of(death, null, 64) with { Portfolio = book }).Value()["value"].Value, 1e-8);
    }

    [Fact]
    public void Rows_that_the_product_refuses_are_all_listed_or_else_skipped_and_counted()
    {
        const string Formulas = "require guaranteed_rate < 3% \"too high\"; result value = pv(premium at 0)";
        Assert.Matches("(?s)2 of the 4 rows.*P0: too high.*P3: too high", Assert.Throws<InputException>(Custom(Formulas).Value).Message);
        ValuationResult rest = Custom(Formulas, Book() with { SkipsInvalid = true }).Value();
        Assert.Equal(95000, rest["value"].Value);
        Assert.Equal([0, 3], rest.Portfolio.Skipped.Select(row => row.Row));
    }

    [Theory]
    [InlineData("x[t] = log(premium * equity[t] - 299); result value = pv(x[last] at last)")]
    [InlineData("result value = pv(log(premium * equity[last] - 299) at last)")]
    [InlineData("fund f[t] = total(x[t]); x[t] = log(premium * equity[t] - 299); fund result value = pv(f[last] at last)")]
    public void A_number_that_is_not_finite_names_its_policy(string formulas) =>
        Assert.Matches("of policy P3.*logarithm", Assert.Throws<ValuationException>(Custom(formulas).Value).Message);

    [Fact]
    public void A_fund_cannot_use_what_differs_by_policy_outside_a_total() => Assert.Contains(
        "total(…)", Assert.Throws<InputException>(Custom("fund f[t] = premium * equity[t]; result value = pv(f[last] at last)").Value).Message);

    [Fact]
    public void With_surrender_each_policy_is_valued_alone_on_the_portfolios_paths()
    {
        ValuationJob job = Jobs.BuiltIn("german-smoothed", Jobs.Flat(0.06), 1024) with { Portfolio = Book() };
        ValuationResult total = (job with { Surrender = new SurrenderSettings(SurrenderMethod.Regression) }).Value();
        Assert.Equal(job.Value()["value"].Value, total["value"].Value, 1e-7);
        Assert.Equal(job.Value()["value"].StandardError, total["value"].StandardError, 1e-7);
        Assert.True(total["surrender_option"].Value > 0);
    }
}
