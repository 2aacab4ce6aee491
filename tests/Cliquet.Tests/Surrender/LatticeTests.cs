using Cliquet.Markets;
using Cliquet.Markets.Dynamics;
using Cliquet.Products;
using Cliquet.Valuation;
using Cliquet.Valuation.Regression;
using Cliquet.Valuation.Surrender;
using Cliquet.Valuation.Surrender.Lattice;
using MathNet.Numerics.Distributions;
using static Cliquet.Tests.Surrender.SurrenderJobs;

namespace Cliquet.Tests.Surrender;

public class LatticeTests
{
    // The reference values come from an independent, converged lattice.
    [Theory]
    [InlineData("german-minimum", 0.04, 0)]
    [InlineData("german-minimum", 0.05, 340.751)]
    [InlineData("german-smoothed", 0.05, 85.501)]
    public void The_German_contracts_reduce_to_one_dimension_and_have_the_reference_values(string product, double rate, double option)
    {
        ValuationResult result = Jobs.BuiltIn(product, Jobs.Flat(rate)).Surrendering(SurrenderMethod.Auto).Value();
        Assert.Equal(option, result[Option].Value, 0.01);
        Assert.Equal(0, result[Option].StandardError);
        Assert.InRange(result[Error].Value, 1e-9, 0.1);
        result["value"].ShouldBeNear(result[Total].Value - result[Option].Value);
        Assert.Contains("`account` and `assets`, of which only the ratio matters", Assert.Single(result.Notes));
    }

    // Table 1 of Longstaff and Schwartz (2001), by finite differences to three decimals.
    [Theory]
    [InlineData(36, 0.2, 1, 4.478)]
    [InlineData(36, 0.4, 2, 8.508)]
    [InlineData(40, 0.2, 1, 2.314)]
    [InlineData(44, 0.4, 1, 3.948)]
    public void A_Bermudan_put_has_the_published_value(double spot, double volatility, double term, double published) =>
        Assert.Equal(published, Put(spot, term, 50, Jobs.Flat(0.06, volatility), 16).FromLattice(Total), 0.0015);

    [Fact]
    public void One_step_with_a_kink_and_a_jump_has_the_closed_form()
    {
        ValuationJob job = Jobs.Of(
            "parameter term = 1; surrender for 0; result value = pv(max(equity[1] - 1.1, 0) + (if equity[1] > 1.1 then 2 else 0) at 1)", Jobs.Flat(0.05, 0.3));
        double d2 = (Math.Log(1 / 1.1) + 0.05 - 0.045) / 0.3;
        Assert.Equal(Normal.CDF(0, 1, d2 + 0.3) + (0.9 * Math.Exp(-0.05) * Normal.CDF(0, 1, d2)), job.OnLattice()[Total].Value, 1e-4);
    }

    // Each year the holder compares 1 with the price of the next year's growth, which is known in closed form.
    [Fact]
    public void A_contract_proportional_to_its_only_state_needs_one_node_and_follows_volatility_by_term()
    {
        Market market = Jobs.Flat(0.05) with { Equity = new LognormalIndex([new(1, 0.3), new(2, 0.3), new(3, 0.25)]) };
        ValuationResult result = Jobs.Of(
            "parameter term = 3; a[0] = 100; a[t] = a[t-1] * (1 + 0.5 * max(equity[t] / equity[t-1] - 1, 0)); surrender for a[t]; "
            + "result value = pv(a[last] at last)",
            market).OnLattice();
        static double Year(double sigma) =>
            Math.Exp(-0.05) + (0.5 * (Normal.CDF(0, 1, (0.05 / sigma) + (sigma / 2)) - (Math.Exp(-0.05) * Normal.CDF(0, 1, (0.05 / sigma) - (sigma / 2)))));

        Assert.True(Year(Math.Sqrt(0.0075)) < 1);
        Assert.Equal(100 * Year(0.3) * Year(0.3), result[Total].Value, 1e-4);
        Assert.Equal([0, 1], result.Shares());
        Assert.Contains("1 node a step", result.Notes[0]);
    }

    [Fact]
    public void Without_volatility_the_holder_takes_the_best_date()
    {
        ValuationJob job = Jobs.Of("surrender for 100 * sqrt(t) * equity[t] / 1.2^t; result value = pv(10 at last) + 7", Jobs.Flat(0.04, 0));
        Assert.All(job.ByBothMethods(), result =>
        {
            Assert.Equal(7 + (100 * Math.Sqrt(3) / 1.728), result[Total].Value, 1e-9);
            Assert.Equal(1, result.Shares()[2]);
        });
    }

    [Fact]
    public void Two_dimensions_give_what_homogeneity_gives()
    {
        string text = Product.BuiltIn("german-minimum").Text;
        ValuationJob JobOf(string formulas) => Jobs.Of(Product.Parse(formulas, "german"), Jobs.Flat(0.05), 16).With("term", 5);

        ValuationJob spoilt = JobOf(text.Replace("surrender for account[t]", "surrender for account[t] + 1e-9"));
        Assert.Equal((0, 3), (LatticeOf(JobOf(text)).Planes, LatticeOf(spoilt).Planes));
        Assert.Equal(JobOf(text).FromLattice(Option), spoilt.FromLattice(Option), 0.02);
    }

