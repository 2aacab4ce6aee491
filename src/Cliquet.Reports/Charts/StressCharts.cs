using Cliquet.Analysis.Stress;
using Cliquet.Language;
using Cliquet.Valuation;

namespace Cliquet.Reports.Charts;

/// <summary>What each shock does to the measured result, and the losses that follow.</summary>
internal static class StressCharts
{
    public static Headline[] Headlines(StressResult stress)
    {
        // The largest loss says the same, where there is one.
        IEnumerable<Headline> worst = Applied(stress).Take(1)
            .Where(shock => !stress.Losses.Any(loss => loss.Amount.Value == shock.Change(stress.Measure)!.Value))
            .Select(shock => Headline.Of($"Largest change, under {shock.Name}", shock.Change(stress.Measure)!.ToEstimate()));
        IEnumerable<Headline> losses = stress.Losses.Where(loss => loss.Amount.Value > 0).OrderByDescending(loss => loss.Amount.Value)
            .Select(loss => Headline.Of($"{loss.Description} (loss)", loss.Amount.ToEstimate()));
        return [Headline.Of($"{stress.Measure} with no shock", stress.Base[stress.Measure]), .. worst.Concat(losses).Take(Headline.Most - 1)];
    }

    public static ChartGroup[] Of(StressResult stress, ProductGraph product)
    {
        ShockOutcome[] shocks = [.. Applied(stress)];
        Scale scale = Labels.ScaleOf(stress.Measure, product, Math.Abs(stress.Base[stress.Measure].Value));
        BarSide changes = new("Change", [.. shocks.Select(shock => (double?)shock.Change(stress.Measure)!.Value)]);
        BarSide losses = new("Loss", [.. stress.Losses.Select(loss => (double?)loss.Amount.Value)]);
        BarChart[] charts =
        [
            new($"Change in {stress.Measure}", "Shock", scale with { Name = "Change" }, [.. shocks.Select(shock => shock.Name)], [changes]),
            new("Losses", "Risk", scale with { Name = "Rise in the liability" }, [.. stress.Losses.Select(loss => loss.Description)], [losses]),
        ];
        return [new("The shocks", [.. charts.Where(chart => chart.Labels.Count > 0).Select(chart => chart with { IsWide = true })])];
    }

    private static IEnumerable<ShockOutcome> Applied(StressResult stress) => stress.Shocks
        .Where(shock => shock.Change(stress.Measure) is not null).OrderByDescending(shock => Math.Abs(shock.Change(stress.Measure)!.Value));
}
