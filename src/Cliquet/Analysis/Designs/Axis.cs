using System.Globalization;

namespace Cliquet.Analysis.Designs;

/// <summary>A key's values from one end to the other: in steps, or all of them if there is no step.</summary>
internal sealed record Axis
{
    public const int MostPoints = 10_000;

    private const double Largest = 1e15;

    public Axis(DesignKey key, double from, double to, double? step = null)
    {
        (Key, From, To) = (key, Guard.Between(from, -Largest, Largest, "FROM"), Guard.Between(to, -Largest, Largest, "TO"));
        Steps = step is { } size ? StepsOf(size) : from == to ? [from] : null;
    }

    public DesignKey Key { get; }

    public double From { get; }

    public double To { get; }

    public IReadOnlyList<double>? Steps { get; }

    /// <summary>Every combination of the axes' steps. The last axis runs fastest.</summary>
    public static IReadOnlyList<Design> Combine(IReadOnlyList<Axis> axes)
    {
        CheckCount(axes.Aggregate(1.0, (count, axis) => count * axis.Steps!.Count));
        IEnumerable<Design> designs = [Design.AsGiven];
        return [.. axes.Aggregate(designs, (earlier, axis) => earlier.SelectMany(design => axis.Steps!.Select(value => design.With(axis.Key, value))))];
    }

    /// <summary>Refuses a key that is varied twice, or both varied and solved for.</summary>
    public static IReadOnlyList<Axis> CheckDistinct(IReadOnlyList<Axis> axes, Fairness? fairness)
    {
        string[] paths = [.. axes.Select(axis => axis.Key.Path)];
        if (paths.Where((path, i) => paths.IndexOf(path) < i).FirstOrDefault() is { } repeated)
        {
            throw new InputException($"{Wording.Quote(repeated)} is varied twice.");
        }

        return fairness is not null && paths.Contains(fairness.Key.Path)
            ? throw new InputException($"{Wording.Quote(fairness.Key.Path)} cannot be both varied and solved for.")
            : axes;
    }

    // In decimal arithmetic, so that the third step of 0.1 is the very number that 0.3 in a job would be.
    private double[] StepsOf(double step)
    {
        if (!(Math.Abs(step) is >= 1 / Largest and <= Largest) || (step < 0 && To > From))
        {
            throw new InputException($"a step of {Key.Spell(step)} does not lead from {Key.Spell(From)} to {Key.Spell(To)}.");
        }

        if (From != To && Math.Abs(step) > Math.Abs(To - From) * (1 + 1e-9))
        {
            string hint = Key.IsPercent && Math.Abs(step) / 100 <= Math.Abs(To - From) ? $" Did you mean {Wording.Number(step)}%?" : "";
            throw new InputException($"the step, {Wording.Number(step)}, is longer than the way from {Key.Spell(From)} to {Key.Spell(To)}.{hint}");
        }

        CheckCount(Math.Floor(Math.Abs((To - From) / step)) + 1);
        (decimal first, decimal last) = (AsWritten(From), AsWritten(To));
        decimal stride = AsWritten(Math.CopySign(step, To - From));
        int count = (int)((last - first) / stride) + 1;
        return [.. Enumerable.Range(0, count)
            .Select(i => double.Parse((first + (i * stride)).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture))];
    }

    private static decimal AsWritten(double value) =>
        decimal.Parse(value.ToString("R", CultureInfo.InvariantCulture), NumberStyles.Float, CultureInfo.InvariantCulture);

    private static void CheckCount(double count)
    {
        if (count > MostPoints)
        {
            throw new InputException($"these steps make {count.ToString("N0", CultureInfo.InvariantCulture)} points, "
                + $"and the limit is {Wording.Count(MostPoints)}. Take longer ones.");
        }
    }
}
