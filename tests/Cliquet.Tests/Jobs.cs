using Cliquet.Markets;
using Cliquet.Products;
using Cliquet.Simulation;
using Cliquet.Valuation;

namespace Cliquet.Tests;

/// <summary>Short ways to state a job and to compare its outcome with a known value.</summary>
internal static class Jobs
{
    public static Valuer Valuer { get; } = new();

    public static Market Flat(double rate = 0.04, double volatility = 0.075, double? drift = null) =>
        new() { Curve = YieldCurve.Flat(rate, Compounding.Continuous), Equity = new LognormalIndex(volatility) { Drift = drift } };

    /// <summary>A product from formulas separated by semicolons, with a term of ten years unless they set one.</summary>
    public static Product Formulas(string formulas) =>
        Product.Parse((formulas.Contains("term =") ? formulas : formulas + "; parameter term = 10").Replace("; ", "\n"), "test.cliquet");

    public static ValuationJob Of(string formulas, Market? market = null, long paths = 4096) => Of(Formulas(formulas), market, paths);

    public static ValuationJob BuiltIn(string name, Market? market = null, long paths = 4096) => Of(Product.BuiltIn(name), market, paths);

    public static ValuationJob Of(Product product, Market? market, long paths) =>
        new(product, market ?? Flat()) { Simulation = new SimulationSettings { Paths = paths } };

    public static ValuationJob With(this ValuationJob job, string parameter, double value) =>
        job with { Parameters = new Dictionary<string, double>(job.Parameters) { [parameter] = value } };

    public static ValuationJob Seeded(this ValuationJob job, long seed, Generator generator = Generator.Sobol) =>
        job with { Simulation = job.Simulation with { Seed = seed, Generator = generator } };

    public static ValuationResult Value(this ValuationJob job) => Valuer.Value(job);

    /// <summary>Passes if the estimate lies within five standard errors and the slack of the expected value.</summary>
    public static void ShouldBeNear(this Estimate found, double expected, double slack = 1e-9) => Assert.True(
        Math.Abs(found.Value - expected) <= (5 * found.StandardError) + slack,
        $"expected {expected}, found {found.Value} with standard error {found.StandardError}");
}
