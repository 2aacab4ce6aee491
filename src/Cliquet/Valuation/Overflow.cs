using Cliquet.Simulation;

namespace Cliquet.Valuation;

/// <summary>The engine keeps a product's results finite, but what is worked out from several of them can still overflow.</summary>
internal static class Overflow
{
    /// <summary>The estimate, unless it or its error has overflowed. NaN passes, since it marks a result that is pending.</summary>
    public static Sampled Checked(Sampled estimate, string name) =>
        double.IsNaN(estimate.Value) || (double.IsFinite(estimate.Value) && double.IsFinite(estimate.StandardError))
            ? estimate
            : throw new ValuationException($"{Wording.Quote(name)} cannot be worked out, because the numbers in it are too large.");
}
