using Cliquet.Language;
using Cliquet.Valuation;

namespace Cliquet.Analysis;

/// <summary>One result on ever more of a job's paths.</summary>
/// <param name="Figure">On all of them.</param>
/// <param name="Points">By the number of paths, rising.</param>
internal sealed record Convergence(Figure Figure, IReadOnlyList<(long Paths, Estimate Estimate)> Points)
{
    private const long FewestPaths = 256;
    private const long MostPaths = 1 << 20;
    private const int MostRuns = 8;

    /// <summary>
    /// Of <c>value</c>, or of the first result with a sampling error if that has none. The paths are halved again and again, so all
    /// the runs together cost no more than the whole one did. Null if there is no error, or no fewer paths can be had.
    /// </summary>
    public static Convergence? Of(ValuationJob job, ValuationResult whole, Func<ValuationJob, ValuationResult> value)
    {
        Figure? figure = whole.Figures
            .Where(each => job.Product.ResultNames.Contains(each.Name) && each.Estimate.StandardError > 1e-9 * Math.Abs(each.Estimate.Value))
            .MinBy(each => each.Name != ProductGraph.ValueName);
        if (figure is null || job.Market.Scenarios is not null || whole.Paths < 2 * FewestPaths)
        {
            return null;
        }

        List<(long, Estimate)> points = [];
        IEnumerable<long> halves = Enumerable.Range(1, 32).Select(halvings => whole.Paths >> halvings);
        foreach (long paths in halves.Where(paths => paths is >= FewestPaths and <= MostPaths).Take(MostRuns).Reverse())
        {
            ValuationResult part = value(job with { Only = figure.Name, Simulation = job.Simulation with { Tolerance = null, Paths = paths } });
            points.Add((part.Paths, part[figure.Name]));
        }

        return new Convergence(figure, [.. points, (whole.Paths, figure.Estimate)]);
    }
}
