namespace Cliquet.Reports;

/// <summary>Lays out a table in characters: text to the left, numbers on their decimal points.</summary>
internal static class TextGrid
{
    private const string Gap = "   ";
    private const int FirstRowsShown = 24;
    private const int LastRowsShown = 12;
    private const int MostRowsShown = 72;

    /// <summary>Writes the table, in several blocks one below the other if its numbers do not fit the width.</summary>
    public static void Write(ReportTable table, TextWriter output, int width)
    {
        bool isAbridged = table.MayBeAbridged && table.RowCount > MostRowsShown;
        int[] rows = new int[isAbridged ? FirstRowsShown + LastRowsShown : table.RowCount];
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = isAbridged && i >= FirstRowsShown ? table.RowCount - rows.Length + i : i;
        }

        string[][] columns = [.. table.Columns.Select(column => Lay(column, rows))];
        for (int next = Math.Min(table.KeyColumns, columns.Length), blocks = 0; blocks == 0 || next < columns.Length; blocks++)
        {
            List<string[]> block = [.. columns.Take(table.KeyColumns)];
            while (next < columns.Length
                && (block.Count == table.KeyColumns || table.Columns[next] is TextColumn || WidthOf(block) + columns[next][0].Length <= width))
            {
                block.Add(columns[next++]);
            }

            output.Write(blocks > 0 ? "\n" : "");
            for (int line = 0; line <= rows.Length; line++)
            {
                output.WriteLine(string.Join(Gap, block.Select(column => column[line])).TrimEnd());
                output.Write(isAbridged && line == FirstRowsShown ? "...\n" : "");
            }
        }

        if (isAbridged)
        {
            output.WriteLine($"{Wording.Count(table.RowCount - rows.Length)} rows are left out here. CSV and JSON have them all.");
        }
    }

    /// <summary>Pads numbers to one width, with their decimal points one above the other.</summary>
    public static string[] AlignPoints(string[] numbers)
    {
        int before = 0, after = 0;
        foreach (string number in numbers)
        {
            before = Math.Max(before, PointOf(number));
            after = Math.Max(after, number.Length - PointOf(number));
        }

        return Array.ConvertAll(numbers, number => (new string(' ', before - PointOf(number)) + number).PadRight(before + after));
    }

    // The heading and the cells, all of one width.
    private static string[] Lay(Column column, int[] rows)
    {
        string[] cells = column switch
        {
            TextColumn text => Each(rows, row => Wording.Printable(text.Cells[row] ?? "")),
            NumberColumn numbers => AlignPoints(Round(numbers, rows)),
            _ => WithErrors((EstimateColumn)column, rows),
        };
        string[] lines = [Wording.Printable(column.Heading ?? column.Name), .. cells];
        int width = 0;
        foreach (string line in lines)
        {
            width = Math.Max(width, line.Length);
        }

        return Array.ConvertAll(lines, line => column is TextColumn ? line.PadRight(width) : line.PadLeft(width));
    }

    /// <summary>The numbers in these rows as a reader sees them.</summary>
    public static string[] Round(NumberColumn column, int[] rows)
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
    public static (string Estimate, string Error)[] Pairs(EstimateColumn column, int[] rows)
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

    private static string[] WithErrors(EstimateColumn column, int[] rows)
    {
        (string Estimate, string Error)[] pairs = Pairs(column, rows);
        string[] estimates = new string[rows.Length], errors = new string[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            (estimates[i], errors[i]) = pairs[i];
        }

        (estimates, errors) = (AlignPoints(estimates), AlignPoints(errors));
        for (int i = 0; i < rows.Length && errors[i].Length > 0; i++)
        {
            estimates[i] += (string.IsNullOrWhiteSpace(errors[i]) ? "   " : " ± ") + errors[i];
        }

        return estimates;
    }

    private static string[] Each(int[] rows, Func<int, string> cell)
    {
        string[] cells = new string[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            cells[i] = cell(rows[i]);
        }

        return cells;
    }

    private static int PointOf(string number) => number.AsSpan().IndexOfAny(".%e") is >= 0 and int at ? at : number.Length;

    private static int WidthOf(List<string[]> block) => string.Concat(block.Select(column => column[0] + Gap)).Length;
}
