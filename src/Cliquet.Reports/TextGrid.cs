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
    private static string[] AlignPoints(string[] numbers)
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
            NumberColumn numbers => AlignPoints(RoundedCells.Of(numbers, rows)),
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

    private static string[] WithErrors(EstimateColumn column, int[] rows)
    {
        (string Estimate, string Error)[] pairs = RoundedCells.Of(column, rows);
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
