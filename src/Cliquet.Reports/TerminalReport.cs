using Cliquet.Simulation;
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

        IReadOnlyList<ReportTable> tables = report.ByStep.Count > 0 ? [ByStepTable(report), .. report.Tables] : report.Tables;
        foreach (ReportTable table in tables.Where(table => table.RowCount > 0))
        {
            output.WriteLine(table.Title.Length > 0 ? $"\n{Wording.Printable(table.Title)}\n" : "");
            TextGrid.Write(table, output, width);
        }

        string[] closing = [.. Describe(report.Run), .. report.Notes];
        output.Write(closing.Length > 0 ? "\n" : "");
        foreach (string sentence in closing)
        {
            output.WriteLine(Wording.Printable(sentence));
        }
    }

    private static ReportTable ResultsTable(IReadOnlyList<Figure> results)
    {
        string?[] labels = [.. results.Select(figure => figure.Description is [var first, .. var rest] ? char.ToUpperInvariant(first) + rest : null)];
        var estimates = new Estimate?[results.Count];
        for (int i = 0; i < estimates.Length; i++)
        {
            estimates[i] = results[i].Estimate;
        }

        string[] names = [.. results.Select(figure => figure.Name)];
        Column[] columns = [new TextColumn("", labels), new TextColumn("result", names), new EstimateColumn("estimate", estimates)];
        return new ReportTable("results", "", labels.Any(label => label is not null) ? columns : columns[1..]);
    }

    public static ReportTable ByStepTable(Report report)
    {
        int first = report.ByStep.Min(figure => figure.FirstStep);
        int count = report.ByStep.Max(figure => figure.FirstStep + figure.Estimates.Length) - first;
        Column[] keys =
            StepColumns.For(first, count, report.StepsPerYear, withTime: report.StepsPerYear != 1, [.. report.ByStep.Select(figure => figure.Name)]);
        return new ReportTable("by_step", "By step", [.. keys, .. report.ByStep.Select(figure => ColumnOf(figure, first, count))])
        {
            KeyColumns = keys.Length,
            MayBeAbridged = true,
        };
    }

    // Where no step has an error, all are shown to the same decimals.
    private static Column ColumnOf(FigureByStep figure, int firstStep, int count)
    {
        var estimates = new Estimate?[count];
        double?[] values = new double?[count];
        bool isExact = true;
        int row = figure.FirstStep - firstStep;
        foreach (Estimate estimate in figure.Estimates)
        {
            estimates[row] = estimate;
            values[row++] = estimate.Value;
            isExact &= estimate.StandardError == 0;
        }

        return isExact ? new NumberColumn(figure.Name, values) : new EstimateColumn(figure.Name, estimates);
    }

    public static string[] Describe(RunRecord run)
    {
        if (run is not { Simulation: { } simulation, Paths: { } paths })
        {
            return [];
        }

        string generator = simulation.Generator == Generator.Sobol ? "Sobol" : "Philox";
        return paths == 0
            ? ["Nothing was simulated, so there is no sampling error."]
            : [FormattableString.Invariant($"{Wording.Count(paths)} paths, {generator}, seed {simulation.Seed}. ± is one standard error.")];
    }
}
