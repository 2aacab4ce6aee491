using System.Globalization;
using Cliquet.Reports.Charts;
using Cliquet.Valuation;

namespace Cliquet.Reports.Html;

/// <summary>The parts of a page that a report and the workbench share.</summary>
internal static class HtmlSections
{
    private const int MostRowsOpen = 100;

    // More would push the charts off the first page. The first note stays: it says how much of a portfolio was valued.
    private const int MostNotesOnTop = 6;

    /// <summary>The headlines, the results and the notes.</summary>
    public static Markup Answer(Report report)
    {
        IEnumerable<Headline> headlines = report.Headlines ?? Headline.Among(report.Results, report.Run.Product?.Graph);
        IEnumerable<Markup> cards = headlines.Select(each => Markup.Of(
            $"<div><dt>{each.Label}</dt><dd><strong>{each.Text}</strong> <span>{each.Remark}</span></dd></div>"));
        IEnumerable<string> notes = report.Notes.Count > MostNotesOnTop
            ? [report.Notes[0], $"All {Wording.Count(report.Notes.Count)} notes follow the charts."]
            : report.Notes;
        return $"""
            <section class="answer{(report.HasFailed ? " has-failed" : "")}" aria-label="The answer">
            <dl class="headlines">{cards}</dl>
            {Results(report.Results)}
            {Notes(report.Run.SamplingNotes().Concat(notes))}
            </section>

            """;
    }

    public static Markup Charts(IEnumerable<ChartGroup> groups) =>
        $"{groups.Where(group => group.Charts.Count > 0 || group.Introduction is not null).Select(Group)}";

    /// <summary>
    /// Notes that were too many for the top, and the report's own tables. Long ones are folded, unless there are no charts to read in
    /// their place.
    /// </summary>
    public static Markup Tables(Report report)
    {
        Markup Section(ReportTable table)
        {
            string heading = table.Title.Length > 0 ? table.Title : "The numbers";
            return table.RowCount > MostRowsOpen && report.Charts.Any(group => group.Charts.Count > 0)
                ? Folded(heading, $"{Wording.Count(table.RowCount)} rows", HtmlTable.Of(table, heading))
                : Markup.Of($"<section><h2>{heading}</h2>\n{HtmlTable.Of(table, heading)}</section>\n");
        }

        Markup? notes = report.Notes.Count > MostNotesOnTop ? Markup.Of($"<section><h2>Notes</h2>{Notes(report.Notes)}</section>\n") : null;
        return $"{notes}{report.TablesForReader().Select(Section)}";
    }

    /// <summary>A message, with what it puts in backticks as code.</summary>
    private static Markup Prose(string text) => text.Split('`') is var parts && parts.Length % 2 == 1
        ? Markup.Of($"{parts.Select((part, i) => i % 2 == 1 ? Markup.Of($"<code>{part}</code>") : Markup.Of($"{part}"))}")
        : Markup.Of($"{text}");

    private static Markup Notes(IEnumerable<string> notes) => $"<ul class=\"notes\">{notes.Select(note => Markup.Of($"<li>{Prose(note)}</li>"))}</ul>";

    private static Markup Folded(string heading, string size, Markup content) =>
        $"<details class=\"folded\" data-key=\"{heading}\"><summary><h2>{heading}</h2> <span>{size}</span></summary>\n{content}</details>\n";

    private static Markup Results(IReadOnlyList<Figure> results)
    {
        if (results.Count == 0)
        {
            return Markup.Empty;
        }

        (string Estimate, string Error)[] pairs = [.. results.Select(figure => Rounding.Pair(figure.Estimate))];
        Markup[] estimates = HtmlTable.Numbers([.. pairs.Select(pair => pair.Estimate)]);
        Markup Row(Figure figure, int i)
        {
            string label = Labels.Capitalised(figure.Description) ?? figure.Name;
            return $"""
                <tr class="{(label.StartsWith('=') ? "total" : "")}" data-result="{figure.Name}"><th scope="row">{label}</th>
                <td class="name"><code>{figure.Name}</code></td>{estimates[i]}{HtmlTable.Error(pairs[i].Error)}</tr>
                """;
        }

        return $"""
            <table class="results">
            <thead><tr><th scope="col">Result</th><th scope="col" class="name">Name</th><th scope="col" class="n">Estimate</th><td></td></tr></thead>
            <tbody>{results.Select(Row)}</tbody>
            </table>
            """;
    }

    private static Markup Group(ChartGroup group)
    {
        Markup? introduction = group.Introduction is { } text ? Markup.Of($"<p class=\"aside\">{Prose(text)}</p>") : null;

        // A chart that would stand alone in its row takes all of it.
        List<Markup> figures = [];
        bool startsRow = true;
        foreach ((int i, Chart chart) in group.Charts.Index())
        {
            bool isWide = chart.IsWide || (startsRow && (i + 1 == group.Charts.Count || group.Charts[i + 1].IsWide));
            figures.Add(Figure(chart, string.Create(CultureInfo.InvariantCulture, $"{group.Heading} {i}"), isWide));
            startsRow = isWide || !startsRow;
        }

        Markup content = $"{introduction}<div class=\"figures\">{figures}</div>";
        return group.IsFolded
            ? Folded(group.Heading, group.Charts.Count == 1 ? "1 chart" : $"{Wording.Count(group.Charts.Count)} charts", content)
            : Markup.Of($"<section><h2>{group.Heading}</h2>\n{content}</section>\n");
    }

    private static Markup Figure(Chart chart, string key, bool isWide) => $"""
        <figure class="{(isWide ? "wide" : "")}" data-key="{key}" data-chart="{DrawingJson.Of(chart.Drawing)}">
        <figcaption><h3>{chart.Title}</h3>{(chart.Caption is null ? null : Markup.Of($"<p class=\"aside\">{chart.Caption}</p>"))}</figcaption>
        <div class="plot" role="img" aria-label="Chart: {chart.Title}. Its numbers follow."></div>
        <details data-key="{key} numbers"><summary>Numbers</summary>{HtmlTable.Of(chart.Numbers, chart.Title)}</details>
        </figure>

        """;
}
