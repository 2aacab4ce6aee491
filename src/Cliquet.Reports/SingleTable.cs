using Cliquet.Valuation;

namespace Cliquet.Reports;

/// <summary>The table that stands for a report in a format with room for only one.</summary>
internal static class SingleTable
{
    public const string RowsLeftOutName = "rows_left_out";

    private const string ErrorSuffix = "_standard_error";

    public static ReportTable Of(Report report)
    {
        ReportTable table = report.MainTable
            ?? (report.Results.Count + report.ByStep.Count == 0 && report.Tables.Count > 0 ? report.Tables[0] : ResultsTable(report));
        if (report.RowsLeftOut is not { } count)
        {
            return table;
        }

        var leftOut = new NumberColumn(FreeName(RowsLeftOutName, NamesIn(table)), new Cells<double?>(table.RowCount, _ => count));
        return new ReportTable(table.Name, table.Title, [.. table.Columns, leftOut]);
    }

    /// <summary>The names of a file's columns, in which an estimate takes two. No two are the same.</summary>
    public static string[] Headings(ReportTable table)
    {
        HashSet<string> taken = NamesIn(table);
        return [.. table.Columns.SelectMany<Column, string>(column =>
            column is EstimateColumn ? [column.Name, FreeName(column.Name + ErrorSuffix, taken)] : [column.Name])];
    }

    private static HashSet<string> NamesIn(ReportTable table) => [.. table.Columns.Select(column => column.Name)];

    // A product's own names win.
    private static string FreeName(string name, HashSet<string> taken) => taken.Add(name) ? name : FreeName(name + "_", taken);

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
