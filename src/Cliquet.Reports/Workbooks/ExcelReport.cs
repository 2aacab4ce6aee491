using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Reports.Workbooks;

/// <summary>A report as a workbook: the results and notes, a sheet for each table, and the record of the run.</summary>
internal static class ExcelReport
{
    private static readonly double[] Widths = [32, 20, 16, 70];

    /// <summary>Writes to a stream that can also be read and sought.</summary>
    public static void Write(Report report, Stream output)
    {
        if (report.Audit is { } audit)
        {
            audit.Write(report, output);
            return;
        }

        var names = new SheetNames();
        (string first, string last) = (names.Take(report.Results.Count > 0 ? "Results" : "Summary"), names.Take("Run"));
        (ReportTable Table, Sheet[] Sheets)[] shown = [.. report.TablesForReader().Select(table => (table, TableSheets.Of(table, names).ToArray()))];
        IEnumerable<SheetCell[]> contents = shown.SelectMany(each => each.Sheets.Select((sheet, i) => ContentsRow(each.Table, sheet, i)));
        IEnumerable<SheetCell[]> notes = report.Run.SamplingNotes().Concat(report.Notes).Select(note => SheetCell.Wrapped(note).Across(Widths.Length));
        SheetCell[][] summary =
        [
            [SheetCell.Of(report.Title, Tone.Title)],
            [],
            .. Block(["Result", "Estimate", "Standard error", "Description"], hasNumbers: true, report.Results.Select(ResultRow)),
            .. Block(["Sheet", "Holds", "", ""], hasNumbers: false, contents),
            .. Block(["Notes", "", "", ""], hasNumbers: false, notes),
        ];
        WorkbookWriter.Write([new Sheet(first, Widths, summary), .. shown.SelectMany(each => each.Sheets), RunSheet.Of(report.Run, last)], [], output);
    }

    private static SheetCell[][] Block(string[] headings, bool hasNumbers, IEnumerable<SheetCell[]> rows) => rows.ToArray() is { Length: > 0 } some
        ? [[.. headings.Select((heading, column) => SheetCell.Heading(heading, hasNumbers && column is 1 or 2))], .. some, []]
        : [];

    private static SheetCell[] ResultRow(Figure figure)
    {
        string format = NumberFormats.For(figure.Estimate);
        return
        [
            SheetCell.Of(figure.Name),
            SheetCell.Of(figure.Estimate.Value, format, Tone.Strong),
            SheetCell.Of(figure.Estimate.StandardError, format, Tone.Quiet),
            SheetCell.Wrapped(figure.Description),
        ];
    }

    private static SheetCell[] ContentsRow(ReportTable table, Sheet sheet, int part)
    {
        string whole = $"{(table.Title.Length > 0 ? table.Title : sheet.Name)}: {PortfolioOrigin.Rows(table.RowCount)}";
        return [SheetCell.Of(sheet.Name), SheetCell.Of(part > 0 ? "The same, continued" : whole)];
    }
}
