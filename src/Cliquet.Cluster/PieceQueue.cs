using Cliquet.Simulation.Sharing;

namespace Cliquet.Cluster;

/// <summary>
/// Hands out missing parts, to any thread. Each piece has a fixed cost, so pieces are large at first; they shrink towards the end so
/// that all workers finish together (guided self-scheduling: Polychronopoulos and Kuck, 1987).
/// </summary>
internal sealed class PieceQueue(Piece[] missing)
{
    // So that a death or a kill loses at most this share of the work.
    private const int FewestPieces = 16;

    private readonly Lock gate = new();
    private readonly List<Piece> waiting = [.. missing];

    public int Parts { get; } = missing.Sum(piece => piece.Count);

    /// <summary>The next piece, or null if none is waiting.</summary>
    /// <param name="threads">Of the worker that asks. A part keeps one thread busy.</param>
    /// <param name="allThreads">Of all workers.</param>
    public Piece? Take(int threads, int allThreads)
    {
        lock (gate)
        {
            if (waiting is not [var next, ..])
            {
                return null;
            }

            double share = Math.Min((double)threads / allThreads, 1);
            double largest = (double)Parts / FewestPieces;
            double wanted = Math.Clamp(share * waiting.Sum(piece => piece.Count) / 2, share * largest, largest);
            int count = Math.Min(Math.Max((int)Math.Round(wanted / threads), 1) * threads, next.Count);
            waiting.RemoveAt(0);
            waiting.InsertRange(0, count < next.Count ? [next with { First = next.First + count, Count = next.Count - count }] : []);
            return next with { Count = count };
        }
    }

    /// <summary>Takes back a piece whose worker is lost.</summary>
    public void Return(Piece piece)
    {
        lock (gate)
        {
            waiting.Insert(0, piece);
        }
    }
}
