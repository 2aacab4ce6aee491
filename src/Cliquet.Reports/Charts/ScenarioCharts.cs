using System.Collections.Immutable;
using Cliquet.Analysis;
using Cliquet.Language;
using Cliquet.Markets;

namespace Cliquet.Reports.Charts;

/// <summary>A scenario set's verdict, its martingale and volatility bands, and a fan for each variable.</summary>
internal static class ScenarioCharts
{
    private const int MostDates = 120;
    private const int MostScenarios = 10_000;
    private const int MostCharts = 12;

    public static Report AddTo(Report report, ScenarioSet set, ScenarioVerdict verdict)
    {
        int made = verdict.Checks.Count(check => check.Expected is not null);
        string sample = set.Count > MostScenarios ? $"the first {Wording.Count(MostScenarios)}" : "all";
        return report with
        {
            Headlines =
            [
                new("Verdict", verdict.Passed ? "Passed" : "Failed"),
                new("Checks passed", Wording.Count(made - verdict.Checks.Count(check => check.Failed)), $"of {Wording.Count(made)}"),
                new("Scenarios", Wording.Count(set.Count)),
            ],
            Charts =
            [
                new("Martingale tests", Bands(verdict, ScenarioCheckKind.Martingale, new Scale("Mean over price today", "ratio")))
                {
                    Introduction =
                        "The mean discounted value of an asset must be its price today. A check fails where the dashed line leaves the band.",
                },
                new("Implied volatilities", Bands(verdict, ScenarioCheckKind.Volatility, Scale.Percent("Volatility"))),
                new("The scenarios", [.. Fans(set).Take(MostCharts)]) { Introduction = $"Quantiles over {sample} scenarios." },
            ],
        };
    }

    private static Plot[] Bands(ScenarioVerdict verdict, ScenarioCheckKind kind, Scale scale)
    {
        Plot Band(ScenarioCheck[] checks)
        {
            Trace[] traces =
            [
                Trace.Band("Band", checks.Select(check => check.Estimate - check.Margin), checks.Select(check => check.Estimate + check.Margin)),
                Trace.Of("Estimate", TraceKind.Line, checks.Select(check => check.Estimate)),
                new("Expected", TraceKind.Reference, [.. checks.Select(check => check.Expected)]),
                new("Failed", TraceKind.Points, [.. checks.Select(check => check.Failed ? check.Estimate : (double?)null)]) { Colour = Trace.Red },
            ];
            Trace[] drawn = [.. traces.Where(trace => trace.Values.Any(value => value is not null))];
            return new Plot(checks[0].Subject, Scale.Years, scale, [.. checks.Select(check => check.Years)], drawn);
        }

        return [.. verdict.Checks.Where(check => check.Kind == kind).GroupBy(check => check.Subject)
            .OrderByDescending(subject => subject.Any(check => check.Failed)).Take(MostCharts).Select(subject => Band([.. subject]))];
    }

    private static IEnumerable<Plot> Fans(ScenarioSet set)
    {
        int stride = (set.Steps + MostDates - 1) / MostDates;
        Plot Fan(string title, Scale scale, ImmutableArray<double> variable)
        {
            int[] steps = [.. Enumerable.Range(0, set.Steps + 1)
                .Where(step => (step % stride == 0 || step == set.Steps) && !double.IsNaN(set.At(variable, step)[0]))];
            double[][] samples = Array.ConvertAll(steps, step => set.At(variable, step)[..Math.Min(set.Count, MostScenarios)].ToArray());
            var spread = Spread.Of(new Result(title, null, null, 0), [.. steps.Select(step => set.Times[step])], samples);
            return new Plot(title, Scale.Years, scale, spread.Years, PathCharts.FanOf(spread.Means, spread.Quantiles));
        }

        return set.Indices.Select(index => Fan(index.Key, new Scale("Index", "start = 1"), index.Value))
            .Append(Fan("discount", new Scale("Discount factor", "start = 1"), set.Discount))
            .Concat(set.ZeroRates.Select(rates => Fan(ScenarioSet.ZeroRateName(rates.Key), Scale.Percent("Zero rate"), rates.Value)));
    }
}
