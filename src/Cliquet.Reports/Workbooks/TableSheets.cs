using Cliquet.Reports.Charts;
using Cliquet.Valuation;

namespace Cliquet.Reports.Workbooks;

/// <summary>A table with its headings in the first row, so that it can be sorted, filtered and read back. A long one goes on in further sheets.</summary>
internal static class TableSheets
{
    // Widths and decimals are judged on about so many rows, spread over the table.
    private const int SampledRows = 1000;
    private const int WidestText = 70;

    public static IEnumerable<Sheet> Of(ReportTable table, SheetNames names, int mostRows = Sheet.MostRows)
    {
        int[] sample = [.. Enumerable.Range(0, table.RowCount).Where(row => row % ((table.RowCount / SampledRows) + 1) == 0)];
        ShownColumn[] columns = [.. table.Columns.SelectMany(column => Shown(column, sample))];
        if (columns.Length > Sheet.MostColumns)
        {
            throw new InputException(
                $"the table {Wording.Quote(table.Name)} has {Wording.Count(columns.Length)} columns, "
                + $"and a sheet holds {Wording.Count(Sheet.MostColumns)}. Write `.csv` or `.json`.");
        }

        string name = Labels.Capitalised(table.Name.Replace('_', ' ')) ?? "Table";
        SheetCell[] headings = [.. columns.Select(column => column.Heading)];
        double[] widths = [.. columns.Select(column => Math.Max(column.Width, Math.Min(column.Heading.Text!.Length + 3, WidestText)))];
        for (int first = 0; first == 0 || first < table.RowCount; first += mostRows - 1)
        {
            IEnumerable<SheetCell[]> rows = Enumerable.Range(first, Math.Min(mostRows - 1, table.RowCount - first))
                .Select(row => Array.ConvertAll(columns, column => column.Cell(row)));
            yield return new Sheet(names.Take(name), widths, rows.Prepend(headings))
            {
                FrozenRows = 1,
                FrozenColumns = Math.Min(table.KeyColumns, columns.Length - 1),
            };
        }
    }

    private static ShownColumn[] Shown(Column column, int[] sample)
    {
        string heading = string.IsNullOrEmpty(column.Heading) ? column.Name : column.Heading;
        switch (column)
        {
            case TextColumn text:
                int longest = sample.Select(row => text.Cells[row]?.Length ?? 0).DefaultIfEmpty().Max();

                // The text format keeps an id such as 007 as it is even when the cell is edited. Excel cannot show long text in it.
                var look = new Look(Tone.Plain, longest <= WidestText ? "@" : null);
                return [new(SheetCell.Heading(heading), Math.Min(longest + 4, WidestText), row => new SheetCell(text.Cells[row], null, look))];
            case NumberColumn numbers:
                string shared = numbers.Decimals is { } decimals
                    ? NumberFormats.Fixed(decimals, numbers.IsPercent)
                    : NumberFormats.Shared(sample.Select(row => numbers.Cells[row] ?? 0), numbers.IsPercent);
                return numbers.IsMixed
                    ? [new(SheetCell.Heading(heading, overNumbers: true), 18, row =>
                        SheetCell.Of(numbers.Cells[row], NumberFormats.Shared([numbers.Cells[row] ?? 0], numbers.IsPercent)))]
                    : [Numbers(heading, column.Count, row => numbers.Cells[row], shared, Tone.Plain)];
            default:
                IReadOnlyList<Estimate?> cells = ((EstimateColumn)column).Cells;
                Estimate[] sampled = [.. sample.Select(row => cells[row]).OfType<Estimate>()];
                string format = sampled.Any(estimate => estimate.StandardError > 0)
                    ? NumberFormats.For(new Estimate(sampled.Max(estimate => Math.Abs(estimate.Value)), sampled.Max(estimate => estimate.StandardError)))
                    : NumberFormats.Shared(sampled.Select(estimate => estimate.Value));
                return
                [
                    Numbers(heading, column.Count, row => cells[row]?.Value, format, Tone.Plain),
                    Numbers($"{heading} standard error", column.Count, row => cells[row]?.StandardError, format, Tone.Quiet),
                ];
        }
    }

    // The width is judged on every row, since a number that does not fit shows as ####.
    private static ShownColumn Numbers(string heading, int count, Func<int, double?> number, string format, Tone tone) => new(
        SheetCell.Heading(heading, overNumbers: true),
        NumberFormats.Width(Enumerable.Range(0, count).Select(row => Math.Abs(number(row) ?? 0)).DefaultIfEmpty().Max(), format),
        row => SheetCell.Of(number(row), format, tone));

    private sealed record ShownColumn(SheetCell Heading, double Width, Func<int, SheetCell> Cell);
}
