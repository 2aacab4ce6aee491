using Cliquet.Valuation;

namespace Cliquet.Reports;

/// <summary>The table that stands for a report in a format with room for only one.</summary>
internal static class SingleTable
{
    public const string RowsLeftOutName = "rows_left_out";

    /// <summary>An estimate takes two columns, and this ends the name of the second.</summary>
    public const string ErrorSuffix = "_standard_error";

    public static ReportTable Of(Report report)
    {
        ReportTable table = report.MainTable
            ?? (report.Results.Count + report.ByStep.Count == 0 && report.Tables.Count > 0 ? report.Tables[0] : ResultsTable(report));
        return report.RowsLeftOut is { } count
            ? new ReportTable(table.Name, table.Title, [.. table.Columns, new NumberColumn(RowsLeftOutName, new Cells<double?>(table.RowCount, _ => count))])
            : table;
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
}
