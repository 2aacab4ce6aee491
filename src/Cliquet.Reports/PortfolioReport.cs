using System.Collections.Immutable;
using System.Globalization;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Reports;

/// <summary>A portfolio's results by group, by policy and by scenario, and its cash flows by year.</summary>
internal static class PortfolioReport
{
    public static readonly string[] Views = ["group", "policy", "scenario", "year"];

    /// <summary>Asks the job for what these views need. A single contract has scenarios and years as a portfolio of one.</summary>
    public static ValuationJob Prepare(ValuationJob job, IReadOnlyList<string> views)
    {
        PortfolioDetail detail = views.Aggregate(PortfolioDetail.None, (all, view) => all | view switch
        {
            "group" when job.Portfolio?.Groups is null =>
                throw new InputException("`--by group` needs `portfolio.group_by`, which names the columns to group by."),
            "policy" when job.Portfolio is null => throw new InputException("`--by policy` needs a job with a `portfolio`."),
            "group" => PortfolioDetail.None,
            "policy" => PortfolioDetail.ByPolicy,
            "scenario" => PortfolioDetail.ByScenario,
            "year" => PortfolioDetail.CashFlows,
            _ => throw new InputException($"--by takes {Wording.List(Views)}, but was given {Wording.Quote(view)}.{Wording.DidYouMean(view, Views)}"),
        });
        return detail == PortfolioDetail.None
            ? job
            : job with { Portfolio = (job.Portfolio ?? new Portfolio(1, _ => "the contract")) with { Detail = detail } };
    }

    /// <summary>Adds the views, of which the first becomes the main table, and the groups if there are any.</summary>
    public static Report AddTo(Report report, Portfolio? portfolio, PortfolioResult? result, IReadOnlyList<string> views)
    {
        if (portfolio is null || result is null)
        {
            return report;
        }

        int[] rows = ValuedRows(portfolio, result.Skipped);
        ReportTable[] tables = [.. views.Union(portfolio.Groups is null ? [] : ["group"]).Select(view => view switch
        {
            "group" => ByGroup(portfolio, rows, result.ByGroup),
            "policy" => ByPolicy(portfolio, rows, result.ByPolicy),
            "scenario" => ByScenario(result.ByScenario),
            _ => ByYear(result.CashFlows),
        })];
        if (Array.FindIndex(tables, table => table.RowCount == 0) is >= 0 and var empty)
        {
            throw new InputException(
                $"this job has no results by {views[empty]}. They need present values that all policies get from one simulation, and so no "
                + "solved parameter, conditional value, surrender or result that is not linear.");
        }

        return WithRows(report, portfolio, result.Skipped) with { Tables = [.. report.Tables, .. tables], MainTable = views.Count > 0 ? tables[0] : null };
    }

    /// <summary>Says how many policies were valued, and which rows the product refused.</summary>
    public static Report WithRows(Report report, Portfolio? portfolio, ImmutableArray<SkippedRow> skipped)
    {
        if (portfolio?.Origin is not { } origin)
        {
            return report;
        }

        int[] rows = ValuedRows(portfolio, skipped);
        double policies = portfolio.Counts is { } counts ? rows.Sum(row => counts[row]) : rows.Length;
        int leftOut = origin.RowsLeftOut + skipped.Length;
        string summary = $"Totals of {Rounding.Exact(policies)} {(policies == 1 ? "policy" : "policies")} in {PortfolioOrigin.Rows(rows.Length)}"
            + (portfolio.SkipsInvalid ? $", with {PortfolioOrigin.Rows(leftOut)} left out as invalid." : ".");
        int unlisted = skipped.Length - PortfolioOrigin.MostRowsListed;
        string[] refused = skipped.IsEmpty ? [] :
        [
            $"Left out because the product refuses them: {PortfolioOrigin.Rows(skipped.Length)}.",
            .. skipped.Take(PortfolioOrigin.MostRowsListed).Select(row => $"  {portfolio.Describe(row.Row)}: {row.Cause}"),
            .. unlisted > 0 ? new[] { $"  and {PortfolioOrigin.Rows(unlisted)} more." } : [],
        ];
        return report with { Notes = [summary, .. report.Notes, .. refused], RowsLeftOut = portfolio.SkipsInvalid ? leftOut : null };
    }

    private static int[] ValuedRows(Portfolio portfolio, ImmutableArray<SkippedRow> skipped)
    {
        HashSet<int> refused = [.. skipped.Select(row => row.Row)];
        IEnumerable<int> rows = Enumerable.Range(0, portfolio.Rows);
        return [.. refused.Count == 0 ? rows : rows.Where(row => !refused.Contains(row))];
    }

