using Cliquet.Analysis.Designs;
using Cliquet.Valuation;

namespace Cliquet.Reports;

/// <summary>A sweep as a table with a row for each point: the keys, the results that are single numbers, and why a point has none.</summary>
internal static class SweepReport
{
    public const string TableName = "sweep";

    public static Report Of(string title, Sweep sweep, IReadOnlyList<SweepPoint> points)
    {
        ValuationResult[] valued = [.. points.Select(point => point.Result).OfType<ValuationResult>()];
        string[] names = [.. valued.SelectMany(result => result.Names).Distinct()];
        int unvalued = points.Count - valued.Length;

        // A product's own names win.
        string problem = names.Contains("problem") ? "point.problem" : "problem";
        Column[] columns =
        [
            .. sweep.Axes.Select(axis =>
                new NumberColumn(axis.Key.Path, [.. points.Select(point => (double?)point.Design[axis.Key])]) { IsPercent = axis.Key.IsPercent }),
            .. names.Select(name =>
                new EstimateColumn(name, [.. points.Select(point => point.Result?.Figures.FirstOrDefault(figure => figure.Name == name)?.Estimate)])),
            new TextColumn(problem, [.. points.Select(point => point.Problem)]) { Heading = unvalued > 0 ? null : "" },
        ];

        // A note that holds only at some points, such as one with a figure in it, would mislead here.
        IEnumerable<string> common = valued.Take(1).SelectMany(first => first.Notes)
            .Where(note => Array.TrueForAll(valued, result => result.Notes.Contains(note)));
        string heading = sweep.Fairness is { } fairness ? $"The {Fairness.SolutionName} is the {fairness.Key.Path} at which {fairness.Target}" : "";
        string missing = $"Points without results: {Wording.Count(unvalued)} of {Wording.Count(points.Count)}. The column `{problem}` says why.";
        return new Report(title)
        {
            Tables = [new ReportTable(TableName, heading, columns) { KeyColumns = sweep.Axes.Count }],
            Notes = unvalued == 0 ? [.. common] : [.. common, missing],
            HasFailed = valued.Length == 0,
        };
    }
}
