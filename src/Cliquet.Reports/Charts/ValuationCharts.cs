using Cliquet.Analysis;
using Cliquet.Analysis.Designs;
using Cliquet.Valuation;
using Cliquet.Valuation.Surrender;

namespace Cliquet.Reports.Charts;

/// <summary>The charts of one valuation, for any product. Each method gives groups, which may be empty.</summary>
internal sealed class ValuationCharts(Valuer valuer, ValuationJob job, CancellationToken cancellation)
{
    private const int MostByStep = 12;
    private const int MostBars = 80;
    private const string SurrenderShare = SurrenderValuation.SharesName;

    public ChartGroup[] All(ValuationResult result) => [.. OfResults(result), .. OfPaths(), .. OfAccuracy(result)];

    /// <summary>Those that need no further simulation.</summary>
    public ChartGroup[] OfResults(ValuationResult result)
    {
        IEnumerable<Waterfall> waterfalls = Bridges.Among(result.Figures, job.Product.ResultNames).Select(WaterfallOf);
        IEnumerable<Plot> byStep = result.ByStep
            .Where(figure => figure.Estimates.Any(estimate => estimate.Value != 0))
            .OrderBy(figure => figure.Name != SurrenderShare)
            .Take(MostByStep)
            .Select(figure => ByStep(figure, result.StepsPerYear));
        return [new("What the value is made of", [.. waterfalls, .. PortfolioCharts.ByGroup(job, result)]), new("Results over time", [.. byStep])];
    }

    /// <summary>Fans, cash flows and the payoff, from a sample of the paths.</summary>
    public ChartGroup[] OfPaths() => Attempt("Paths", () => job.Portfolio is null
        ? PathCharts.Of(new PathProfiler(valuer.EngineFor(cancellation), job).Run(), new MoneyUnits(job.Product.Graph))
        : PortfolioCharts.OfPaths(job, detailed => valuer.Value(detailed, cancellation)));

    /// <summary>Values the job again on fewer paths.</summary>
    public ChartGroup[] OfAccuracy(ValuationResult result) => Attempt("Accuracy", () =>
        Convergence.Of(job, result, fewer => valuer.Value(fewer, cancellation)) is { } convergence ? [new("Accuracy", ChartsOf(convergence))] : []);

    // A formula may fail where no result needs it, and an equation on fewer paths. That must not cost the report.
    private static ChartGroup[] Attempt(string heading, Func<ChartGroup[]> draw)
    {
        try
        {
            return draw();
        }
        catch (Exception fault) when (fault is InputException or ValuationException)
        {
            return [new ChartGroup(heading, []) { Introduction = $"These charts are left out: {DesignSpace.CauseOf(fault)}" }];
        }
    }

    private static Waterfall WaterfallOf(WaterfallStep[] steps) =>
        new($"{steps[0].Label} → {steps[^1].Label}", new Scale("Value today", Scale.Currency), steps) { IsWide = true };

    private Chart[] ChartsOf(Convergence convergence)
    {
        (Figure figure, IReadOnlyList<(long Paths, Estimate Estimate)> points) = convergence;
        var paths = new Scale("Number of paths") { IsLogarithmic = true };
        double[] counts = [.. points.Select(point => (double)point.Paths)];
        Scale scale = ScaleOf(figure.Name, Math.Abs(figure.Estimate.Value));
        double firstError = points[0].Estimate.StandardError;
        Trace[] errors =
        [
            new("Standard error", TraceKind.Line,
                [.. points.Select(point => point.Estimate.StandardError is > 0 and var error ? error : (double?)null)]),
            new("At the rate of 1/√paths", TraceKind.Reference,
                [.. counts.Select(count => firstError > 0 ? firstError * Math.Sqrt(counts[0] / count) : (double?)null)]),
        ];
        return
        [
            new Plot($"Convergence of {figure.Name}", paths, scale, counts, Trace.WithErrors("Estimate", [.. points.Select(point => point.Estimate)])),
            new Plot("Its standard error", paths, scale with { Name = "Standard error", IsLogarithmic = true }, counts, errors),
        ];
    }

    private Plot ByStep(FigureByStep figure, double stepsPerYear)
    {
        double[] years = [.. figure.Estimates.Select((_, i) => (figure.FirstStep + i) / stepsPerYear)];
        double[] values = [.. figure.Estimates.Select(estimate => estimate.Value)];
        if (figure.Name == SurrenderShare && !job.Product.ResultNames.Contains(SurrenderShare))
        {
            IGrouping<double, double>[] byYear = [.. years.Zip(values).GroupBy(step => Math.Ceiling(step.First - 1e-9), step => step.Second)];
            Trace bars = Trace.Of("Share who surrender", TraceKind.Bars, byYear.Select(year => year.Sum()));
            var share = Scale.Percent("Share of holders");
            return new Plot("Surrender by year", Scale.Years, share, [.. byYear.Select(year => year.Key)], [bars])
            {
                Caption = $"Under the pricing measure. {share.Spell(values.Sum())} surrender in all.",
            };
        }

        string label = Labels.Of(figure.Name, figure.Description);
        bool isFlow = values.Length <= MostBars && values.Min() < 0 && values.Max() > 0;
        Trace[] traces = isFlow ? [Trace.Of(figure.Name, TraceKind.Bars, values)] : Trace.WithErrors(figure.Name, [.. figure.Estimates]);
        return new Plot(label, Scale.Years, ScaleOf(figure.Name, values.Max(Math.Abs)), years, traces);
    }

    private Scale ScaleOf(string name, double largest) => Labels.ScaleOf(name, job.Product.Graph, largest);
}
