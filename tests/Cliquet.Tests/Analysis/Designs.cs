using Cliquet.Analysis.Designs;
using Cliquet.Language;
using Cliquet.Valuation;

namespace Cliquet.Tests.Analysis;

/// <summary>Short ways to vary a job's parameters.</summary>
internal static class Designs
{
    public static DesignSpace Space(this ValuationJob job) => new(
        design => design.Values.Aggregate(job, (varied, value) => varied.With(value.Key, value.Value)), each => each.Value());

    public static DesignKey Key(this ValuationJob job, string name)
    {
        Parameter parameter = job.Product.ParameterNamed(name);
        return new DesignKey(name, job.Parameters.GetValueOrDefault(name, parameter.Default ?? 1)) { Range = parameter.Range };
    }

    public static Fairness Fair(this ValuationJob job, string name, double level, string result = "value") =>
        new(job.Key(name), new Target(result, level));

    public static ValuationResult Solve(this ValuationJob job, string name, double level, string result = "value") =>
        job.Fair(name, level, result).Solve(job.Space());

    /// <summary>The spread of estimates over seeds, divided by the standard error that they claim.</summary>
    public static double SpreadOverError(IReadOnlyList<Estimate> estimates)
    {
        double mean = estimates.Average(each => each.Value);
        return Math.Sqrt(
            estimates.Sum(each => Math.Pow(each.Value - mean, 2)) / (estimates.Count - 1) / estimates.Average(each => Math.Pow(each.StandardError, 2)));
    }
}
