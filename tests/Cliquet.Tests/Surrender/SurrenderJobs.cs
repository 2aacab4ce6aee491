using Cliquet.Markets;
using Cliquet.Valuation;
using Cliquet.Valuation.Surrender;

namespace Cliquet.Tests.Surrender;

/// <summary>Contracts with a right to surrender, and short ways to value it.</summary>
internal static class SurrenderJobs
{
    public const string Option = "surrender_option";
    public const string Total = "value_with_surrender";
    public const string Error = "discretisation_error";

    /// <summary>A put that can be exercised at each step.</summary>
    public static ValuationJob Put(double spot = 36, double term = 1, double stepsPerYear = 10, Market? market = null, long paths = 8192) => Jobs.Of(
        "parameter spot = 36; parameter term = 1; parameter steps_per_year = 1; payoff[t] = max(40 - spot * equity[t], 0); "
            + "surrender for payoff[t]; result value = pv(payoff[last] at last)",
        market ?? Jobs.Flat(0.06, 0.2),
        paths).With("spot", spot).With("term", term).With("steps_per_year", stepsPerYear);

    public static ValuationJob Surrendering(this ValuationJob job, SurrenderMethod method, bool atStart = false) =>
        job with { Surrender = new SurrenderSettings(method, atStart) };

    public static ValuationResult OnLattice(this ValuationJob job) => job.Surrendering(SurrenderMethod.Lattice).Value();

    public static ValuationResult ByRegression(this ValuationJob job) => job.Surrendering(SurrenderMethod.Regression).Value();

    /// <summary>One result of the lattice, without the work of checking it.</summary>
    public static double FromLattice(this ValuationJob job, string name) => (job with { Only = name }).OnLattice()[name].Value;

    public static ValuationResult[] ByBothMethods(this ValuationJob job, bool atStart = false) =>
        [job.Surrendering(SurrenderMethod.Lattice, atStart).Value(), job.Surrendering(SurrenderMethod.Regression, atStart).Value()];

    public static double[] Shares(this ValuationResult result) =>
        [.. result.ByStep.Single(figure => figure.Name == "surrender_probability").Estimates.Select(share => share.Value)];

    /// <summary>Passes if an estimated lower bound is not above the true value, and at most the gap below it, within four standard errors.</summary>
    public static void ShouldBeJustBelow(this Estimate bound, double value, double gap) =>
        Assert.InRange(bound.Value, value - gap - (4 * bound.StandardError), value + (gap / 10) + (4 * bound.StandardError));
}
