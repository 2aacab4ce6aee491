namespace Cliquet.Reports.Html;

/// <summary>A table, rounded as in the terminal, with its numbers on their decimal points.</summary>
internal static class HtmlTable
{
    /// <summary>A page is for reading. Longer tables belong in the other formats.</summary>
    public const int MostRows = 2000;

    public static Markup Of(ReportTable table, string label)
    {
        int[] rows = [.. Enumerable.Range(0, Math.Min(table.RowCount, MostRows))];
        Column[] columns = [.. table.Columns.Where(column => column is not TextColumn text || text.Cells.Any(cell => !string.IsNullOrEmpty(cell)))];
        Markup[][] cells = [.. columns.Select(column => Cells(column, rows))];
        string shown = $"{Wording.Count(rows.Length)} of {Wording.Count(table.RowCount)} rows";
        Markup? cut = rows.Length < table.RowCount
            ? Markup.Of($"<p class=\"aside\">These are the first {shown}. CSV, Excel and JSON have them all.</p>")
            : null;
        return $"""
            <div class="scroll" tabindex="0" role="group" aria-label="{label}"><table>
            <thead><tr>{columns.Select(Heading)}</tr></thead>
            <tbody>{rows.Select(row => Markup.Of($"<tr>{cells.Select(column => column[row])}</tr>\n"))}</tbody>
            </table></div>{cut}
            """;
    }

    /// <summary>Cells of numbers, each padded unseen to the decimals of the longest.</summary>
    public static Markup[] Numbers(string[] numbers)
    {
        static string Fraction(string number) => number.AsSpan().IndexOfAny(".%e") is >= 0 and int at ? number[at..] : "";

        string longest = numbers.Select(Fraction).MaxBy(fraction => fraction.Length) ?? "";
        return Array.ConvertAll(numbers, number => longest[Fraction(number).Length..] is { Length: > 0 } pad && number.Length > 0
            ? Markup.Of($"<td class=\"n\" data-pad=\"{pad}\">{number}</td>")
            : Markup.Of($"<td class=\"n\">{number}</td>"));
    }

    public static Markup Error(string error) => $"<td class=\"e\">{(error.Length > 0 ? "± " + error : "")}</td>";

    private static bool HasErrors(Column column) => column is EstimateColumn estimates && estimates.Cells.Any(cell => cell?.StandardError > 0);

    private static Markup Heading(Column column)
    {
        Markup? overErrors = HasErrors(column) ? Markup.Of($"<td></td>") : null;
        return $"<th scope=\"col\" class=\"{(column is TextColumn ? "t" : "n")}\">{column.Heading ?? column.Name}</th>{overErrors}";
    }

    private static Markup[] Cells(Column column, int[] rows)
    {
        switch (column)
        {
            case TextColumn text:
                return [.. rows.Select(row => Markup.Of($"<td class=\"{(text.Cells[row] == "FAIL" ? "failed" : "t")}\">{text.Cells[row]}</td>"))];
            case NumberColumn numbers:
                return Numbers(RoundedCells.Of(numbers, rows));
            default:
                (string Estimate, string Error)[] pairs = RoundedCells.Of((EstimateColumn)column, rows);
                Markup[] estimates = Numbers([.. pairs.Select(pair => pair.Estimate)]);
                return HasErrors(column) ? [.. estimates.Select((cell, row) => Markup.Of($"{cell}{Error(pairs[row].Error)}"))] : estimates;
        }
    }
}
