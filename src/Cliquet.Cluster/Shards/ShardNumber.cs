using System.Globalization;
using Cliquet.Simulation.Sharing;

namespace Cliquet.Cluster.Shards;

/// <summary>Shard <paramref name="Index"/> of <paramref name="Count"/>, counted from 1.</summary>
internal readonly record struct ShardNumber(int Index, int Count)
{
    public const int MostShards = 10_000;

    /// <summary>Reads <c>I/N</c>; null if it is anything else.</summary>
    public static ShardNumber? Parse(string text) =>
        text.Split('/', StringSplitOptions.TrimEntries) is [var first, var second]
        && int.TryParse(first, NumberStyles.None, CultureInfo.InvariantCulture, out int index)
        && int.TryParse(second, NumberStyles.None, CultureInfo.InvariantCulture, out int count)
        && index >= 1 && index <= count && count <= MostShards
            ? new ShardNumber(index, count)
            : null;

    /// <summary>This shard's stretch of all the parts, laid end to end. It touches few stages, since each has a fixed cost.</summary>
    public Piece[] Of(Piece[] all)
    {
        long parts = all.Sum(piece => (long)piece.Count);
        (long from, long to) = (((parts * (Index - 1)) + Count - 1) / Count, ((parts * Index) + Count - 1) / Count);
        List<Piece> own = [];
        foreach (Piece piece in all)
        {
            (int first, int end) = ((int)Math.Clamp(from, 0, piece.Count), (int)Math.Clamp(to, 0, piece.Count));
            own.AddRange(end > first ? [piece with { First = piece.First + first, Count = end - first }] : []);
            (from, to) = (from - piece.Count, to - piece.Count);
        }

        return [.. own];
    }

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Index}/{Count}");
}
