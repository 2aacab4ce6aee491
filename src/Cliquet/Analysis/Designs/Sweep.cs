using System.Runtime.ExceptionServices;
using Cliquet.Valuation;

namespace Cliquet.Analysis.Designs;

/// <summary>The results at every point of a grid over one or two keys; with a fairness, at each point's solution.</summary>
internal sealed class Sweep
{
    private const int MostAxes = 2;

    public Sweep(IReadOnlyList<Axis> axes, Fairness? fairness = null)
    {
        Axes = axes.Count is >= 1 and <= MostAxes
            ? Axis.CheckDistinct(axes, fairness)
            : throw new InputException($"a sweep varies one or two keys, not {axes.Count}. `optimize` takes more.");
        Fairness = fairness;
        Points = Axis.Combine(axes);
    }

    public IReadOnlyList<Axis> Axes { get; }

    public Fairness? Fairness { get; }

    public IReadOnlyList<Design> Points { get; }

    /// <summary>The whole sweep; no points while they are pending.</summary>
    public IReadOnlyList<SweepPoint> Run(DesignSpace space)
    {
        Fairness?.Check(space, Design.AtStarts(Axes.Select(axis => axis.Key)));
        if (space.Ledger is not { } ledger)
        {
            return Conclude(Evaluate(space, Points));
        }

        return SharedValuations.Of(ledger, Points.Count, index => ValueAt(space, Points[index])) is { } valued
            ? Conclude([.. Points.Select((point, index) => Attempt(point, () => valued(index)))])
            : [];
    }

    /// <summary>Any of the points. None depends on another, so they give the same bits however they are shared out.</summary>
    public IReadOnlyList<SweepPoint> Evaluate(DesignSpace space, IReadOnlyList<Design> points) => [.. points.Select((point, index) =>
    {
        space.Progress.Begin(index, points.Count, Fairness is null ? 1 : Fairness.UsualValuations);
        return Attempt(point, () => ValueAt(space, point));
    })];

    // If the job refuses every point, the input is at fault.
    private static IReadOnlyList<SweepPoint> Conclude(IReadOnlyList<SweepPoint> points)
    {
        if (points.All(point => point.Fault is InputException))
        {
            ExceptionDispatchInfo.Throw(points[0].Fault!);
        }

        return points;
    }

    private static SweepPoint Attempt(Design point, Func<ValuationResult> value)
    {
        try
        {
            return new SweepPoint(point, value(), null);
        }
        catch (Exception fault) when (DesignSpace.RulesOut(fault))
        {
            return new SweepPoint(point, null, fault);
        }
    }

    private ValuationResult ValueAt(DesignSpace space, Design point) => Fairness?.SolveAt(space, point) ?? space.Results(point);
}

/// <summary>A point of a sweep, with its results or else the reason why it has none.</summary>
internal sealed record SweepPoint(Design Design, ValuationResult? Result, Exception? Fault)
{
    public string? Problem => Fault is null ? null : DesignSpace.CauseOf(Fault);
}