    [Theory]
    [InlineData("f[0] = 100; f[t] = max(f[t-1] * 0.98 * equity[t] / equity[t-1] - 12, 0); surrender for f[t]; result value = pv(12 for t in 1..last) + pv(f[last] at last)")]
    [InlineData("on[0] = 1; on[t] = if equity[t] < 0.7 then 0 else on[t-1]; p[t] = on[t] * max(1 - equity[t], 0); surrender for p[t]; result value = pv(p[last] at last)")]
    [InlineData("p[t] = max(floor(10 - 8 * equity[t]), 0); surrender for p[t]; result value = pv(p[last] at last)")]
    [InlineData("top[0] = 1; top[t] = max(top[t-1], equity[t]); surrender for max(top[t] - 1.1, 0); result value = pv(max(top[last] - 1.1, 0) at last)")]
    public void The_error_covers_the_distance_to_a_much_finer_lattice(string formulas)
    {
        ValuationJob job = Jobs.Of(formulas + "; parameter term = 4", Jobs.Flat(0.08, 0.2));
        ValuationResult result = job.OnLattice();
        SurrenderOutcome finer = LatticeOf(job).Solve(fineness: 2);
        Assert.Equal(finer.Total!.Value, result[Total].Value, result[Error].Value);
        Assert.Equal(finer.Option.Value, result[Option].Value, result[Error].Value);
        Assert.InRange(result[Error].Value / result[Total].Value, 0, 2e-3);
        result["value"].ShouldBeNear(result[Total].Value - result[Option].Value, result[Error].Value);
    }

    [Fact]
    public void The_value_is_smooth_in_a_parameter()
    {
        double[] values = [.. Enumerable.Range(0, 4).Select(i =>
            Jobs.BuiltIn("german-smoothed", Jobs.Flat(0.05), 16).With("guaranteed_rate", 0.03 + (i * 1e-5)).FromLattice(Total))];
        double slope = (values[^1] - values[0]) / 3;
        Assert.All(values.Zip(values[1..]), pair => Assert.Equal(slope, pair.Second - pair.First, 0.02 * slope));
    }

    [Fact]
    public void Neither_the_threads_nor_the_seed_change_a_bit()
    {
        ValuationJob job = Jobs.Of(
            "parameter term = 4; mean_so_far[t] = sum(equity[k] for k in 1..t) / t; surrender for max(mean_so_far[t] - 1, 0); result value = pv(0.1 at last)",
            Jobs.Flat(0.05, 0.3),
            16).Surrendering(SurrenderMethod.Lattice) with
        { Only = Total };
        Assert.Equal(new Valuer { Threads = 1 }.Value(job, TestContext.Current.CancellationToken)[Total],
            new Valuer { Threads = 3 }.Value(job.Seeded(7), TestContext.Current.CancellationToken)[Total]);
    }

    [Fact]
    public void A_series_that_follows_from_the_state_is_not_counted()
    {
        ValuationJob job = Jobs.Of(
            "parameter term = 4; a[0] = 1; b[0] = 2; gap[0] = 1; a[t] = a[t-1] + 0.1 * gap[t-1]; b[t] = b[t-1] * equity[t] / equity[t-1]; "
            + "gap[t] = b[t] - a[t]; "
            + "surrender for a[t]; result value = pv(a[last] at last)");
        Assert.Contains("ratio", job.OnLattice().Notes[0]);
    }

    [Theory]
    [InlineData("top[0] = 1; low[0] = 1; top[t] = max(top[t-1], equity[t]); low[t] = min(low[t-1], equity[t]); surrender for top[t] - low[t]", "3 state variables", "`low`")]
    [InlineData("surrender for if t > 3 then equity[t-3] else 1", "state variables", "`equity[")]
    [InlineData("index property; surrender for max(equity[t], property[t])", "2 risk factors", "`equity` and `property`")]
    public void A_product_that_the_lattice_cannot_take_is_told_why(string formulas, string count, string name)
    {
        Market market = Jobs.Flat() with { Indices = Jobs.Flat().Indices.Add("property", new LognormalIndex(0.1)) };
        ValuationJob job = Jobs.Of(formulas + "; result value = pv(1 at last)", market, 256);
        string chosen = job.Surrendering(SurrenderMethod.Auto).Value().Notes[0];
        Assert.StartsWith("Surrender is valued by regression", chosen);
        Assert.All([Assert.Throws<InputException>(job.OnLattice).Message, chosen], message =>
            Assert.True(message.Contains(count) && message.Contains(name), message));
    }

    private static SurrenderLattice LatticeOf(ValuationJob job)
    {
        var pricer = new Pricer(Jobs.Valuer.EngineFor(default), new Contract(job, MarketVariation.None), 16, new FitCache());
        return new SurrenderLattice(new SurrenderProblem(pricer, pricer.Contract.Parameters));
    }
}
