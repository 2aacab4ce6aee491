using Cliquet.Analysis.Sensitivities;
using Cliquet.Markets;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;
using static Cliquet.Tests.Analysis.Sweeps;

namespace Cliquet.Tests.Analysis;

/// <summary>Inputs that cannot move both ways, or at which the result is not smooth.</summary>
public class CentralDifferenceTests
{
    private const string Policy = "parameter premium = 100; parameter term = 5; ";

    private static ValuationJob Job(string formulas) => Jobs.Of(Policy + formulas, Jobs.Flat(0, 0.2), 256);

    private static Portfolio Rows(params double[] shares) => new(shares.Length, row => $"{row}") { Columns = [new("share", [.. shares])] };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Rows_at_both_ends_of_a_range_each_move_inwards(bool byDifferences)
    {
        ValuationJob job = Job("parameter share = 50% in 0..1; result value = pv(premium * (min(max(share, 0), 1) + share ^ 2) at 1)");
        Assert.Equal(100 + 200 + 300, By(Differentiate(job with { Portfolio = Rows(0, 0.5, 1) }, "value", byDifferences), "parameters.share").Value, 0.02);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_move_that_a_requirement_refuses_is_not_made(bool skipsInvalid)
    {
        ValuationJob job = Job("parameter share = 50%; require share <= 0.5 \"too high\"; result value = pv(premium * share at 1)");
        job = job with { Portfolio = Rows(0.2, 0.5) with { SkipsInvalid = skipsInvalid } };
        Assert.Equal(200, By(Differentiate(job, byDifferences: true), "parameters.share").Value, 1e-6);
    }

    [Theory]
    [InlineData("parameter p = 1 in 1..1; result value = pv(premium * p at 1)", "it can move neither up nor down")]
    [InlineData("parameter p = 3; result value = pv(if t <= p then premium else 0 for t in 1..last)", "the result jumps")]
    [InlineData("parameter p = 3 in 3..9; result value = pv(if t < p then premium * equity[t] else 0 for t in 1..last)", "the result jumps")]
    [InlineData("parameter p = 3; result value = pv(premium * (p + (p == 3)) at 1)", "the result jumps")]
    [InlineData("parameter p = 3; result value = pv(premium * (floor(p) + (equity[1] > 1)) at 1)", "the result jumps")]
    public void An_input_without_a_derivative_is_left_out_with_the_reason(string formulas, string reason)
    {
        SensitivityOutcome outcome = Differentiate(Job(formulas), byDifferences: true);
        Assert.DoesNotContain(outcome.Sensitivities, each => each.Input.Key == "parameters.p");
        Assert.Contains(outcome.Notes, note => note.StartsWith($"`parameters.p` is left out: {reason}", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("if p > 3 then p - 3 else 0", 50)]
    [InlineData("if p > 2.5 then p else 0", 100)]
    [InlineData("if p > 3 then (p - 3) ^ 2 * 1e-3 else 0", 0)]
    public void A_condition_that_only_bends_the_result_is_no_jump(string payoff, double expected) =>
        Assert.Equal(expected, By(Differentiate(Job($"parameter p = 3; result value = pv(premium * ({payoff}) at 1)")), "parameters.p").Value, 1e-3);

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

    [Fact]
    public void A_short_rate_whose_simulation_switches_its_form_gets_differences_and_says_so()
    {
        var market = new Market { Rates = new CoxIngersollRoss(0.02, 0.2, 0.035, 0.25) };
        Assert.Contains("the short rate is so volatile", Differentiate(Jobs.Of(Policy + "result value = pv(premium at last)", market, 64)).Notes[^1]);
    }

    [Theory]
    [InlineData("min(1 / 0, p * equity[t-1])")]
    [InlineData("max(1e-20 * p, 1e-30) * 1e20")]
    [InlineData("max(1e-20 * p * equity[t-1], 1e-30) * 1e20")]
    public void Numbers_that_are_infinite_or_tiny_do_not_tie(string formula) => Assert.Equal(
        1, By(Differentiate(Job($"parameter p = 3; x[t] = {formula}; result value = pv(x[1] at 1)")), "parameters.p").Value, 1e-2);
}
