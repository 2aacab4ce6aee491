using Cliquet.Analysis.Sensitivities;
using Cliquet.Markets;
using Cliquet.Valuation;

namespace Cliquet.Tests.Analysis;

internal static class Sweeps
{
    public static readonly Market HullWhiteMarket = Jobs.Flat(0.03, 0.1, drift: 0.06) with { Rates = new HullWhite(0.05, 0.008) };

    public static SensitivityOutcome Differentiate(ValuationJob job, string result = "value", bool byDifferences = false) =>
        new SensitivityAnalysis(Jobs.Valuer, default) { UsesDifferences = byDifferences }.Run(job, result, Compounding.Continuous);

    public static Estimate By(SensitivityOutcome outcome, string key) =>
        outcome.Sensitivities.Single(each => each.Input.Key == key).Derivative is var found ? new Estimate(found.Value, found.StandardError) : default;

    public static void AssertReverseAgreesWithDifferences(ValuationJob job, string result = "value")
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
}
