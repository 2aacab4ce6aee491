using Cliquet.Analysis.Sensitivities;
using Cliquet.Markets;
using Cliquet.Tables;
using Cliquet.Tests.Products;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;
using MathNet.Numerics.Distributions;

namespace Cliquet.Tests.Analysis;

public class SensitivityTests
{
    private static readonly Market HullWhiteMarket = Jobs.Flat(0.03, 0.1, drift: 0.06) with { Rates = new HullWhite(0.05, 0.008) };

    private static SensitivityOutcome Differentiate(ValuationJob job, string result = "value", bool byDifferences = false) =>
        new SensitivityAnalysis(Jobs.Valuer, default) { UsesDifferences = byDifferences }.Run(job, result, Compounding.Continuous);

    private static Estimate By(SensitivityOutcome outcome, string key) =>
        outcome.Sensitivities.Single(each => each.Input.Key == key).Derivative is var found ? new Estimate(found.Value, found.StandardError) : default;

    private static void AssertReverseAgreesWithDifferences(ValuationJob job, string result = "value")
    {
        (SensitivityOutcome reverse, SensitivityOutcome differences) = (Differentiate(job, result), Differentiate(job, result, byDifferences: true));
        Assert.True(reverse.Sensitivities.All(each => each.IsReverse), string.Join(' ', reverse.Notes));
        double scale = differences.Sensitivities.Max(each => Math.Abs(each.Derivative.Value) * each.Input.Move);
        foreach ((Sensitivity found, Sensitivity expected) in reverse.Sensitivities.Zip(differences.Sensitivities))
        {
            // On common paths the two differ only where a path crosses a kink within the step.
            double slack = (0.3 * expected.Derivative.StandardError) + (2e-4 * scale / found.Input.Move);
            Assert.True(Math.Abs(found.Derivative.Value - expected.Derivative.Value) <= slack,
                $"{found.Input.Key}: expected {expected.Derivative.Value}, found {found.Derivative.Value}");
        }
    }

    [Fact]
    public void A_calls_derivatives_are_those_of_Black_and_Scholes()
    {
        SensitivityOutcome call = Differentiate(Jobs.Of(
            "parameter spot = 100; parameter strike = 110; parameter term = 2; result value = pv(max(spot * equity[last] - strike, 0) at last)",
                Jobs.Flat(0.03, 0.2), 16384));
        double d1 = (Math.Log(100 / 110.0) + (0.05 * 2)) / (0.2 * Math.Sqrt(2));
        double exercised = Math.Exp(-0.06) * Normal.CDF(0, 1, d1 - (0.2 * Math.Sqrt(2)));
        By(call, "parameters.spot").ShouldBeNear(Normal.CDF(0, 1, d1), 1e-5);
        By(call, "parameters.strike").ShouldBeNear(-exercised, 1e-5);
        By(call, "market.equity.volatility").ShouldBeNear(100 * Normal.PDF(0, 1, d1) * Math.Sqrt(2), 1e-3);
        By(call, "market.curve.2").ShouldBeNear(2 * 110 * exercised, 1e-3);
        By(call, "market.curve.1").ShouldBeNear(0, 1e-3);
        Assert.All(call.Sensitivities, each => Assert.True(each.IsReverse));
    }

    [Theory]
    [InlineData("german-smoothed", "guarantee")]
    [InlineData("german-minimum", "premium")]
    [InlineData("terminal-bonus", "value")]
    [InlineData("dutch-excess-interest", "value")]
    public void The_reverse_sweep_agrees_with_central_differences(string product, string result) =>
        AssertReverseAgreesWithDifferences(Jobs.BuiltIn(product, HullWhiteMarket, 1024).With("term", 5), result);

    [Fact]
    public void The_reverse_sweep_agrees_with_central_differences_under_CIR_and_with_tables() =>
        AssertReverseAgreesWithDifferences(ItalianContractTests.BaseCase(512).With("term", 6).With("age", 85));

    [Theory]
    [InlineData("equity-linked-cliquet")]
    [InlineData("equity-linked-average")]
    public void With_a_given_participation_the_equity_linked_payoff_is_differentiated_in_reverse(string product) =>
        AssertReverseAgreesWithDifferences(Jobs.BuiltIn(product, Jobs.Flat(0.05, 0.2), 1024).With("participation", 0.5).With("term", 6) with
        {
            Tables = new Dictionary<string, RateTable> { ["mortality"] = RateTable.Constant(0.01) },
        });

    [Fact]
    public void Lags_sums_over_history_and_every_smooth_function_are_differentiated() => AssertReverseAgreesWithDifferences(Jobs.Of(
        "parameter a = 0.7; parameter b = 1.3; parameter lag = 2; parameter term = 5; x[0] = a * b; "
        + "x[t] = 0.5 * x[max(t - lag, 0)] + (if t > 2 then a * x[t-3] else b) / (1 + equity[t] ^ b) + cdf(x[t-1] - 1) * par_rate(t, 3); "
        + "y[t] = sum(sqrt(abs(x[k]) + 1) * a ^ (t - k) for k in 0..t) + log(1 + exp(-x[t])); "
        + "result value = pv(y[t] for t in 1..last) - b * pv(x[k] * x[last] for k in 0..lag) + real_world(mean(y[2]))",
        HullWhiteMarket,
        256));

    [Theory]
    [InlineData("german-smoothed", "value")]
    [InlineData("german-pooled", "value")]
    [InlineData("german-pooled", "reserve_change")]
    public void A_portfolios_derivatives_agree_with_central_differences(string product, string result)
    {
        var book = new Portfolio(3, row => $"{row}")
        {
            Columns = [new("premium", [1000, 5000, 300]), new("guaranteed_rate", [0.04, 0.01, 0.02]), new("term", [3, 6, 1])],
            Counts = [2, 1, 7],
        };
        AssertReverseAgreesWithDifferences(Jobs.BuiltIn(product, HullWhiteMarket, 512).With("target_rate", 0.03) with { Portfolio = book }, result);
    }

    // Along each path a digital's derivative is 0, which is wrong.
    [Fact]
    public void A_payoff_that_jumps_gets_differences_and_says_so()
    {
        SensitivityOutcome digital = Differentiate(
            Jobs.Of("parameter barrier = 100%; parameter term = 1; result value = pv(equity[last] > barrier at last)", Jobs.Flat(0, 0.2), 65536));
        By(digital, "parameters.barrier").ShouldBeNear(-Normal.PDF(0, 1, 0.1) / 0.2, 1e-3);
        Assert.Contains(digital.Notes, note => note.Contains("may jump"));
    }

    [Fact]
    public void A_solved_parameter_is_solved_again_for_each_difference()
    {
        SensitivityOutcome root = Differentiate(Jobs.Of("parameter a = 9; parameter x solves x * x = a in 0..10; result value = x"));
        By(root, "parameters.a").ShouldBeNear(1 / 6.0, 1e-5);
        Assert.Contains(root.Notes, note => note.Contains("`x` is solved"));
    }
}
