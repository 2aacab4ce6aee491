using System.Collections.Immutable;
using System.Globalization;
using Cliquet.Analysis;
using Cliquet.Language;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Reports.Charts;

/// <summary>The charts of a book of policies, in which amounts are totals.</summary>
internal static class PortfolioCharts
{
    private const int MostPaths = 2048;
    private const int MostCashFlows = 5;
    private const int MostGroups = 20;

    /// <summary>The largest groups by <c>value</c>, or by the first result if there is none of that name.</summary>
    public static Chart[] ByGroup(ValuationJob job, ValuationResult result)
    {
        if (job.Portfolio?.Groups is not { } groups || result.Portfolio?.ByGroup.MinBy(each => each.Name != ProductGraph.ValueName) is not { } lead)
        {
            return [];
        }

        (int Index, double Item)[] shown =
            [.. lead.Values.Index().Where(group => !double.IsNaN(group.Item)).OrderByDescending(group => Math.Abs(group.Item)).Take(MostGroups)];
        Scale scale = Labels.ScaleOf(lead.Name, job.Product.Graph, shown.Select(group => Math.Abs(group.Item)).FirstOrDefault());
        ImmutableArray<GroupKey> keys = job.Portfolio.Origin?.GroupKeys ?? [];
        string Spell(string text, int key) => key < keys.Length && keys[key].IsPercent && text.Length > 0
            ? Wording.Percent(double.Parse(text, CultureInfo.InvariantCulture))
            : text;
        string[] labels = [.. shown.Select(group => string.Join(", ", groups.Options[group.Index].Select(Spell)))];
        string subject = keys.IsEmpty ? "group" : string.Join(", ", keys.Select(key => key.Name));
        BarSide values = new(lead.Name, [.. shown.Select(group => (double?)group.Item)]);
        var chart = new BarChart($"{lead.Name} by {subject}", subject, scale, labels, [values])
        {
            Caption = lead.Values.Length > MostGroups ? $"The {MostGroups} largest of {Wording.Count(lead.Values.Length)} groups." : null,
            IsWide = true,
        };
        return shown.Length > 1 ? [chart] : [];
    }

    /// <summary>Values the book again on a sample of its paths, keeping what each gives.</summary>
    public static ChartGroup[] OfPaths(ValuationJob job, Func<ValuationJob, ValuationResult> value)
    {
        ValuationResult result = value(job with
        {
            Portfolio = job.Portfolio! with { Detail = PortfolioDetail.ByScenario | PortfolioDetail.CashFlows },
            Simulation = job.Simulation with { Tolerance = null, Paths = Math.Min(job.Simulation.Paths ?? MostPaths, MostPaths) },
            Greeks = false,
            Surrender = null,
            Customer = null,
        });
        PortfolioResult book = result.Portfolio!;
        Breakdown? total = book.ByScenario.FirstOrDefault(each => each.Name == ProductGraph.ValueName);
        Plot Flows(CashFlows flows) => PathCharts.CashFlows(
            result.Figures.FirstOrDefault(figure => figure.Name == flows.Name) is { } figure ? Labels.Of(figure) : flows.Name,
            [.. flows.Expected.Select((_, year) => (double)year)],
            [.. flows.Expected.Select(year => year.Value)],
            [.. flows.Quantiles.Select(quantile => quantile.ToArray())]);
        Plot[] charts =
        [
            .. PathCharts.Distribution(total is null ? null : new Payoff([.. total.Values.Order()], null)),
            .. book.CashFlows.Where(flows => flows.Expected.Any(year => year.Value != 0)).OrderBy(flows => flows.Name != ProductGraph.ValueName)
                .Take(MostCashFlows).Select(Flows),
        ];
        return [new("Payments of the whole book", charts) { Introduction = charts.Length > 0 ? PathCharts.Describe(result.Paths) : null }];
    }
}
