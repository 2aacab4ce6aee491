using Cliquet.Simulation;

namespace Cliquet.Valuation;

internal static class SampledExtensions
{
    public static Estimate ToEstimate(this Sampled sampled) => new(sampled.Value, sampled.StandardError);
}
