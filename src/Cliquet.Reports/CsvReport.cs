using System.Globalization;
using System.Text;
using Cliquet.Valuation;

namespace Cliquet.Reports;

/// <summary>A report's main table as RFC 4180 text in UTF-8, with every digit.</summary>
internal static class CsvReport
{
    public static void Write(Report report, Stream output)
    {
        ReportTable table = SingleTable.Of(report);
        Column[] columns = [.. table.Columns];
        using var writer = new StreamWriter(output, new UTF8Encoding(false), bufferSize: 1 << 14, leaveOpen: true) { NewLine = "\n" };
        writer.WriteLine(string.Join(',', SingleTable.Headings(table).Select(Text)));
        for (int row = 0, rows = table.RowCount; row < rows; row++)
        {
            for (int i = 0; i < columns.Length; i++)
            {
                WriteCell(writer, columns[i], row);
                writer.Write(i < columns.Length - 1 ? ',' : '\n');
            }
        }
    }

    private static void WriteCell(StreamWriter writer, Column column, int row)
    {
        switch (column)
        {
            case TextColumn text:
                writer.Write(Text(text.Cells[row] ?? ""));
                break;
            case NumberColumn numbers:
                WriteNumber(writer, numbers.Cells[row]);
                break;
            default:
                Estimate? estimate = ((EstimateColumn)column).Cells[row];
                WriteNumber(writer, estimate?.Value);
                writer.Write(',');
                WriteNumber(writer, estimate?.StandardError);
                break;
        }
    }

    private static void WriteNumber(StreamWriter writer, double? value)
    {
        Span<char> digits = stackalloc char[32];
        if (value is { } number && Rounding.WithoutNegativeZero(number).TryFormat(digits, out int length, "R", CultureInfo.InvariantCulture))
        {
            writer.Write(digits[..length]);
        }
    }

    // A spreadsheet runs a cell that starts like a formula, even a quoted one; an apostrophe in front keeps it text.
    // Semicolons are quoted because they separate cells in many countries.
    private static string Text(string text)
    {
        text = text.AsSpan().ContainsAnyExceptInRange(' ', '~') ? Wording.Printable(text) : text;
        bool isLikeFormula = text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..]
            && !(text[0] == '-' && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number));
        text = isLikeFormula ? "'" + text : text;
        return text.AsSpan().ContainsAny(",;\"") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
