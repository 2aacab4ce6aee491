using Cliquet.Simulation.Kernel;
using Cliquet.Simulation.Paths;

namespace Cliquet.Simulation;

/// <summary>
/// Keeps the latest markets' paths for a search that values them many times, perhaps under both measures. A market is recognised by all that
/// decides its numbers (code, tape, layout and source), so nothing stale can be served.
/// </summary>
/// <param name="mostNumbers">How many numbers it may hold; by default 512 MB of them.</param>
internal sealed class ScenarioCache(long mostNumbers = 64L << 20)
{
    // The runtime lets dropped arrays pile up to several times the size of the live ones. Beyond 32 MB they are collected at once.
    private const long MostDroppedNumbers = 4L << 20;
    private const int RememberedKeys = 8;
    private const int MostKept = 4;

    private readonly Lock gate = new();
    private readonly List<object[]> seen = [];
    private readonly List<Entry> complete = [];
    private long dropped;

    /// <summary>How many runs have found their paths here.</summary>
    public int Hits { get; private set; }

    /// <summary>The kept paths; else room for them if they were asked for before and fit; else null.</summary>
    public Entry? Find(CompiledKernel kernel, Tape tape, PathPlan plan, PathSource source)
    {
        object[] key =
        [
            source, kernel.BlockPaths, kernel.SharedLength, Convert.ToBase64String(System.Runtime.InteropServices.MemoryMarshal.AsBytes(tape.Values.AsSpan())),
            .. kernel.Shared.Steps, .. kernel.Shared.StartRows.Cast<object>(),
            .. kernel.Inputs.SelectMany(input => new object[] { input.Input!, kernel.StorageOf(input) }),
        ];
        lock (gate)
        {
            if (complete.Find(entry => entry.Key.SequenceEqual(key)) is { } known)
            {
                Hits++;
                return known;
            }

            bool isRepeat = seen.Exists(key.SequenceEqual);
            seen.Add(key);
            seen.RemoveRange(0, Math.Max(seen.Count - RememberedKeys, 0));
            long numbers = plan.BlockNumbers * kernel.SharedLength;
            if (!isRepeat || numbers > mostNumbers)
            {
                return null;
            }

            DropOldest(MostKept - 1, mostNumbers - numbers);
            if (dropped > MostDroppedNumbers)
            {
                GC.Collect();
                dropped = 0;
            }

            return new Entry(key, BlockMemory.NewMarkets(kernel, plan.BlockNumbers), false);
        }
    }

    public void Keep(Entry filled)
    {
        lock (gate)
        {
            complete.RemoveAll(entry => entry.Key == filled.Key);
            DropOldest(MostKept - 1, mostNumbers - filled.Markets.LongLength);
            complete.Add(filled with { IsFilled = true });
        }
    }

    private void DropOldest(int entriesLeft, long numbersLeft)
    {
        while (complete.Count > entriesLeft || (complete.Count > 0 && complete.Sum(entry => entry.Markets.LongLength) > numbersLeft))
        {
            dropped += complete[0].Markets.LongLength;
            complete.RemoveAt(0);
        }
    }

    internal sealed record Entry(object[] Key, double[] Markets, bool IsFilled);
}
