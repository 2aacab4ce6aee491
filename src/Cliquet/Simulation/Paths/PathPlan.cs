namespace Cliquet.Simulation.Paths;

/// <summary>Consecutive points of one replicate. Point p of replicate r is path 16p + r, whatever the number of paths.</summary>
internal readonly record struct PathRange(int Replicate, long FirstPoint, long Count)
{
    public long Path(long offset) => ((FirstPoint + offset) * PathPlan.Replicates) + Replicate;
}

/// <summary>
/// Cuts a run into at most 256 segments, and those into blocks. The cuts depend on the job alone and sums are taken in their
/// order, so neither the number of threads nor that of machines changes a bit of the result.
/// </summary>
internal sealed class PathPlan
{
    public const int Replicates = 16;
    private const int SegmentsPerReplicate = 16;

    private readonly bool areIndependent;

    public PathPlan(PathSource source, int blockPaths)
    {
        long paths = Paths = source.Paths;
        (areIndependent, BlockPaths) = (source.AreIndependent, blockPaths);
        List<PathRange> segments = [];
        for (int replicate = 0; replicate < Replicates; replicate++)
        {
            long points = (paths + Replicates - 1 - replicate) / Replicates;
            long blocks = (points + blockPaths - 1) / blockPaths;
            long parts = Math.Min(blocks, SegmentsPerReplicate);
            for (long part = 0; part < parts; part++)
            {
                long first = blocks * part / parts * blockPaths;
                segments.Add(new PathRange(replicate, first, Math.Min(blocks * (part + 1) / parts * blockPaths, points) - first));
            }
        }

        Segments = [.. segments];
    }

    public long Paths { get; }

    public int BlockPaths { get; }

    public PathRange[] Segments { get; }

    /// <summary>The number of independent groups of paths. More of them make the standard error itself more precise.</summary>
    public int Groups => GroupOf(Segments.Length - 1) + 1;

    public static long InWholeReplicates(long paths) => (paths + Replicates - 1) / Replicates * Replicates;

    public int GroupOf(int segment) => areIndependent ? segment : Segments[segment].Replicate;

    public long PathsIn(Range segments)
    {
        long paths = 0;
        foreach (PathRange segment in Segments.AsSpan(segments))
        {
            paths += segment.Count;
        }

        return paths;
    }

    public long BlockCount(PathRange segment) => (segment.Count + BlockPaths - 1) / BlockPaths;

    /// <summary>A block's number among all, of which there are at most <see cref="BlockNumbers"/>.</summary>
    public long NumberOf(PathRange block) => (block.FirstPoint / BlockPaths * Replicates) + block.Replicate;

    public long BlockNumbers => (((Paths - 1) / Replicates / BlockPaths) + 1) * Replicates;

    public PathRange Block(PathRange segment, long block) =>
        new(segment.Replicate, segment.FirstPoint + (block * BlockPaths), Math.Min(BlockPaths, segment.Count - (block * BlockPaths)));
}
