using Cliquet.Valuation;

namespace Cliquet.Reports;

/// <summary>One path as tables: the constants, the steps, what the series mean, and the results on that path.</summary>
internal static class ExplanationReport
{
    public static Report Of(string title, Explanation explanation)
    {
        ExplainedSeries[] series = [.. explanation.Market, .. explanation.Series];
        int count = series.Length > 0 ? series[0].Values.Length : 0;
        Column[] keys = StepColumns.For(0, count, explanation.StepsPerYear, withTime: true, [.. series.Select(one => one.Name)]);
        var steps = new ReportTable("steps", "Step by step", [.. keys, .. series.Select(one => new NumberColumn(one.Name, one.Values))])
        {
            KeyColumns = keys.Length,
            MayBeAbridged = true,
        };

        ExplainedSeries[] described = [.. series.Where(one => one.Description is not null)];
        ReportTable[] tables =
        [
            Numbers("constants", "Constants", explanation.Constants),
            steps,
            new("series", "Series", [new TextColumn("name", [.. described.Select(one => one.Name)]), Descriptions(described.Select(one => one.Description))]),
            Numbers("path_results", "Results on this path alone", explanation.Results),
        ];
        return new Report($"{title}: path {Wording.Count(explanation.Path)}") { Tables = tables, MainTable = steps };
    }

    private static ReportTable Numbers(string name, string title, IReadOnlyList<ExplainedNumber> numbers) => new(name, title,
    [
        new TextColumn("name", [.. numbers.Select(number => number.Name)]),
        new NumberColumn("value", [.. numbers.Select(number => (double?)number.Value)]) { IsMixed = true },
        Descriptions(numbers.Select(number => number.Description)),
    ]);

    private static TextColumn Descriptions(IEnumerable<string?> descriptions) => new("description", [.. descriptions]) { Heading = "" };
}
