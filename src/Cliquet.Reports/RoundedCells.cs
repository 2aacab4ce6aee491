namespace Cliquet.Reports;

/// <summary>A column's cells as text, rounded alike in a terminal and on a page.</summary>
internal static class RoundedCells
{
    /// <summary>The numbers in these rows as a reader sees them.</summary>
    public static string[] Of(NumberColumn column, int[] rows)
    {
        double[] shown = new double[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            shown[i] = (column.Cells[rows[i]] ?? 0) * (column.IsPercent ? 100 : 1);
        }

        int decimals = column.Decimals ?? Rounding.SharedDecimals(shown);
        string[] cells = new string[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            string number = column.IsMixed ? Rounding.Exact(shown[i]) : Rounding.Fixed(shown[i], decimals);
            cells[i] = column.Cells[rows[i]] is null ? "" : column.IsPercent ? number + "%" : number;
        }

        return cells;
    }

    /// <summary>The estimates in these rows and their errors, as a reader sees them.</summary>
    public static (string Estimate, string Error)[] Of(EstimateColumn column, int[] rows)
    {
        double largest = 0;
        foreach (int row in rows)
        {
            largest = Math.Max(largest, Math.Abs(column.Cells[row]?.Value ?? 0));
        }

        // An exact difference of two equal amounts is 0 to a reader, not 7.28e-12.
        (string Estimate, string Error) Pair(int row) => column.Cells[row] switch
        {
            null => ("", ""),
            { StandardError: 0 } cell when Math.Abs(cell.Value) < Rounding.Noise * largest => ("0", ""),
            { } cell => Rounding.Pair(cell),
        };
        var pairs = new (string, string)[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            pairs[i] = Pair(rows[i]);
        }

        return pairs;
    }
}
