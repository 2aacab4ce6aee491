using Cliquet.Analysis;

namespace Cliquet.Reports.Charts;

/// <summary>The charts of a sample of paths: the payoff's distribution, cash flows by year and a fan for each series.</summary>
internal static class PathCharts
{
    private const int FansShown = 6;

    public static ChartGroup[] Of(PathProfile profile, MoneyUnits units)
    {
        string sample = Describe(profile.Paths);
        Plot[] fans = [.. profile.Series.Select(series => Fan(series, units))];
        IEnumerable<Plot> flows = profile.CashFlows.Where(flow => flow.Means.Count(mean => mean != 0) > 1)
            .Select(flow => CashFlows(Labels.Of(flow.Name, flow.Description), flow.Years, flow.Means, flow.Quantiles));
        Plot[] payments = [.. Distribution(profile.Payoff), .. flows];
        return
        [
            new("Payments", payments) { Introduction = payments.Length > 0 ? sample : null },
            new("The contract over time", [.. fans.Take(FansShown)]) { Introduction = fans.Length > 0 && payments.Length == 0 ? sample : null },
            new("Further series", [.. fans.Skip(FansShown)]) { IsFolded = true },
        ];
    }

    public static string Describe(long paths) => paths > 1
        ? $"On {Wording.Count(paths)} paths under the pricing measure, with no surrender by choice. They give prices and are no forecast."
        : "Nothing here is random.";

    /// <summary>A histogram, unless all paths give the same.</summary>
    public static Plot[] Distribution(Payoff? payoff)
    {
        if (payoff is not { Sorted: [var lowest, .., var highest] sorted } || IsSame(lowest, highest))
        {
            return [];
        }

        var amount = new Scale(payoff.Year is { } year ? $"Paid in year {Wording.Number(year)}" : "Present value", Scale.Currency);
        string At(double probability) => amount.Spell(Spread.Quantile(sorted, probability));
        double mean = Sample.Mean(sorted);
        Plot histogram =
            Plot.Histogram(payoff.Year is null ? "Distribution of the payments' present value" : "Distribution of the payoff", amount, sorted);
        return
        [
            histogram with
            {
                Marks = [new Mark(mean, $"Mean {amount.Spell(mean)}")],
                Caption = $"The median is {At(0.5)}, and nine paths in ten lie from {At(0.05)} to {At(0.95)}.",
            },
        ];
    }

    /// <summary>The expected payments as bars. The quantiles are by position in <see cref="Spread.Probabilities"/>, then year.</summary>
    public static Plot CashFlows(string label, double[] years, double[] means, IReadOnlyList<IReadOnlyList<double>> quantiles)
    {
        int from = means[0] == 0 ? 1 : 0;
        Trace bars = Trace.Of("Expected", TraceKind.Bars, means[from..]);
        Trace[] traces = quantiles[0].SequenceEqual(quantiles[^1])
            ? [bars]
            : [Trace.Band("5% to 95%", quantiles[0].Skip(from), quantiles[^1].Skip(from)), bars];
        return new Plot($"Cash flows by year: {label}", Scale.Years, new Scale("Not discounted", Scale.Currency), years[from..], traces);
    }

    /// <summary>The bands that hold half and nine tenths of the paths, with the median and the mean.</summary>
    public static Trace[] FanOf(double[] means, double[][] quantiles) =>
        means.Index().All(mean => quantiles.All(each => IsSame(each[mean.Index], mean.Item)))
        ? [Trace.Of("On every path", TraceKind.Line, means)]
        :
        [
            Trace.Band("5% to 95%", quantiles[0], quantiles[4]),
            Trace.Band("25% to 75%", quantiles[1], quantiles[3]),
            Trace.Of("Median", TraceKind.Line, quantiles[2]),
            Trace.Of("Mean", TraceKind.Reference, means),
        ];

    private static bool IsSame(double a, double b) => Math.Abs(a - b) <= 1e-9 * Math.Abs(b);

    private static Plot Fan(Spread series, MoneyUnits units)
    {
        Scale scale = Labels.ScaleOf(series.Name, units.PowerOf(series.Formula), series.Quantiles.Max(quantile => quantile.Max(Math.Abs)));
        return new Plot(Labels.Of(series.Name, series.Description), Scale.Years, scale, series.Years, FanOf(series.Means, series.Quantiles));
    }
}
