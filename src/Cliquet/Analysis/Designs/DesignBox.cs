using Cliquet.Language;

namespace Cliquet.Analysis.Designs;

/// <summary>A design that is allowed, and how good it is.</summary>
/// <param name="Point">Where it lies in the unit box.</param>
/// <param name="Design">With the solved key.</param>
/// <param name="Score">Higher is better.</param>
/// <param name="IsAtLimit">Whether the solved key can do no more towards the target.</param>
internal sealed record Candidate(double[] Point, Design Design, double Score, bool IsAtLimit);

/// <summary>
/// The designs that some axes span, as points of the unit box. A point with no fair design stands for the nearest one that has one,
/// so that a search can slide along the edge of the fair designs, where the best often lies.
/// </summary>
internal sealed class DesignBox(DesignSpace space, Design rest, Axis[] axes, Objective objective, Fairness? fairness)
{
    private const double SlopeStep = 0.01;

    private readonly List<Candidate> candidates = [];

    public IReadOnlyList<Candidate> Candidates => candidates;

    public Exception? FirstFault { get; private set; }

    /// <summary>The design at the point or near it, or null if the job refuses it.</summary>
    public Candidate? Evaluate(double[] point)
    {
        try
        {
            (double[] reached, Design design, bool isAtLimit) = fairness is null ? (point, DesignAt(point), false) : MakeFair(fairness, point);
            double result = space.Result(design, objective.Result).Value;
            candidates.Add(new Candidate(reached, design, objective.IsMinimized ? -result : result, isAtLimit));
            return candidates[^1];
        }
        catch (Exception fault) when (DesignSpace.RulesOut(fault))
        {
            FirstFault ??= fault;
            return null;
        }
    }

    private Design DesignAt(double[] point) => axes.Zip(point).Aggregate(rest, (design, each) =>
        design.With(each.First.Key, each.Second == 1 ? each.First.To : each.First.From + (each.Second * (each.First.To - each.First.From))));

    private (double[] Point, Design Design, bool IsAtLimit) MakeFair(Fairness given, double[] point)
    {
        Candidate? neighbour = candidates.Where(candidate => !candidate.IsAtLimit).MinBy(candidate => BoxSearch.Distance(candidate.Point, point));
        Fairness near = neighbour is null ? given : given with { Key = given.Key with { Start = neighbour.Design[given.Key] } };
        TargetSearch search = near.Search(space, DesignAt(point));
        if (search.Bracket() is var (from, to))
        {
            return (point, DesignAt(point).With(near.Key, near.Root(search, from, to)), false);
        }

        double limit = search.Nearest;
        double[] edge = Project(point, search.Gaps[limit].Value, near.Target, other => DesignAt(other).With(near.Key, limit))
            ?? throw near.OutOfReach(search);
        return (edge, DesignAt(edge).With(near.Key, limit), true);
    }

    // With the solved key at its limit, goes down the gap's slope, and along the box's walls, until the gap closes.
    private double[]? Project(double[] point, double gap, Target target, Func<double[], Design> designAt)
    {
        double Descent(int axis)
        {
            double step = point[axis] < 0.5 ? SlopeStep : -SlopeStep;
            double descent = -Math.Sign(gap) * (space.Gap(designAt([.. point.Select((x, i) => i == axis ? x + step : x)]), target).Value - gap) / step;
            return point[axis] == (descent > 0 ? 1 : 0) ? 0 : descent;
        }

        double[] direction = [.. Enumerable.Range(0, point.Length).Select(Descent)];
        double length = BoxSearch.Distance(direction, new double[point.Length]);
        if (length == 0)
        {
            return null;
        }

        double[] Along(double way) => [.. point.Zip(direction, (x, descent) => Math.Clamp(x + (way * descent / length), 0, 1))];
        var key = new DesignKey("way", Math.Min(Math.Abs(gap) / length, 1)) { Range = new ValueRange { Lowest = 0, Highest = 100 } };
        var search = new TargetSearch(key, way => space.Gap(designAt(Along(way)), target));
        return search.Bracket() is var (from, to) ? Along(new Fairness(key, target).Root(search, from, to)) : null;
    }
}
