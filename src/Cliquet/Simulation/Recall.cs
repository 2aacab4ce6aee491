using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using Cliquet.Language.Graph;

namespace Cliquet.Simulation;

/// <summary>
/// What a sum has come to for earlier policies of a portfolio. An annuity depends on a policy's term and not on its premium, so few
/// policies need to add it up. It gives the very bits that computing would, so no result depends on which policies a thread has seen.
/// </summary>
internal sealed class Recall<T>
{
    // In numbers of eight bytes, of which an entry itself takes about this many.
    private const int MostSize = 1 << 19;
    private const int EntrySize = 16;

    // If by then hardly any has been asked for again, the sum depends on something that differs for every policy.
    private const int EntriesOnTrial = 2048;

    private readonly Interpreter interpreter;
    private readonly int[] parameters;
    private readonly Counter[] counters;
    private readonly bool readsSteps;
    private readonly long[] key;
    private Dictionary<long[], (T Value, long Terms)>? known = new(SameNumbers.Comparer);
    private long termsBefore;
    private long size;
    private long hits;

    /// <param name="interpreter">It goes through the policies.</param>
    /// <param name="sum">The same on all paths.</param>
    /// <param name="alsoNeeded">Formulas whose parameters matter too.</param>
    public Recall(Interpreter interpreter, Node sum, params IEnumerable<Node> alsoNeeded)
    {
        (this.interpreter, counters) = (interpreter, [.. sum.FreeCounters()]);

        // Whether a step may be read depends on the term and on t.
        readsSteps = sum.Parts().Exists(part => part.Operation == Operation.Read || part.Is(Counter.Mirror));
        parameters = [.. new Reach([sum, .. alsoNeeded, readsSteps ? Node.Of(interpreter.Model.Last) : 0]).Constants
            .Select(constant => constant.Parameter).Where(position => position != Constant.NoParameter && interpreter.Model.DiffersByPolicy(position))];
        key = new long[parameters.Length + counters.Length + 1];
    }

    /// <summary>Whether it takes any more.</summary>
    [MemberNotNullWhen(true, nameof(known))]
    public bool IsOpen => known is not null && size < MostSize;

    /// <summary>Looks for the present policy and counters. If that fails, compute the sum and <see cref="Keep"/> it.</summary>
    public bool TryFind([MaybeNullWhen(false)] out T value)
    {
        value = default;
        if (known is null)
        {
            return false;
        }

        for (int i = 0; i < parameters.Length; i++)
        {
            key[i] = BitConverter.DoubleToInt64Bits(interpreter.Parameters[parameters[i]]);
        }

        for (int i = 0; i < counters.Length; i++)
        {
            key[parameters.Length + i] = interpreter[counters[i]];
        }

        (key[^1], termsBefore) = (readsSteps && interpreter.IsInRule ? interpreter[Counter.Step] : -1, interpreter.SummedTerms);
        if (!known.TryGetValue(key, out (T Value, long Terms) found) || !interpreter.TrySum(found.Terms))
        {
            return false;
        }

        (value, hits) = (found.Value, hits + 1);
        return true;
    }

    /// <summary>Remembers a value that holds so many numbers.</summary>
    public void Keep(T value, int numbers)
    {
        if (!IsOpen)
        {
            return;
        }

        known[[.. key]] = (value, interpreter.SummedTerms - termsBefore);
        size += EntrySize + numbers;
        bool isTried = known.Count == EntriesOnTrial || size >= MostSize;
        known = isTried && 100 * hits < known.Count ? null : known;
    }
}

file sealed class SameNumbers : IEqualityComparer<long[]>
{
    public static SameNumbers Comparer { get; } = new();

    public bool Equals(long[]? x, long[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(long[] numbers)
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(numbers.AsSpan()));
        return hash.ToHashCode();
    }
}
