using System.Runtime.ExceptionServices;
using Cliquet.Simulation;
using Cliquet.Valuation;

namespace Cliquet.Analysis.Designs;

/// <summary>The result to make as large, or as small, as can be.</summary>
internal sealed record Objective(string Result, bool IsMinimized = false);

/// <summary>The best design in a box; with a fairness, the best fair one. Axes with steps are tried one value after another.</summary>
internal sealed class Optimization
{
    private const int MostFreeAxes = 6;

    private readonly IReadOnlyList<Design> steps;
    private readonly Axis[] free;

    public Optimization(Objective objective, IReadOnlyList<Axis> axes, Fairness? fairness = null)
    {
        (Objective, Axes, Fairness) = (objective, Axis.CheckDistinct(axes, fairness), fairness);
        steps = Axis.Combine([.. axes.Where(axis => axis.Steps is not null)]);
        free = [.. axes.Where(axis => axis.Steps is null)];
        if (free.Length > MostFreeAxes)
        {
            throw new InputException($"at most {MostFreeAxes} keys can be varied freely, not {free.Length}.");
        }

        if (fairness is { Target.Name: null } && fairness.Target.Result == objective.Result)
        {
            throw new InputException(
                $"every design with {Wording.Quote(fairness.Target.ToString())} is equally good by {Wording.Quote(objective.Result)}. Choose another result.");
        }
    }

    public Objective Objective { get; }

    public IReadOnlyList<Axis> Axes { get; }

    public Fairness? Fairness { get; }

    /// <summary>The varied keys under their paths, then <c>solution</c> if there is a fairness, then the results of the best design.</summary>
    public ValuationResult Run(DesignSpace space)
    {
        Design own = Design.AtStarts(Axes.Select(axis => axis.Key).Concat(Fairness is null ? [] : [Fairness.Key]));
        space.CheckResult(own, Objective.Result);
        Fairness?.Check(space, own);
        space = space.OnPathsOf(own);

        List<DesignBox> boxes = [];
        foreach (Design step in steps)
        {
            space.Progress.Begin(boxes.Count, steps.Count, BoxSearch.UsualPoints(free.Length) * (Fairness is null ? 1.0 : Fairness.UsualValuations));
            var box = new DesignBox(space, step, free, Objective, Fairness);
            new BoxSearch(free.Length, box.Evaluate).Run();
            boxes.Add(box);
        }

        Candidate[] candidates = [.. boxes.SelectMany(box => box.Candidates)];
        Candidate best = candidates.MaxBy(candidate => candidate.Score) ?? throw NoDesign(boxes[0].FirstFault!);
        (ValuationResult result, bool isSolved) = ResultsAt(space, best);
        IEnumerable<SampledResult> keys = Axes.Select(
            axis => SampledResult.Named(axis.Key.Path, $"Best from {axis.Key.Spell(axis.From)} to {axis.Key.Spell(axis.To)}", best.Design[axis.Key]));
        return result.With([.. keys, .. result.Sampled], Notes(best, candidates, isSolved));
    }

    // Where the solved key is at its limit or has no more effect, it cannot absorb the error, and the results keep their own.
    private (ValuationResult Result, bool IsSolved) ResultsAt(DesignSpace space, Candidate best)
    {
        if (Fairness is not null && !best.IsAtLimit)
        {
            try
            {
                return ((Fairness with { Key = Fairness.Key with { Start = best.Design[Fairness.Key] } }).SolveAt(space, best.Design), true);
            }
            catch (ValuationException)
            {
                return ResultsAt(space, best with { IsAtLimit = true });
            }
        }

        ValuationResult result = space.Results(best.Design);
        return (Fairness is null ? result : result.With([Fairness.Solution(best.Design[Fairness.Key]), .. result.Sampled]), false);
    }

    private IEnumerable<string> Notes(Candidate best, Candidate[] candidates, bool isSolved)
    {
        yield return $"Of {Wording.Count(candidates.Length)} {(Fairness is null ? "" : "fair ")}designs on the same paths, this has the "
            + $"{(Objective.IsMinimized ? "lowest" : "highest")} {Objective.Result}. The standard errors take the varied keys as given.";
        if (candidates.Length > 1 && best.Score - candidates.Min(candidate => candidate.Score) <= 1e-12 * Math.Abs(best.Score))
        {
            yield return $"The varied keys make no difference to {Objective.Result}, so any other design is as good.";
            yield break;
        }

        foreach (Axis axis in Axes.Where(axis => axis.From != axis.To && (best.Design[axis.Key] == axis.From || best.Design[axis.Key] == axis.To)))
        {
            yield return $"{axis.Key.Path} is at an end of its interval, {axis.Key.Spell(best.Design[axis.Key])}.";
        }

        if (Fairness is not null && !isSolved)
        {
            yield return $"The design lies on the edge of the fair ones: beyond it, no {Fairness.Key.Path} gives {Fairness.Target}.";
        }
    }

    private ValuationException NoDesign(Exception fault)
    {
        if (fault is InputException)
        {
            ExceptionDispatchInfo.Throw(fault);
        }

        return new ValuationException(
            $"no design in these intervals {(Fairness is null ? "has a value" : "is fair")}. At their start, {DesignSpace.CauseOf(fault)}");
    }
}
