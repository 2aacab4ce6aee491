using Cliquet.Valuation.Portfolios;

namespace Cliquet.Files.Portfolios;

/// <summary>Collects a policy file's bad cells, so that one run shows them all.</summary>
internal sealed class CellFaults
{
    private readonly PolicyTable table;
    private readonly bool[] isBad;
    private readonly HashSet<int> slipped = [];
    private readonly List<(int Row, int Column, string Cause)> listed = [];
    private readonly Dictionary<int, int> inColumn = [];

    public CellFaults(PolicyTable table)
    {
        (this.table, isBad) = (table, new bool[table.Rows]);
        foreach ((int row, int column) in table.Spills)
        {
            Add(row, column, _ => "the row has more cells than there are headings. A cell that contains the separator must stand in quotes.");
            slipped.Add(row);
        }
    }

    /// <summary>The number of rows that have a fault.</summary>
    public int Count { get; private set; }

    public bool Has(int row) => isBad[row];

    /// <summary>Whether the row's cells may stand under the wrong headings, so that their own faults mean nothing.</summary>
    public bool HasSlipped(int row) => slipped.Contains(row);

    /// <summary>Notes a fault. Its cause is put into words only if it may be listed.</summary>
    public void Add(int row, int column, Func<int, string> cause)
    {
        Count += isBad[row] ? 0 : 1;
        isBad[row] = true;
        if (!HasSlipped(row) && (inColumn[column] = inColumn.GetValueOrDefault(column) + 1) <= PortfolioOrigin.MostRowsListed)
        {
            listed.Add((row, column, cause(row)));
        }
    }

    /// <summary>Leaves out a row that is no policy, without counting or listing it.</summary>
    public void Exclude(int row)
    {
        Count -= isBad[row] ? 1 : 0;
        isBad[row] = true;
        listed.RemoveAll(fault => fault.Row == row);
    }

    /// <summary>A line for each fault of the first rows, then one that counts the rest.</summary>
    public List<string> Listing()
    {
        var rows = listed.OrderBy(fault => (fault.Row, fault.Column)).GroupBy(fault => fault.Row).Take(PortfolioOrigin.MostRowsListed).ToList();
        List<string> lines = [.. rows.SelectMany(row => row).Select(fault => $"{table.Locate(fault.Row, fault.Column)}: {fault.Cause}")];
        return Count > rows.Count ? [.. lines, $"and {PortfolioOrigin.Rows(Count - rows.Count)} more."] : lines;
    }

    public InputException Refusal(string what, string remedy) => new(
        $"{what} in {Wording.Count(Count)} of {PortfolioOrigin.Rows(table.Rows)}:\n  {string.Join("\n  ", Listing())}\n{remedy}", table.Place);
}
