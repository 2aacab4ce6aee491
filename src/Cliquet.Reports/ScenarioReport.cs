using Cliquet.Analysis;
using Cliquet.Markets;

namespace Cliquet.Reports;

/// <summary>The tests of a scenario set.</summary>
internal static class ScenarioReport
{
    /// <summary>Every check, in one table, for programs.</summary>
    public static Report Full(ScenarioSet set, ScenarioVerdict verdict) => Frame(set, verdict) with
    {
        Tables =
        [
            new ReportTable("checks", "Checks",
            [
                new TextColumn("check", [.. verdict.Checks.Select(check => check.Kind.ToString().ToLowerInvariant())]),
                .. Columns(verdict.Checks, isPercent: false, decimals: 5),
            ]) { KeyColumns = 3 },
        ],
    };

    /// <summary>A table for each kind of check, at a few dates and at each subject's worst, for a reader.</summary>
    public static Report Summary(ScenarioSet set, ScenarioVerdict verdict)
    {
        ReportTable[] tables = [.. verdict.Checks.GroupBy(check => check.Kind).Select(kind => new ReportTable(
            kind.Key.ToString().ToLowerInvariant(),
            kind.Key switch
            {
                ScenarioCheckKind.Martingale => "Martingale tests: mean discounted value over today's price",
                ScenarioCheckKind.Drift => "Mean return a year above the short rate",
                ScenarioCheckKind.Volatility => "Implied volatilities at the money: lognormal for indices, normal for zero rates",
                _ => "Correlations from step to step",
            },
            Columns(
                [.. kind.GroupBy(check => check.Subject).SelectMany(Excerpt)],
                isPercent: kind.Key is ScenarioCheckKind.Drift or ScenarioCheckKind.Volatility,
                decimals: kind.Key == ScenarioCheckKind.Martingale ? 4 : 3)) { KeyColumns = 2 })];
        Report report = Frame(set, verdict);
        string[] leftOut = tables.Sum(table => table.RowCount) < verdict.Checks.Count
            ? ["A few dates and the worst are shown. `--format csv` or `json` gives all."]
            : [];
        return report with { Tables = tables, Notes = [.. leftOut, .. report.Notes] };
    }

    private static Report Frame(ScenarioSet set, ScenarioVerdict verdict)
    {
        int made = verdict.Checks.Count(check => check.Expected is not null);
        ScenarioCheck[] failed = [.. verdict.Checks.Where(check => check.Failed)];
        string outcome = failed.Length == 0
            ? $"Passed: in all {Wording.Count(made)} checks the expected value lies in the band. The bands allow for their number."
            : $"FAILED: {Wording.Count(failed.Length)} of {Wording.Count(made)} checks, "
                + $"of {Wording.List(failed.Select(check => check.Subject).Distinct(), "and")}.";
        return new Report($"Tests of {set.Name}: {Wording.Count(set.Count)} scenarios, {set.Times[^1]:G6} years, {Wording.Count(set.Steps)} steps")
        {
            Notes = [.. verdict.Notes, outcome],
            HasFailed = !verdict.Passed,
        };
    }

    private static IEnumerable<ScenarioCheck> Excerpt(IEnumerable<ScenarioCheck> dates)
    {
        ScenarioCheck[] all = [.. dates];
        ScenarioCheck? worst =
            all.Where(check => check.Expected is not null).MaxBy(check => Math.Abs(check.Estimate - check.Expected!.Value) / check.Margin);
        return all.Where(check => check == worst || check == all[^1] || Math.Round(check.Years, 5) is 1 or 5 or 10 or 20 or 30);
    }

    private static Column[] Columns(IReadOnlyList<ScenarioCheck> checks, bool isPercent, int decimals)
    {
        NumberColumn Numbers(string name, Func<ScenarioCheck, double?> cell) =>
            new(name, [.. checks.Select(cell)]) { IsPercent = isPercent, Decimals = decimals };
        return
        [
            new TextColumn("subject", [.. checks.Select(check => check.Subject)]),
            new NumberColumn("years", [.. checks.Select(check => (double?)check.Years)])
            {
                Decimals = checks.All(check => double.IsInteger(check.Years)) ? 0 : 2,
            },
            Numbers("estimate", check => check.Estimate),
            Numbers("standard_error", check => check.StandardError),
            Numbers("lower", check => check.Estimate - check.Margin),
            Numbers("upper", check => check.Estimate + check.Margin),
            Numbers("expected", check => check.Expected),
            new TextColumn("verdict", [.. checks.Select(check => check.Expected is null ? null : check.Failed ? "FAIL" : "pass")]),
        ];
    }
}
