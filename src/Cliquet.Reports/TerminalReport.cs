using Cliquet.Reports.Charts;
using Cliquet.Valuation;

namespace Cliquet.Reports;

/// <summary>A report for a person at a terminal.</summary>
internal static class TerminalReport
{
    public static void Write(Report report, TextWriter output, int width)
    {
        output.WriteLine(Wording.Printable(report.Title));
        if (report.Results.Count > 0)
        {
            output.WriteLine();
            TextGrid.Write(ResultsTable(report.Results), output, int.MaxValue);
        }

        foreach (ReportTable table in report.TablesForReader())
        {
            output.WriteLine(table.Title.Length > 0 ? $"\n{Wording.Printable(table.Title)}\n" : "");
            TextGrid.Write(table, output, width);
        }

        string[] closing = [.. report.Run.SamplingNotes(), .. report.Notes];
        output.Write(closing.Length > 0 ? "\n" : "");
        foreach (string sentence in closing)
        {
            output.WriteLine(Wording.Printable(sentence));
        }
    }

    private static ReportTable ResultsTable(IReadOnlyList<Figure> results)
    {
        string?[] labels = [.. results.Select(figure => Labels.Capitalised(figure.Description))];
        var estimates = new Estimate?[results.Count];
        for (int i = 0; i < estimates.Length; i++)
        {
            estimates[i] = results[i].Estimate;
        }

        string[] names = [.. results.Select(figure => figure.Name)];
        Column[] columns = [new TextColumn("", labels), new TextColumn("result", names), new EstimateColumn("estimate", estimates)];
        return new ReportTable("results", "", labels.Any(label => label is not null) ? columns : columns[1..]);
    }
}
