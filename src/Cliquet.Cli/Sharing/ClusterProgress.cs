using Cliquet.Simulation.Sharing;

namespace Cliquet.Cli.Sharing;

/// <summary>Says on standard error how many parts each worker has finished: every few seconds, and at the end.</summary>
internal sealed class ClusterProgress(Terminal terminal, TimeProvider clock)
{
    private const int WorkersInLine = 4;

    public IEnumerable<DonePiece> Follow(IEnumerable<(string Worker, DonePiece Piece)> finished, int parts)
    {
        SortedDictionary<string, int> byWorker = new(StringComparer.Ordinal);
        long start = clock.GetTimestamp();
        double dueSeconds = 2;
        foreach ((string worker, DonePiece piece) in finished)
        {
            byWorker[worker] = byWorker.GetValueOrDefault(worker) + piece.Parts.Length;
            (int done, double seconds) = (byWorker.Values.Sum(), clock.GetElapsedTime(start).TotalSeconds);
            if (seconds >= dueSeconds || done == parts)
            {
                IEnumerable<string> lines = byWorker.Select(each => $"{Wording.Count(each.Value)} by {each.Key}").Chunk(WorkersInLine)
                    .Select(line => string.Join(", ", line));
                terminal.Error.WriteLine($"{Wording.Count(done)} of {Wording.Count(parts)} parts done: {string.Join(",\n  ", lines)}");
                dueSeconds = seconds + Math.Clamp(seconds / 4, 2, 300);
            }

            yield return piece;
        }
    }
}
