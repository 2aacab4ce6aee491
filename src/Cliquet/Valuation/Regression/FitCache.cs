namespace Cliquet.Valuation.Regression;

/// <summary>
/// The latest fitted conditional values, by all that they depend on. Solving for a premium, or valuing another age, then
/// costs no second regression.
/// </summary>
internal sealed class FitCache
{
    private const int MostKept = 32;

    private readonly Lock gate = new();
    private readonly List<Entry> entries = [];

    /// <summary>How many regressions have been run.</summary>
    public int Misses { get; private set; }

    /// <summary>The numbers of a fit, by step.</summary>
    public double[][] GetOrFit(object?[] key, Func<double[][]> fit)
    {
        lock (gate)
        {
            if (entries.Find(entry => entry.Key.SequenceEqual(key)) is { } known)
            {
                return known.Numbers;
            }
        }

        double[][] numbers = fit();
        lock (gate)
        {
            Misses++;
            entries.Add(new Entry(key, numbers));
            entries.RemoveRange(0, Math.Max(entries.Count - MostKept, 0));
        }

        return numbers;
    }

    private sealed record Entry(object?[] Key, double[][] Numbers);
}
