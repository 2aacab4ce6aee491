using Cliquet.Analysis.Stress;
using Cliquet.Simulation;
using Cliquet.Valuation;

namespace Cliquet.Reports;

/// <summary>Shocks side by side.</summary>
internal static class StressReport
{
    public static Report Of(string title, StressResult stress)
    {
        Figure measured = stress.Base.Figures.First(figure => figure.Name == stress.Measure);
        Sampled unshocked = stress.Before(stress.Measure);
        Column Estimates(string name, Func<ShockOutcome, Sampled?> of) =>
            new EstimateColumn(name, [.. stress.Shocks.Select(shock => of(shock)?.ToEstimate())]);

        var names = new TextColumn("shock", [.. stress.Shocks.Select(shock => shock.Name)]);
        var rows = new NumberColumn("rows", [.. stress.Shocks.Select(shock => (double?)shock.Rows)]);
        var shocks = new ReportTable("shocks", $"Change in {stress.Measure}",
        [
            names,
            Estimates("shocked", shock => shock.Change(stress.Measure) is { } change ? unshocked + change : null),
            Estimates("change", shock => shock.Change(stress.Measure)),
            .. rows.Cells.Any(count => count is not null) ? new[] { rows } : [],
            new TextColumn("description", [.. stress.Shocks.Select(shock => shock.Description)]),
        ]);
        Column[] others = [.. stress.Base.Names.Where(name => name != stress.Measure).Select(name => Estimates(name, shock => shock.Change(name)))];
        var changes = new ReportTable(
            "changes", "Change in the other results", [names with { Name = stress.Base.Names.Contains("shock") ? "shock name" : "shock" }, .. others]);
        return new Report(title)
        {
            Results =
            [
                measured with { Description = "With no shock" },
                .. stress.Losses.Select(loss => new Figure(loss.Name, loss.Description, loss.Amount.ToEstimate())),
            ],
            Tables = others.Length > 0 ? [shocks, changes] : [shocks],
            MainTable = shocks,
            Notes = [.. stress.Base.Notes, .. stress.Notes],
        };
    }
}
