namespace Cliquet.Valuation.Portfolios;

/// <summary>A result that is a plain sum or average over policies.</summary>
internal sealed record PlainResult(string Name, int Column, bool IsAverage, bool IsFund);

/// <summary>The columns of a portfolio's tallies. Products that have a result of the same name and kind share its column.</summary>
internal sealed class ColumnRegistry
{
    private readonly Dictionary<string, int> named = [];
    private readonly Dictionary<int, int> widths = [];

    public List<bool> IsKept { get; } = [];

    /// <summary>The policies' own results, which are also given by group and by policy.</summary>
    public List<PlainResult> Breakdowns { get; } = [];

    /// <summary>Those and the fund's.</summary>
    public List<PlainResult> Plain { get; } = [];

    /// <summary>The results that have cash flows, each with the column of year 0.</summary>
    public List<PlainResult> CashFlows { get; } = [];

    /// <summary>In a reverse sweep: the column of what the first input has been credited with.</summary>
    public int FirstCredit { get; set; }

    public int Add(int count, bool isKept, string? name = null)
    {
        if (name is not null && !named.TryAdd(name, IsKept.Count))
        {
            return named[name];
        }

        widths[IsKept.Count] = count;
        IsKept.AddRange(Enumerable.Repeat(isKept, count));
        return IsKept.Count - count;
    }

    public int WidthOf(int firstColumn) => widths[firstColumn];
}
