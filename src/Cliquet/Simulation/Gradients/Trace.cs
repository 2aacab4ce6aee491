namespace Cliquet.Simulation.Gradients;

/// <summary>A value, and the entry of a <see cref="Trace"/> that says how it moves.</summary>
internal readonly record struct Traced(double Value, int Entry = Traced.Fixed)
{
    public const int Fixed = -1;

    public bool Moves => Entry != Fixed;
}

/// <summary>The partial derivatives of the operations of one formula, in the order in which they were done (a Wengert list).</summary>
internal sealed class Trace(int inputs)
{
    private readonly double[] sums = new double[inputs];
    private readonly bool[] isListed = new bool[inputs];
    private readonly int[] listed = new int[inputs];
    private readonly Slope[] gradient = new Slope[inputs];
    private Entry[] entries = new Entry[64];

    public int Count { get; private set; }

    /// <summary>A value whose gradient is known.</summary>
    public Traced Source(double value, Slope[] slopes)
    {
        if (slopes.Length == 0)
        {
            return new Traced(value);
        }

        Next(Traced.Fixed, 0, Traced.Fixed, 0).Slopes = slopes;
        return new Traced(value, Count - 1);
    }

    /// <summary>A function of two values, with its derivatives by them. One that is zero cuts the link, so it cannot meet an infinite one later.</summary>
    public Traced Of(double value, Traced a, double byA, Traced b, double byB)
    {
        (int first, int second) = (byA == 0 ? Traced.Fixed : a.Entry, byB == 0 ? Traced.Fixed : b.Entry);
        if (second == Traced.Fixed && (first == Traced.Fixed || byA == 1))
        {
            return new Traced(value, first);
        }

        Next(first, byA, second, byB);
        return new Traced(value, Count - 1);
    }

    public Traced Of(double value, Traced a, double byA) => Of(value, a, byA, a, 0);

    /// <summary>The gradient of a value times a factor, valid until the next call. Its entries, all made since that <see cref="Count"/>, are removed.</summary>
    public ReadOnlySpan<Slope> Gradient(Traced value, double factor, int since = 0)
    {
        int found = 0;
        if (value.Moves)
        {
            entries[value.Entry].Adjoint = factor;
        }

        for (int i = value.Entry; i >= since; i--)
        {
            ref Entry entry = ref entries[i];
            if (entry.Adjoint == 0)
            {
                continue;
            }

            PassOn(entry.First, entry.Adjoint * entry.ByFirst);
            PassOn(entry.Second, entry.Adjoint * entry.BySecond);
            foreach (Slope slope in entry.Slopes.AsSpan())
            {
                if (!isListed[slope.Input])
                {
                    (isListed[slope.Input], sums[slope.Input], listed[found++]) = (true, 0, slope.Input);
                }

                sums[slope.Input] += entry.Adjoint * slope.Value;
            }
        }

        Count = since;
        return Listed(found);
    }

    /// <summary>Forgets a formula that was refused half way.</summary>
    public void Clear() => Count = 0;

    private ReadOnlySpan<Slope> Listed(int found)
    {
        int length = 0;
        foreach (int input in listed.AsSpan(0, found))
        {
            (isListed[input], gradient[length]) = (false, new Slope(input, sums[input]));
            length += sums[input] == 0 ? 0 : 1;
        }

        return gradient.AsSpan(0, length);
    }

    private void PassOn(int entry, double adjoint)
    {
        if (entry != Traced.Fixed)
        {
            entries[entry].Adjoint += adjoint;
        }
    }

    private ref Entry Next(int first, double byFirst, int second, double bySecond)
    {
        if (Count == entries.Length)
        {
            Array.Resize(ref entries, 2 * Count);
        }

        ref Entry entry = ref entries[Count++];
        (entry.First, entry.ByFirst, entry.Second, entry.BySecond, entry.Adjoint) = (first, byFirst, second, bySecond, 0);
        entry.Slopes = null;
        return ref entry;
    }

    private struct Entry
    {
        public int First;
        public int Second;
        public double ByFirst;
        public double BySecond;
        public double Adjoint;
        public Slope[]? Slopes;
    }
}
