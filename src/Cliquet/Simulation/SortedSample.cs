using Cliquet.Simulation.Paths;

namespace Cliquet.Simulation;

/// <summary>The values of all paths in order, each with its group, so that a quantile can leave a group out.</summary>
internal sealed class SortedSample
{
    private readonly double[] values;
    private readonly byte[] groups;

    public SortedSample(double[] byPath, PathPlan plan)
    {
        (values, groups) = ([.. byPath], new byte[byPath.Length]);
        for (int segment = 0; segment < plan.Segments.Length; segment++)
        {
            byte group = (byte)plan.GroupOf(segment);
            for (long point = 0; point < plan.Segments[segment].Count; point++)
            {
                groups[plan.Segments[segment].Path(point)] = group;
            }
        }

        Array.Sort(values, groups);
    }

    /// <summary>Interpolates between order statistics, as Excel's PERCENTILE.INC does. The count is that of the values not left out.</summary>
    public double Quantile(double probability, long count, int? without)
    {
        double position = probability * (count - 1);
        int rank = (int)position;
        int at = without is null ? rank : Find(rank, without.Value);
        int next = at + 1;
        while (next < values.Length && groups[next] == without)
        {
            next++;
        }

        return next == values.Length ? values[at] : values[at] + ((position - rank) * (values[next] - values[at]));
    }

    // The position that has `rank` values of other groups before it: move on by as many as were passed over, until none is.
    private int Find(int rank, int without)
    {
        int end = rank + 1;
        for (int counted = 0, passed; (passed = groups.AsSpan(counted..end).Count((byte)without)) > 0; end += passed)
        {
            counted = end;
        }

        return end - 1;
    }
}
