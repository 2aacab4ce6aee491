using Cliquet.Analysis.Sensitivities;
using Cliquet.Markets;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;
using MathNet.Numerics.Distributions;
using static Cliquet.Tests.Analysis.Sweeps;

namespace Cliquet.Tests.Analysis;

/// <summary>Kinks on which many paths lie at once.</summary>
public class TieTests
{
    private const string Policy = "parameter premium = 100; parameter term = 5; ";
    private const string Bonus = "bonus[t] = max(equity[t] / equity[t-1] - 1, 0); ";

    // Of a year in which the index does not rise, at a rate of 0 and a volatility of 20%.
    private static readonly double NoBonus = Normal.CDF(0, 1, 0.1);

    private static ValuationJob Job(string formulas) => Jobs.Of(Policy + formulas, Jobs.Flat(0, 0.2), 4096);

    [Theory]
    [InlineData("g = 0%", "max(g, bonus[t])", 0.5)]
    [InlineData("g = 0%", "max(100 * (1 + g), 100 + 100 * bonus[t]) / 100", 0.5)]
    [InlineData("g = 0% in 0..6%", "max(g, bonus[t])", 1)]
    [InlineData("g = 0% in 0..6%", "max(bonus[t], g)", 1)]
    [InlineData("g = 0% in -1%..0", "max(g, bonus[t])", 0)]
    public void A_guarantee_of_zero_against_a_floored_bonus_gets_the_mean_or_the_inward_slope(string guarantee, string rate, double share) => Assert.Equal(
        share * NoBonus, By(Differentiate(Job($"parameter {guarantee}; {Bonus}x[t] = {rate}; result value = pv(x[2] at 2)")), "parameters.g").Value, 5e-3);

    [Fact]
    public void Only_the_rows_with_a_guarantee_of_zero_tie()
    {
        ValuationJob job = Job($"parameter g = 1%; {Bonus}result value = pv(max(g, bonus[1]) at 1)") with
        {
            Portfolio = new Portfolio(3, row => $"{row}") { Columns = [new("g", [-0.01, 0, 1e-7])], Counts = [1, 2, 4] },
        };
        Assert.Equal(5 * NoBonus, By(Differentiate(job), "parameters.g").Value, 1e-2);
    }

    // With a share above 0 it is that share of a call at the money.
    [Fact]
    public void A_share_of_zero_has_the_value_of_the_option_as_its_inward_slope() => Assert.Equal((2 * NoBonus) - 1, By(Differentiate(
        Job("parameter share = 0% in 0..1; result value = pv(max(share * (equity[1] - 1), 0) at 1)")), "parameters.share").Value, 1e-3);

    [Fact]
    public void An_input_at_the_end_of_its_range_stays_in_the_sweep_if_the_ties_stay_too() => AssertReverseAgreesWithDifferences(Job(
        "parameter fee = 0% in 0..1; a[0] = 1; a[t] = max(a[t-1] * (1 - fee) * equity[t] / equity[t-1] - min(0.3, a[t-1]), 0); "
        + "result value = pv(a[last] at last)"));

    [Fact]
    public void A_condition_that_ties_on_a_certain_curve_gives_the_key_rates_of_the_same_payoff_with_max()
    {
        double KeyRate(string payoff) => By(Differentiate(Job($"bond = zero_price(0, 2); result value = premium * ({payoff})")), "market.curve.2").Value;
        Assert.Equal(-100, KeyRate("max(bond - 1, 0)"), 0.01);
        Assert.Equal(-100, KeyRate("if bond > 1 then bond - 1 else 0"), 0.02);
    }

    // Each year's rate ties with the guarantee. Without a rate model all five do, and under Hull-White the first, which is known today.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_guarantee_at_the_rate_of_a_flat_curve_gets_the_mean_of_the_slopes(bool isRandom)
    {
        ValuationJob job = Jobs.Of(
            Policy + "parameter g = 3%; a[0] = premium; a[t] = a[t-1] * (1 + max(g, 1 / zero_price(t-1, 1) - 1)); result value = pv(a[last] at last)",
            new Market { Curve = YieldCurve.Flat(0.03, Compounding.Annual), Rates = isRandom ? HullWhiteMarket.Rates : null }, 1024);
        SensitivityOutcome swept = Differentiate(job);
        Assert.Equal(By(Differentiate(job, byDifferences: true), "parameters.g").Value, By(swept, "parameters.g").Value, 1.0);
        double parallel = swept.Sensitivities.Where(each => each.Input.Maturity is not null).Sum(each => each.Derivative.Value);
        Assert.Equal(-1.03 * By(swept, "parameters.g").Value, parallel, 1e-2);
    }

    // The index earns exactly the guarantee, so the slope is 0 on one side and 1 on the other, or −1 and 1.
    [Theory]
    [InlineData("max(r[t], g)", 0.5)]
    [InlineData("min(g, r[t])", 0.5)]
    [InlineData("if r[t] < g then g else r[t]", 0.5)]
    [InlineData("if r[t] >= g then r[t] else g", 0.5)]
    [InlineData("abs(r[t] - g)", 0)]
    [InlineData("max(r[t] - g, 0)", -0.5)]
    [InlineData("max(1e6 * r[t] - 1e6 * g, 0) / 1e6", -0.5)]
    [InlineData("min(0, 1e6 * r[t] - 1e6 * g) / 1e6", -0.5)]
    [InlineData("max(r[t] + 1e-6, g)", 0)]
    public void Without_volatility_a_tie_with_the_index_gets_the_mean_of_the_slopes(string rate, double slope)
    {
        var market = new Market { Curve = YieldCurve.Flat(0.03, Compounding.Annual), Equity = new LognormalIndex(0) };
        foreach (string payment in new[] { $"x[t] = {rate}; result value = pv(x[2] at 2)", $"result value = pv({rate} for t in 2..2)" })
        {
            ValuationJob job = Jobs.Of($"{Policy}parameter g = 3%; r[t] = equity[t] / equity[t-1] - 1; {payment}", market, 64);
            Assert.Equal(slope / (1.03 * 1.03), By(Differentiate(job), "parameters.g").Value, 1e-6);
        }
    }

    // Without mean reversion ln P(1, 2) has the deviation σ, so a call at the money is worth σ / √(2π) at first order.
    [Fact]
    public void An_option_at_the_money_has_a_vega_at_zero_volatility()
    {
        Market market = Jobs.Flat(0, 0.2) with { Rates = new HullWhite(1e-6, 0) };
        ValuationJob job = Jobs.Of(Policy + "result value = pv(max(zero_price(1, 1) - 1, 0) at 1)", market, 4096);
        Assert.Equal(1 / Math.Sqrt(2 * Math.PI), By(Differentiate(job), "market.rates.volatility").Value, 2e-3);
    }

    [Theory]
    [InlineData("min(1 / 0, p * equity[t-1])")]
    [InlineData("max(1e-20 * p, 1e-30) * 1e20")]
    [InlineData("max(1e-20 * p * equity[t-1], 1e-30) * 1e20")]
    public void Numbers_that_are_infinite_or_tiny_do_not_tie(string formula) => Assert.Equal(
        1, By(Differentiate(Job($"parameter p = 3; x[t] = {formula}; result value = pv(x[1] at 1)")), "parameters.p").Value, 1e-2);
}
