using Cliquet.Reports;
using Cliquet.Reports.Charts;

namespace Cliquet.Cli.Verification;

/// <summary>How far each figure lies from its reference, with a chart for each paper.</summary>
internal static class VerificationCharts
{
    public static Headline[] Headlines(IReadOnlyList<Comparison> all)
    {
        int met = all.Count(each => !each.IsMiss);
        return [new("Verdict", met == all.Count ? "Passed" : "Failed"), new("Figures within tolerance", Wording.Count(met), $"of {Wording.Count(all.Count)}")];
    }

    public static ChartGroup[] Of(IReadOnlyList<Comparison> all) =>
    [
        new("Distance from the reference", [.. all.GroupBy(each => each.Paper).Select(paper => Distances(paper.Key, [.. paper]))])
        {
            Introduction = "Cliquet's figure less the reference, over the tolerance, in the order of the tables below. A figure passes inside the band.",
        },
    ];

    private static Plot Distances(Paper paper, Comparison[] figures)
    {
        static double Distance(Comparison each) =>
            each.Figure.Tolerance > 0 ? (each.Found.Value - each.Figure.Reference) / each.Figure.Tolerance : each.IsMiss ? 2 : 0;
        Trace Points(string name, bool areMisses) =>
            new(name, TraceKind.Points, [.. figures.Select(each => each.IsMiss == areMisses ? Distance(each) : (double?)null)]);

        Trace[] traces =
        [
            Trace.Band("Tolerance", figures.Select(_ => -1.0), figures.Select(_ => 1.0)),
            Points("Met", areMisses: false),
            .. figures.Any(each => each.IsMiss) ? [Points("Missed", areMisses: true) with { Colour = Trace.Red }] : Array.Empty<Trace>(),
        ];
        return new Plot(paper.Name, new Scale("Figure number"), new Scale("Distance", "tolerances"), [.. figures.Select((_, i) => i + 1.0)], traces)
        {
            Caption = paper.Citation,
        };
    }
}