    private static ReportTable ByGroup(Portfolio portfolio, int[] rows, ImmutableArray<Breakdown> results)
    {
        Choice<ImmutableArray<string>> groups = portfolio.Groups!;
        double[] policies = new double[groups.Options.Length];
        foreach (int row in rows)
        {
            policies[groups.Chosen[row]] += portfolio.Counts?[row] ?? 1;
        }

        Column[] keys = GroupColumns(portfolio, policies.Length, group => group);
        var count = new NumberColumn("count", new Cells<double?>(policies.Length, group => policies[group]));
        return Table("by_group", "By group", keys, [count], results, group => group);
    }

    private static ReportTable ByPolicy(Portfolio portfolio, int[] rows, ImmutableArray<Breakdown> results)
    {
        PortfolioOrigin origin = portfolio.Origin!;
        Column[] labels =
        [
            .. GroupColumns(portfolio, rows.Length, i => portfolio.Groups!.Chosen[rows[i]]),
            .. portfolio.Counts is { } counts ? new[] { new NumberColumn("count", new Cells<double?>(rows.Length, i => counts[rows[i]])) } : [],
        ];
        var id = new TextColumn(origin.HasIds ? "id" : "row", new Cells<string?>(rows.Length, i => origin.IdOf(rows[i])));
        return Table("by_policy", "By policy", [id], labels, results, i => rows[i]);
    }

    private static ReportTable ByScenario(ImmutableArray<Breakdown> results) => Table(
        "by_scenario",
        "By scenario",
        [new NumberColumn("scenario", new Cells<double?>(results.IsEmpty ? 0 : results[0].Values.Length, path => path + 1)) { Decimals = 0 }],
        [],
        results,
        path => path);

    private static ReportTable ByYear(ImmutableArray<CashFlows> results)
    {
        (CashFlows Flows, int Year)[] rows = [.. results.SelectMany(flows => flows.Expected.Select((_, year) => (flows, year)))];
        return new ReportTable("by_year", "Cash flows by year, not discounted",
        [
            new TextColumn("result", [.. rows.Select(row => row.Flows.Name)]),
            new NumberColumn("year", [.. rows.Select(row => (double?)row.Year)]),
            new EstimateColumn("expected", [.. rows.Select(row => (Estimate?)row.Flows.Expected[row.Year])]),
            .. CashFlows.Probabilities.Select((probability, i) => new NumberColumn(
                FormattableString.Invariant($"quantile_{100 * probability:00}"), [.. rows.Select(row => (double?)row.Flows.Quantiles[i][row.Year])])
            {
                Heading = Wording.Percent(probability),
            }),
        ])
        {
            KeyColumns = 2,
        };
    }

    private static Column[] GroupColumns(Portfolio portfolio, int count, Func<int, int> groupOf) =>
    [
        .. (portfolio.Origin?.GroupKeys ?? []).Select(Column (key, k) =>
        {
            string[] texts = [.. portfolio.Groups!.Options.Select(group => group[k])];
            double?[] numbers =
                Array.ConvertAll(texts, text => key.IsNumber && text.Length > 0 ? double.Parse(text, CultureInfo.InvariantCulture) : (double?)null);
            return key.IsNumber
                ? new NumberColumn(key.Name, new Cells<double?>(count, i => numbers[groupOf(i)])) { IsPercent = key.IsPercent }
                : new TextColumn(key.Name, new Cells<string?>(count, i => texts[groupOf(i)]));
        }),
    ];

    private static ReportTable Table(string name, string title, Column[] keys, Column[] labels, ImmutableArray<Breakdown> results, Func<int, int> positionOf)
    {
        int count = keys[0].Count;
        Column ColumnOf(Breakdown result) => result.StandardErrors is { } errors
            ? new EstimateColumn(result.Name, new Cells<Estimate?>(count, i =>
                positionOf(i) is var at && double.IsNaN(result.Values[at]) ? null : new Estimate(result.Values[at], errors[at])))
            : new NumberColumn(result.Name, new Cells<double?>(count, i => result.Values[positionOf(i)] is var value and not double.NaN ? value : null));

        // A product may have a result `premium` beside the column `premium`, and JSON and Parquet need names that differ.
        HashSet<string> taken = [.. results.Select(result => result.Name)];
        Column Renamed(Column column) => taken.Add(column.Name) ? column : Renamed(column with { Name = column.Name + "_in_file" });

        Column[] columns = [.. keys.Concat(labels).Select(Renamed), .. results.Select(ColumnOf)];
        return new ReportTable(name, title, columns) { KeyColumns = keys.Length, MayBeAbridged = true };
    }
}
