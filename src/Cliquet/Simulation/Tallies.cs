using Cliquet.Numerics;
using Cliquet.Simulation.Paths;

namespace Cliquet.Simulation;

/// <summary>All that a simulation leaves behind. Each segment fills its own part, so segments may be simulated anywhere and in any order.</summary>
internal sealed class Tallies
{
    // 4 GB.
    private const long MostKeptValues = 1L << 29;

    /// <param name="plan">The segments.</param>
    /// <param name="isKept">For each column, whether every path's value is needed and not only moments.</param>
    public Tallies(PathPlan plan, bool[] isKept)
    {
        long kept = isKept.AsSpan().Count(true) * plan.Paths;
        if (kept > MostKeptValues)
        {
            throw new InputException(
                $"quantiles and regressions keep every path, here {Wording.Count(kept)} numbers; "
                + $"the limit is {Wording.Count(MostKeptValues)}. Use fewer paths.");
        }

        Plan = plan;
        Moments = new Moments[plan.Segments.Length][];
        for (int segment = 0; segment < Moments.Length; segment++)
        {
            Moments[segment] = new Moments[isKept.Length];
        }

        Samples = new double[isKept.Length][];
        for (int column = 0; column < isKept.Length; column++)
        {
            Samples[column] = isKept[column] ? new double[plan.Paths] : null;
        }
    }

    public PathPlan Plan { get; }

    /// <summary>Whether the samples stand a replicate after another, which is far quicker to write, and not in the order of their paths.</summary>
    public bool IsInAnyOrder { get; init; }

    /// <summary>By segment, then column.</summary>
    public Moments[][] Moments { get; }

    /// <summary>By column, then path; null for a column that is not kept.</summary>
    public double[]?[] Samples { get; }

    /// <summary>Adds a block's values to a column's samples, if it keeps any.</summary>
    public void AddSamples(int column, PathRange block, ReadOnlySpan<double> values)
    {
        if (Samples[column] is not { } kept)
        {
            return;
        }

        (long perReplicate, long rest) = Math.DivRem(Plan.Paths, PathPlan.Replicates);
        (long at, int stride) = IsInAnyOrder
            ? ((block.Replicate * perReplicate) + Math.Min(block.Replicate, rest) + block.FirstPoint, 1)
            : (block.Path(0), PathPlan.Replicates);
        foreach (double value in values)
        {
            kept[at] += value;
            at += stride;
        }
    }
}
