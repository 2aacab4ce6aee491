using Cliquet.Files.Tabular;

namespace Cliquet.Files.Curves;

/// <summary>A heading row of maturities, as over a matrix of quotes or a history of curves.</summary>
/// <param name="Row">The row.</param>
/// <param name="Columns">The columns that have a maturity, and that maturity in years.</param>
/// <param name="Below">The rows below it that have a number in one of those columns.</param>
internal sealed record MaturityRow(GridRow Row, IReadOnlyList<(int Column, double Years)> Columns, IReadOnlyList<GridRow> Below)
{
    private const int RowsSearched = 60;

    /// <summary>The column that names each row, or −1 if the maturities start in the first.</summary>
    public int LabelColumn => Columns[0].Column - 1;

    /// <summary>The first row with at least so many maturities, all different, and numbers below them.</summary>
    public static MaturityRow? Find(Grid grid, int fewest)
    {
        foreach (GridRow row in grid.Rows.Take(RowsSearched))
        {
            (int Column, double Years)[] columns =
                [.. row.Filled.Select(cell => (cell.Address.Column, Years: Maturity.InHeading(cell) ?? 0)).Where(heading => heading.Years > 0)];
            if (columns.Length < fewest || 2 * columns.Length < row.Filled.Count()
                || 2 * columns.DistinctBy(column => column.Years).Count() <= columns.Length)
            {
                continue;
            }

            GridRow[] below = [.. grid.Rows.Where(other => other.Line > row.Line && columns.Any(column => other[column.Column].IsNumber))];

            // A title with a number in it is narrower than the rows below.
            if (below.Length > 0 && below[0].Filled.Count() <= (2 * columns.Length) + 1)
            {
                return new MaturityRow(row, columns, below);
            }
        }

        return null;
    }

    /// <summary>Refuses a number in a row that stands under no maturity: its heading is misspelt, or the row has slipped.</summary>
    public void RefuseStrays(GridRow row)
    {
        if (row.Filled.FirstOrDefault(
            cell => cell.IsNumber && cell.Address.Column > LabelColumn && Columns.All(column => column.Column != cell.Address.Column)) is { } stray)
        {
            Cell heading = Row[stray.Address.Column];
            throw heading.IsEmpty ? HeadedTable.Spill(stray, Row.Filled.Last().Address.Column + 1) : Maturity.Refusal(heading);
        }
    }
}
