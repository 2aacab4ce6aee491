using System.Runtime.ExceptionServices;
using Cliquet.Numerics;
using Cliquet.Simulation;

namespace Cliquet.Analysis.Designs;

/// <summary>
/// Looks for the value of one key at which a gap closes. It strides outwards from the key's own value until the gap changes sign,
/// and learns on the way which values the job accepts.
/// </summary>
internal sealed class TargetSearch(DesignKey key, Func<double, Sampled> gapAt)
{
    // Not a round share, so that a key which takes only whole numbers or whole steps shows itself at once.
    private const double FirstNudge = 0.0103127;
    private const double Farthest = 1e15;
    private const int EdgeTries = 24;
    private const int TurningPointTries = 20;
    private const int TriesForSmoothGap = 8;

    private readonly SortedList<double, Sampled> gaps = [];
    private Exception? firstFault;

    /// <summary>The gap at each value that was tried and accepted.</summary>
    public IReadOnlyDictionary<double, Sampled> Gaps => gaps;

    /// <summary>The value with the smallest gap; of several, an outermost one.</summary>
    public double Nearest => gaps.MinBy(point => (Math.Abs(point.Value.Value), point.Key != gaps.Keys[0] && point.Key != gaps.Keys[^1])).Key;

    /// <summary>The size of a change that is large for this key.</summary>
    public double Scale { get; } = Math.Min(Math.Max(Math.Abs(key.Start), 0.01), key.Range.Highest - key.Range.Lowest);

    /// <summary>Two neighbouring values between which the gap closes, or null if it closes nowhere.</summary>
    public (double From, double To)? Bracket()
    {
        double start = AcceptedStart();
        double beside = Neighbour(start);
        double newton = gaps[start].Value * (beside - start) / (gaps[start].Value - gaps[beside].Value);
        bool hasSlope = double.IsFinite(newton) && newton != 0;
        int direction = hasSlope ? Math.Sign(newton) : 1;
        Stride(start, direction * (hasSlope ? Math.Min(1.25 * Math.Abs(newton), 4 * Scale) : Scale / 4));
        Stride(start, -direction * Scale / 4);
        SearchTurningPoint();
        return Crossing();
    }

    /// <summary>Where the gap closes, or jumps past zero.</summary>
    public double Refine(double from, double to)
    {
        // A probability or a fitted rule moves in tiny jumps, which are not worth following far below the standard error.
        int tries = 0;
        var roots = new Roots(value =>
        {
            Sampled gap = gaps.GetValueOrDefault(value) ?? (gaps[value] = gapAt(value));
            return Math.Abs(gap.Value) <= (++tries > TriesForSmoothGap ? 0.05 : 1e-6) * gap.StandardError ? 0 : gap.Value;
        });
        return roots.Between(from, to, accuracy: 1e-12 * Math.Max(Math.Abs(from), Math.Abs(to)))!.Value;
    }

    /// <summary>Whether the job has a gap at this value, which is then kept.</summary>
    public bool Accepts(double value)
    {
        try
        {
            return gaps.ContainsKey(value) || (key.Range.Contains(value) && gaps.TryAdd(value, gapAt(value)));
        }
        catch (Exception fault) when (DesignSpace.RulesOut(fault))
        {
            firstFault ??= fault;
            return false;
        }
    }

    private double AcceptedStart()
    {
        double[] offsets = [0, -0.1, 0.1, -0.3, 0.3, -0.6, 0.6, -1, 1, -3, 3, -10, 10];
        foreach (double value in offsets.Select(offset => WithinRange(key.Start + (offset * Scale))).Distinct())
        {
            if (Accepts(value))
            {
                firstFault = null;
                return value;
            }
        }

        ExceptionDispatchInfo.Throw(firstFault!);
        return double.NaN;
    }

    private double Neighbour(double start) =>
        !key.Range.IsWhole && Accepts(start + (FirstNudge * Scale)) ? start + (FirstNudge * Scale)
        : !key.Range.IsWhole && Accepts(start - (FirstNudge * Scale)) ? start - (FirstNudge * Scale)
        : throw new InputException(
            $"{Wording.Quote(key.Path)} cannot be solved for, because it cannot change by a small amount: "
            + $"{(firstFault is null ? "it is a whole number." : DesignSpace.CauseOf(firstFault))} `sweep` tries such values one by one.");

    private void Stride(double start, double distance)
    {
        double reached = start;
        for (int strides = 0; Crossing() is null && WithinRange(start + distance) is var next && next != reached; strides++)
        {
            if (!Accepts(next))
            {
                ApproachEdge(reached, next);
                return;
            }

            reached = next;
            distance *= strides < 6 ? 2.5 : 30;
        }
    }

    // Limits are mostly round numbers, so trying the roundest number between the two finds them exactly.
    private void ApproachEdge(double accepted, double refused)
    {
        for (int tries = 0; tries < EdgeTries && Crossing() is null && Math.Abs(refused - accepted) > 1e-6 * Scale; tries++)
        {
            double middle = Roundest(Math.Min(accepted, refused), Math.Max(accepted, refused));
            (accepted, refused) = Accepts(middle) ? (middle, refused) : (accepted, middle);
        }
    }

    // A gap that narrows and widens again may close between two strides.
    private void SearchTurningPoint()
    {
        for (int tries = 0; tries < TurningPointTries && Crossing() is null; tries++)
        {
            int at = gaps.IndexOfKey(Nearest);
            double Size(int index) => Math.Abs(gaps.Values[index].Value);
            if (at == 0 || at == gaps.Count - 1 || Size(at) >= Math.Min(Size(at - 1), Size(at + 1)))
            {
                return;
            }

            (double left, double here, double right) = (gaps.Keys[at - 1], gaps.Keys[at], gaps.Keys[at + 1]);
            if (!Accepts(here + (0.382 * (right - here > here - left ? right - here : left - here))))
            {
                return;
            }
        }
    }

    private (double From, double To)? Crossing() => Enumerable.Range(1, gaps.Count - 1)
        .Where(i => Math.Sign(gaps.Values[i - 1].Value) * Math.Sign(gaps.Values[i].Value) <= 0)
        .OrderBy(i => Math.Abs(gaps.Keys[i] - key.Start))
        .Select(i => ((double, double)?)(gaps.Keys[i - 1], gaps.Keys[i]))
        .FirstOrDefault();

    private double WithinRange(double value)
    {
        double Margin(double end) => key.Range.IsOpen && double.IsFinite(end) ? 1e-9 * Math.Max(Scale, Math.Abs(end)) : 0;
        return Math.Clamp(
            Math.Clamp(value, -Farthest, Farthest), key.Range.Lowest + Margin(key.Range.Lowest), key.Range.Highest - Margin(key.Range.Highest));
    }

    private static double Roundest(double low, double high)
    {
        double middle = (low + high) / 2;
        return low < 0 && high > 0
            ? 0
            : Enumerable.Range(0, 13).Select(decimals => Math.Round(middle, decimals)).FirstOrDefault(round => round > low && round < high, middle);
    }
}
