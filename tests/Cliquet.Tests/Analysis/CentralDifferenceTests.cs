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
    [InlineData(true)]
    [InlineData(false)]
    public void A_curve_at_which_the_result_jumps_is_left_out_whole(bool byDifferences)
    {
        SensitivityOutcome outcome =
            Differentiate(Job("result value = pv(premium * (if zero_price(2, 1) > 1 then 2 else 1) at last)"), "value", byDifferences);
        Assert.DoesNotContain(outcome.Sensitivities, each => each.Input.Maturity is not null);
        Assert.Single(outcome.Notes, note => note.StartsWith("`market.curve` is left out: the result jumps", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("if p > 3 then p - 3 else 0", 50)]
    [InlineData("if p > 2.5 then p else 0", 100)]
    [InlineData("if p > 3 then (p - 3) ^ 2 * 1e-3 else 0", 0)]
    public void A_condition_that_only_bends_the_result_is_no_jump(string payoff, double expected) =>
        Assert.Equal(expected, By(Differentiate(Job($"parameter p = 3; result value = pv(premium * ({payoff}) at 1)")), "parameters.p").Value, 1e-3);

    [Fact]
    public void A_short_rate_whose_simulation_switches_its_form_gets_differences_and_says_so()
    {
        var market = new Market { Rates = new CoxIngersollRoss(0.02, 0.2, 0.035, 0.25) };
        Assert.Contains("the short rate is so volatile", Differentiate(Jobs.Of(Policy + "result value = pv(premium at last)", market, 64)).Notes[^1]);
    }
}
