using Cliquet.Simulation;
using Cliquet.Valuation;

namespace Cliquet.Reports;

internal static class SampledExtensions
{
    public static Estimate ToEstimate(this Sampled sampled) => new(sampled.Value, sampled.StandardError);
}
