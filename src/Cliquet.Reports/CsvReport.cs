using System.Globalization;
using System.Text;
using Cliquet.Valuation;

namespace Cliquet.Reports;

/// <summary>A report's main table as RFC 4180 text in UTF-8, with every digit.</summary>
internal static class CsvReport
{
    public static void Write(Report report, Stream output)
    {
        ReportTable table = report.MainTable
            ?? (report.Results.Count + report.ByStep.Count == 0 && report.Tables.Count > 0 ? report.Tables[0] : ResultsTable(report));
        using var writer = new StreamWriter(output, new UTF8Encoding(false), bufferSize: 1 << 14, leaveOpen: true) { NewLine = "\n" };
        writer.WriteLine(string.Join(',', table.Columns.Select(column =>
            column is EstimateColumn ? $"{Text(column.Name)},{Text(column.Name + "_standard_error")}" : Text(column.Name))));
        for (int row = 0; row < table.RowCount; row++)
        {
            writer.WriteLine(string.Join(',', table.Columns.Select(column => column switch
            {
                TextColumn text => Text(text.Cells[row] ?? ""),
                NumberColumn numbers => Number(numbers.Cells[row]),
                _ => ((EstimateColumn)column).Cells[row] is { } cell ? $"{Number(cell.Value)},{Number(cell.StandardError)}" : ",",
            })));
        }
    }

    // A result by step takes one row a step, named as the product language would: name[3].
    private static ReportTable ResultsTable(Report report)
    {
        Figure[] figures =
        [
            .. report.Results,
            .. report.ByStep.SelectMany(figure => figure.Estimates.Select((estimate, i) =>
                new Figure(FormattableString.Invariant($"{figure.Name}[{figure.FirstStep + i}]"), figure.Description, estimate))),
        ];
        return new ReportTable("results", "",
        [
            new TextColumn("result", [.. figures.Select(figure => figure.Name)]),
            new NumberColumn("estimate", [.. figures.Select(figure => (double?)figure.Estimate.Value)]),
            new NumberColumn("standard_error", [.. figures.Select(figure => (double?)figure.Estimate.StandardError)]),
            new TextColumn("description", [.. figures.Select(figure => figure.Description)]),
        ]);
    }

    private static string Number(double? value) => value is { } number
        ? Rounding.WithoutNegativeZero(number).ToString("R", CultureInfo.InvariantCulture)
        : "";

    // A spreadsheet runs a cell that starts like a formula, even a quoted one; an apostrophe in front keeps it text.
    // Semicolons are quoted because they separate cells in many countries.
    private static string Text(string text)
    {
        text = Wording.Printable(text);
        text = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
        return text.AsSpan().ContainsAny(",;\"") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
