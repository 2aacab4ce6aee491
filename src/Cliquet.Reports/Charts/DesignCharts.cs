using Cliquet.Analysis.Designs;
using Cliquet.Language;
using Cliquet.Simulation;
using Cliquet.Valuation;

namespace Cliquet.Reports.Charts;

/// <summary>The design that <c>solve</c> or <c>optimize</c> found: its surroundings, and then the charts of its valuation.</summary>
/// <param name="space">What was searched.</param>
/// <param name="found">The varied keys, the solution and the results there.</param>
/// <param name="fairness">Null for an optimum that need not be fair.</param>
/// <param name="optimization">Null for a plain solution.</param>
internal sealed class DesignCharts(DesignSpace space, ValuationResult found, Fairness? fairness, Optimization? optimization = null)
{
    private const int Intervals = 12;

    private readonly ProductGraph product = space.JobAt(Design.AsGiven).Product.Graph;

    private IReadOnlyList<Axis> Axes => optimization?.Axes ?? [];

    private Design Best => Axes.Aggregate(
        fairness is null ? Design.AsGiven : Design.AsGiven.With(fairness.Key, found[Fairness.SolutionName].Value),
        (design, axis) => design.With(axis.Key, found[axis.Key.Path].Value));

    public Headline[] Headlines()
    {
        string Name(DesignKey key) => SweepCharts.ScaleOf(key, product).Name;

        Headline[] keys = [.. Axes.Select(axis => new Headline($"Best {Name(axis.Key)}", axis.Key.Spell(found[axis.Key.Path].Value)))];
        Headline[] solution = fairness is null
            ? []
            : [Headline.Of($"The {Name(fairness.Key)} at which {fairness.Target}", found[Fairness.SolutionName], fairness.Key.IsPercent)];
        IEnumerable<Headline> results = optimization?.Objective is { } objective
            ? [Headline.Of($"{(objective.IsMinimized ? "Lowest" : "Highest")} {objective.Result}", found[objective.Result])]
            : Headline.Among(found.Figures, product).Take(Headline.Most - 1);
        return [.. keys, .. solution, .. results];
    }

    public ChartGroup[] Groups(Valuer valuer, CancellationToken cancellation)
    {
        DesignSpace onSamePaths = space.OnPathsOf(Best);
        var valuation = new ValuationCharts(valuer, space.JobAt(Best), cancellation);
        ChartGroup surroundings = optimization is null
            ? new("Around the solution", [Crossing(onSamePaths, fairness!)])
            : new("Around the best design",
                [.. Axes.Where(axis => axis.From != axis.To).SelectMany(axis => Slice(onSamePaths, axis, optimization.Objective))])
            {
                Introduction = Axes.Count > 1 ? "One key varies at a time, and the others stay at their best values." : null,
            };
        return [surroundings, .. valuation.OfResults(found), .. valuation.OfPaths()];
    }

    // From beyond the job's own value to as far on the other side of the solution.
    private Plot Crossing(DesignSpace onSamePaths, Fairness solved)
    {
        (DesignKey key, Target target) = solved;
        double root = Best[key];
        double reach = Math.Max(1.2 * Math.Abs(key.Start - root), Math.Max(0.2 * Math.Abs(root), 1e-4));
        (double from, double to) = (Math.Max(root - reach, key.Range.Lowest), Math.Min(root + reach, key.Range.Highest));
        double[] positions = [.. RoundNumbers.Between(from, to, Intervals + 4).Append(root).Distinct().Order()];
        (Estimate? Result, double? Level) At(double value)
        {
            try
            {
                Sampled result = onSamePaths.Result(Best.With(key, value), target.Result);
                double level = target.Name is null ? target.Number : result.Value - onSamePaths.Gap(Best.With(key, value), target).Value;
                return (result.ToEstimate(), level);
            }
            catch (Exception fault) when (DesignSpace.RulesOut(fault))
            {
                return (null, null);
            }
        }

        (Estimate? Result, double? Level)[] points = Array.ConvertAll(positions, At);
        Trace[] traces =
        [
            .. Trace.WithErrors(target.Result, [.. points.Select(point => point.Result)]),
            new($"Target: {target.Level}", TraceKind.Reference, [.. points.Select(point => point.Level)]),
        ];
        Scale across = SweepCharts.ScaleOf(key, product);
        Scale up = Labels.ScaleOf(target.Result, product, points.Max(point => Math.Abs(point.Result?.Value ?? 0)));
        Mark mark = new(root, across.Spell(root));
        return new Plot($"How {target.Result} depends on {across.Name}", across, up, positions, traces) { Marks = [mark] };
    }

    private IEnumerable<Plot> Slice(DesignSpace onSamePaths, Axis axis, Objective objective)
    {
        Design best = Best;
        var sweep = new Sweep([axis.Steps is null ? new Axis(axis.Key, axis.From, axis.To, (axis.To - axis.From) / Intervals) : axis], fairness);
        DesignSpace held = onSamePaths with { JobAt = design => onSamePaths.JobAt(new Design(best.Values.SetItems(design.Values))) };
        SweepPoint[] points = [.. sweep.Evaluate(held, [.. sweep.Points.Where(point => point[axis.Key] != best[axis.Key])]), new(best, found, null)];
        var charts = new SweepCharts(sweep, points, product);
        Mark mark = new(best[axis.Key], $"Best: {SweepCharts.ScaleOf(axis.Key, product).Spell(best[axis.Key])}");
        return new[] { objective.Result, Fairness.SolutionName }.Distinct().Select(charts.Line).OfType<Plot>()
            .Select(plot => plot with { Marks = [mark] });
    }
}
