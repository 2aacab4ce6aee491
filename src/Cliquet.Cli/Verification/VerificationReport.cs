using System.Globalization;
using Cliquet.Reports;
using Cliquet.Valuation;

namespace Cliquet.Cli.Verification;

/// <summary>A paper's figure beside Cliquet's.</summary>
internal sealed record Comparison(Paper Paper, PaperFigure Figure, Estimate Found)
{
    public bool IsMiss => !Figure.IsMetBy(Found.Value);
}

/// <summary>What <c>verify</c> prints: for a reader a table for each of the papers' tables, for a program one table of all figures.</summary>
internal static class VerificationReport
{
    public static Report Of(IReadOnlyList<Comparison> all, bool isForReader)
    {
        Comparison[] misses = [.. all.Where(each => each.IsMiss)];
        Paper[] papers = [.. all.Select(each => each.Paper).Distinct()];
        ReportTable figures = AllFigures(all);
        return new Report("The papers' figures, recomputed")
        {
            Results =
            [
                new Figure("compared", "Figures compared with their reference", new Estimate(all.Count, 0)),
                new Figure("missed", "Outside the tolerance", new Estimate(misses.Length, 0)),
            ],
            Tables = isForReader ? [.. all.GroupBy(each => (each.Paper, each.Figure.Table)).Select(group => OneTable([.. group]))] : [figures],
            MainTable = figures,
            Notes =
            [
                .. papers.SelectMany(paper => paper.Remarks.Select((remark, i) => $"[{paper.Name} {i + 1}] {remark}")
                    .Prepend($"{paper.Name}: {paper.Citation}")),
                .. misses.Select(miss => $"MISS: {miss.Paper.Name}, {miss.Figure.Table}; {miss.Figure.Row}; {miss.Figure.Column}."),
                misses.Length == 0
                    ? $"All {Wording.Count(all.Count)} figures are within the tolerance of their reference, "
                        + "which was computed independently of Cliquet."
                    : $"{Wording.Count(misses.Length)} of {Wording.Count(all.Count)} figures miss their reference.",
            ],
            HasFailed = misses.Length > 0,
        };
    }

    private static ReportTable OneTable(Comparison[] rows)
    {
        (Paper paper, PaperFigure first, _) = rows[0];
        Column[] columns =
        [
            new TextColumn("case", [.. rows.Select((each, i) => i > 0 && rows[i - 1].Figure.Row == each.Figure.Row ? null : each.Figure.Row)]),
            new TextColumn("figure", [.. rows.Select(each => each.Figure.Column)]),
            .. Numbers(rows),
            new TextColumn(
                "remark", [.. rows.Select(each => $"{(each.IsMiss ? "MISS " : "")}{(each.Figure.Remark is { } number ? $"[{number}]" : "")}")]),
        ];
        return new ReportTable($"{paper.Name}: {first.Table}", $"{paper.Name}: {first.Table}", columns) { KeyColumns = columns.Length };
    }

    private static ReportTable AllFigures(IReadOnlyList<Comparison> rows)
    {
        TextColumn Text(string name, Func<Comparison, string?> cell) => new(name, [.. rows.Select(cell)]);
        return new ReportTable("figures", "Figures",
        [
            Text("paper", each => each.Paper.Name),
            Text("table", each => each.Figure.Table),
            Text("case", each => each.Figure.Row),
            Text("figure", each => each.Figure.Column),
            .. Numbers(rows),
            Text("verdict", each => each.IsMiss ? "miss" : "ok"),
            Text("remark", each => each.Figure.Remark is { } number ? each.Paper.Remarks[number - 1] : null),
            Text("result", each => each.Figure.Result),
            Text("method", each => each.Figure.Method),
            Text("settings", each => string.Join(' ', each.Figure.Settings)),
        ]);
    }

    private static Column[] Numbers(IReadOnlyList<Comparison> rows)
    {
        NumberColumn Number(string name, Func<PaperFigure, double?> cell) => new(name, [.. rows.Select(each => cell(each.Figure))]) { IsMixed = true };
        return
        [
            new EstimateColumn("cliquet", [.. rows.Select(each => (Estimate?)each.Found)]),
            Number("printed", figure => figure.Printed.Length == 0 ? null : double.Parse(figure.Printed, CultureInfo.InvariantCulture)),
            Number("reference", figure => figure.Reference),
            Number("tolerance", figure => figure.Tolerance),
        ];
    }
}
