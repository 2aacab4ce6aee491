namespace Cliquet.Tables;

/// <summary>What a column of rates runs over.</summary>
internal enum RateAxis
{
    Age,

    /// <summary>The policy year, the first being 1.</summary>
    Duration,
}

/// <summary>What an age takes that a table skips, as one with five-year ages does.</summary>
internal enum GapFill
{
    /// <summary>The given ages start their bands.</summary>
    Previous,

    /// <summary>The given ages are the centres of their bands. An age half-way takes the higher.</summary>
    Nearest,

    Linear,
}

/// <summary>Rates by whole age or policy year, from the first that has one to the last. NaN marks a gap.</summary>
internal sealed class RateColumn
{
    /// <summary>The highest age or policy year in any table.</summary>
    public const int Highest = 200;

    private readonly double[] rates;

    public RateColumn(int first, IEnumerable<double> rates)
    {
        double[] all = [.. rates.Take(Highest + 2)];
        int from = Array.FindIndex(all, double.IsFinite);
        if (from < 0)
        {
            throw new InputException("a table needs at least one rate.");
        }

        this.rates = all[from..(Array.FindLastIndex(all, double.IsFinite) + 1)];
        First = (int)Guard.Between(first, 0, Highest, "a table's first age") + from;
        Guard.Between(Last, 0, Highest, "a table's last age");
    }

    public int First { get; }

    public int Last => First + rates.Length - 1;

    public IEnumerable<int> Keys => Enumerable.Range(First, rates.Length);

    /// <summary>NaN in a gap and outside the column.</summary>
    public double this[int key] => (uint)(key - First) < (uint)rates.Length ? rates[key - First] : double.NaN;

    /// <summary>Null if there is no rate at all.</summary>
    public static RateColumn? Of(IReadOnlyDictionary<int, double> rates) =>
        rates.Values.Any(double.IsFinite) ? new(0, Enumerable.Range(0, Highest + 1).Select(key => rates.GetValueOrDefault(key, double.NaN))) : null;

    /// <summary>The completed years. The margin lets a sum of twelfths that falls short by a rounding error count as whole.</summary>
    public static int WholeYears(double years) => years is > -1e6 and < 1e6 ? (int)Math.Floor(years + 1e-9) : years > 0 ? 1_000_000 : -1_000_000;

    public RateColumn Filled(GapFill fill) => new(First, Keys.Select(key =>
    {
        (int below, int above) = Neighbours(key);
        return below == above ? this[key] : fill switch
        {
            GapFill.Previous => this[below],
            GapFill.Nearest => this[key - below < above - key ? below : above],
            _ => this[below] + ((this[above] - this[below]) * (key - below) / (above - below)),
        };
    }));

    /// <summary>The nearest keys that have a rate, on either side of a key between the first and the last.</summary>
    public (int Below, int Above) Neighbours(int key)
    {
        (int below, int above) = (key, key);
        while (double.IsNaN(this[below]))
        {
            below--;
        }

        while (double.IsNaN(this[above]))
        {
            above++;
        }

        return (below, above);
    }
}
