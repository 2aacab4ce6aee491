namespace Cliquet.Tables;

/// <summary>The rates of the first policy years by age at entry, while the effect of underwriting lasts.</summary>
internal sealed class SelectRates
{
    /// <param name="years">For each policy year from 1, the rates by age at entry; null for a year that has none.</param>
    public SelectRates(IEnumerable<RateColumn?> years)
    {
        Years = [.. years];
        RateColumn[] given = [.. Years.OfType<RateColumn>()];
        if (given.Length == 0)
        {
            throw new InputException("a select table needs at least one rate.");
        }

        FirstEntryAge = given.Min(year => year.First);
        LastEntryAge = given.Max(year => year.Last);
    }

    public int Period => Years.Length;

    public int FirstEntryAge { get; }

    public int LastEntryAge { get; }

    private RateColumn?[] Years { get; }

    /// <summary>NaN where the table has no rate.</summary>
    public double this[int entryAge, int policyYear] => Years[policyYear - 1]?[entryAge] ?? double.NaN;

    /// <summary>Fills skipped ages at entry, in each policy year apart.</summary>
    public SelectRates Filled(GapFill fill) => new(Years.Select(year => year?.Filled(fill)));
}
