using Cliquet.Simulation;
using Cliquet.Valuation;

namespace Cliquet.Analysis.Designs;

/// <summary>A target, and the key that is changed to meet it.</summary>
internal sealed record Fairness(DesignKey Key, Target Target)
{
    public const string SolutionName = "solution";

    /// <summary>About how many valuations a solution takes.</summary>
    public const int UsualValuations = 10;

    private string Subject => Target.Name is null ? Wording.Quote(Target.Result) : $"{Wording.Quote(Target.Result)} less {Wording.Quote(Target.Name)}";

    /// <summary>The whole of <c>solve</c>: checks the names, then solves the job as it is given.</summary>
    public ValuationResult Solve(DesignSpace space)
    {
        Check(space, Design.AsGiven);
        space.Progress.Begin(0, 1, UsualValuations);
        return SolveAt(space, Design.AsGiven);
    }

    public void Check(DesignSpace space, Design design) => space.CheckTarget(design.With(Key, Key.Start), Target);

    /// <summary>
    /// The result <c>solution</c>, then the results there. On other paths the solution would differ by the gap's error over the gap's
    /// slope, and each result would move with it. So the target's own result has no error left.
    /// </summary>
    /// <exception cref="ValuationException">No single value of the key meets the target.</exception>
    public ValuationResult SolveAt(DesignSpace space, Design design)
    {
        space = space.OnPathsOf(design.With(Key, Key.Start));
        TargetSearch search = Search(space, design);
        (double from, double to) = search.Bracket() ?? throw OutOfReach(search);
        double root = Root(search, from, to);
        double nudge = Nudge(search, root, from, to);
        ValuationResult here = space.Results(design.With(Key, root));
        Sampled gap = search.Gaps[root];
        double change = search.Gaps[root + nudge].Value - gap.Value;
        if (Math.Abs(change) <= Noise(search))
        {
            throw new ValuationException($"{Wording.Quote(Target.ToString())} holds at {Key.Spell(root)}, "
                + $"but {Wording.Quote(Key.Path)} makes no difference there, so there is no single solution.");
        }

        Sampled solution = Sampled.Linearised(root, gap, -nudge / change, 0, 0);
        ValuationResult? there = solution.StandardError > 0 ? space.Results(design.With(Key, root + nudge)) : null;
        Sampled WithError(Sampled at, Sampled beside) => Sampled.Linearised(at.Value, at, 1, solution, (beside.Value - at.Value) / nudge);
        SampledResult Moved(SampledResult result) => there?.Sampled.FirstOrDefault(other => other.Result.Name == result.Result.Name) is { } beside
            ? result with { Values = [.. result.Values.Zip(beside.Values, WithError)] }
            : result;

        // The target's own errors cancel, apart from rounding and from what tiny jumps have left of the gap.
        double[] residue = Math.Abs(gap.Value) > 1e-3 * gap.StandardError && gap.StandardError > 0 ? [gap.Value] : [];
        bool isLevelCertain = here.Sampled.All(result => result.Result.Name != Target.Name || Moved(result).Single.StandardError == 0);
        SampledResult Settled(SampledResult result) =>
            isLevelCertain && result.Result.Name == Target.Result
                ? result with { Values = [new Sampled(result.Single.Value, residue)] }
                : Moved(result);
        return here.With([Solution(solution), .. here.Sampled.Select(Settled)]);
    }

    public SampledResult Solution(Sampled value) => SampledResult.Named(SolutionName, $"The {Key.Path} at which {Target}", value);

    public TargetSearch Search(DesignSpace space, Design design) => new(Key, value => space.Gap(design.With(Key, value), Target));

    /// <summary>The root within a bracket.</summary>
    /// <exception cref="ValuationException">The result jumps past the target.</exception>
    public double Root(TargetSearch search, double from, double to)
    {
        double root = search.Refine(from, to);
        Sampled gap = search.Gaps[root];
        if (Math.Abs(gap.Value) <= gap.StandardError + Noise(search) + (1e-7 * Math.Abs(search.Gaps[to].Value - search.Gaps[from].Value)))
        {
            return root;
        }

        KeyValuePair<double, Sampled> across = search.Gaps.Where(point => point.Value.Value * gap.Value < 0).MinBy(point => Math.Abs(point.Key - root));
        (Sampled before, Sampled after) = across.Key < root ? (across.Value, gap) : (gap, across.Value);
        throw new ValuationException(
            $"no {Wording.Quote(Key.Path)} gives {Wording.Quote(Target.ToString())}: at {Key.Spell(root)}, "
                + $"{Subject} jumps from {Level(before.Value)} to {Level(after.Value)}.");
    }

    public ValuationException OutOfReach(TargetSearch search)
    {
        double[] gaps = [.. search.Gaps.Values.Select(gap => gap.Value)];
        string span = $"from {Key.Spell(search.Gaps.Keys.First())} to {Key.Spell(search.Gaps.Keys.Last())}";
        return new ValuationException(gaps.Max() - gaps.Min() <= Noise(search)
            ? $"{Wording.Quote(Key.Path)} makes no difference to {Subject}, which is {Level(gaps[0])} all the way {span}."
            : $"no {Wording.Quote(Key.Path)} gives {Wording.Quote(Target.ToString())}: {span}, "
                + $"{Subject} reaches only {Level(gaps.Min())} to {Level(gaps.Max())}.");
    }

    // The step for the slope is long enough to move the gap by several standard errors, so that tiny jumps do not count.
    private static double Nudge(TargetSearch search, double root, double from, double to)
    {
        double shortest = 1e-4 * Math.Max(Math.Abs(root), search.Scale);
        double rise = Math.Abs(search.Gaps[to].Value - search.Gaps[from].Value);
        double size = Math.Max(shortest, rise > 0 ? (to - from) * Math.Min(5 * search.Gaps[root].StandardError / rise, 0.5) : 0);
        double inwards = to - root > root - from ? size : -size;
        return search.Accepts(root + inwards) ? inwards
            : search.Accepts(root - inwards) ? -inwards
            : throw new ValuationException("the job has no value on either side of the solution, so its standard error cannot be found.");
    }

    private double Noise(TargetSearch search) => 1e-12 * Math.Abs(search.Gaps[search.Nearest].Value + Target.Number);

    private string Level(double gap) => DesignKey.Brief(gap + Target.Number);
}
