using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Cliquet.Numerics;

namespace Cliquet.Valuation.Surrender.Lattice;

/// <summary>
/// One step of the induction at one state: E[discount × (payment + max(surrender value, continuation))] over the normal shock.
/// The shock's range is cut into cells, and again wherever a formula or the holder's choice switches. Each piece is then
/// smooth, and three Gauss-Legendre points integrate it. Each thread needs its own.
/// </summary>
internal sealed class Expectation
{
    public const int MostCells = 100;

    private const double LargestShock = 7;
    private const int Lanes = StepEvaluator.Lanes;
    private const int Points = 3;
    private const int MostRounds = 4;
    private const double CloseEnough = 0.001;
    private const int MostJumpsInCell = 16;

    private readonly StepEvaluator step = new();
    private readonly Vector128<double>[] staying = new Vector128<double>[Lanes];
    private readonly double[] gain = new double[Lanes];
    private readonly double[] zeros = new double[Lanes];
    private readonly double[] cuts = new double[Lanes];
    private readonly double[] edges;
    private readonly double[] shocks;
    private readonly double[] weights;
    private readonly double[] cellShocks;
    private readonly double[] cellWeights;
    private Continuation? next;
    private int cutCount;
    private int probeCount;

    /// <param name="cells">At most <see cref="MostCells"/>.</param>
    public Expectation(int cells)
    {
        // Off centre, so that no switch at a shock of 0 falls on an edge in all lattices alike.
        edges = [.. Enumerable.Range(0, cells + 1).Select(i => LargestShock * (((2.0 * i) + 0.37) / cells - 1))];
        (shocks, weights) = (new double[Points * (cells + Lanes)], new double[Points * (cells + Lanes)]);
        for (int cell = 0; cell < cells; cell++)
        {
            SetPiece(Points * cell, edges[cell], edges[cell + 1]);
        }

        (cellShocks, cellWeights) = (shocks[..(Points * cells)], weights[..(Points * cells)]);
    }

    /// <param name="transition">The step.</param>
    /// <param name="after">The value of staying at its end; null for the last step.</param>
    public void Load(Transition transition, Continuation? after)
    {
        step.Load(transition);
        next = after;
    }

    /// <summary>With the right to surrender, and without.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector128<double> At(double first, double second)
    {
        step.Before(0).Fill(first);
        step.Before(1).Fill(second);
        FindCuts();
        int points = PlacePoints();

        Vector128<double> sum = Vector128<double>.Zero;
        double total = 0;
        for (int start = 0; start < points; start += Lanes)
        {
            int count = Math.Min(Lanes, points - start);
            shocks.AsSpan(start, count).CopyTo(step.Shock);
            Evaluate(count);
            ReadOnlySpan<double> payment = step.Payment, discount = step.Discount;
            for (int lane = 0; lane < count; lane++)
            {
                Vector128<double> value = staying[lane] + Vector128.Create(Math.Max(gain[lane], 0), 0) + Vector128.Create(payment[lane]);
                sum += value * (weights[start + lane] * discount[lane]);
                total += weights[start + lane];
            }
        }

        return sum / total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Evaluate(int count)
    {
        step.Run(count);
        if (next is null)
        {
            staying.AsSpan(0, count).Clear();
            gain.AsSpan(0, count).Clear();
            return;
        }

        next.After(step, staying.AsSpan(0, count));
        ReadOnlySpan<double> surrenderValue = step.SurrenderValue;
        for (int lane = 0; lane < count; lane++)
        {
            gain[lane] = surrenderValue[lane] - staying[lane][0];
        }
    }

    // False position for all switches at once: each guess becomes a probe for the next round. A switch that stands inside
    // another's formula is then settled first, which leaves the outer one a smooth stretch to search.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindCuts()
    {
        Span<double> probes = step.Shock;
        edges.CopyTo(probes);
        for (int round = 0, count = edges.Length; round < MostRounds; round++)
        {
            Evaluate(count);
            (cutCount, probeCount) = (0, count);
            Search(gain.AsSpan(0, count), zeros);
            foreach (Switch each in CollectionsMarshal.AsSpan(step.Switches))
            {
                if (each.AtWholeNumbers)
                {
                    SearchStaircase(step.Row(each.Left)[..count]);
                }
                else
                {
                    Search(step.Row(each.Left)[..count], step.Row(each.Right));
                }
            }

            if (probeCount == count)
            {
                break;
            }

            Sort(probes[..(count = probeCount)]);
        }

        Sort(cuts.AsSpan(0, cutCount));
    }

    // The shock's own row may be one of the two. New probes go behind the part that is searched.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Search(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double from = left[0] - right[0];
        for (int probe = 1; probe < left.Length; probe++)
        {
            double to = left[probe] - right[probe];
            if ((from < 0) != (to < 0))
            {
                Cut(probe, from / (from - to));
            }

            from = to;
        }
    }

    // A staircase of many small steps is as good as smooth.
    private void SearchStaircase(ReadOnlySpan<double> x)
    {
        for (int probe = 1; probe < x.Length; probe++)
        {
            (double low, double high) = (Math.Min(x[probe - 1], x[probe]), Math.Max(x[probe - 1], x[probe]));
            for (int jump = 1; high - low < MostJumpsInCell && jump <= Math.Floor(high) - Math.Floor(low); jump++)
            {
                Cut(probe, (Math.Floor(low) + jump - x[probe - 1]) / (x[probe] - x[probe - 1]));
            }
        }
    }

    // So far along the way from the previous probe to this one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cut(int probe, double share)
    {
        Span<double> probes = step.Shock;
        double width = probes[probe] - probes[probe - 1];
        if (share is >= 0 and <= 1 && cutCount < Lanes)
        {
            double cut = cuts[cutCount++] = probes[probe - 1] + (share * width);
            if (Math.Min(share, 1 - share) * width > CloseEnough && probeCount < Lanes)
            {
                probes[probeCount++] = cut;
            }
        }
    }

    // By insertion, as all but a few are in order.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sort(Span<double> numbers)
    {
        for (int i = 1; i < numbers.Length; i++)
        {
            for (int j = i; j > 0 && numbers[j] < numbers[j - 1]; j--)
            {
                (numbers[j], numbers[j - 1]) = (numbers[j - 1], numbers[j]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int PlacePoints()
    {
        int point = 0;
        for (int cell = 0, cut = 0; cell < edges.Length - 1; cell++, point += Points)
        {
            (double from, double to) = (edges[cell], edges[cell + 1]);
            if (cut == cutCount || cuts[cut] >= to)
            {
                for (int i = 0; i < Points; i++)
                {
                    (shocks[point + i], weights[point + i]) = (cellShocks[(Points * cell) + i], cellWeights[(Points * cell) + i]);
                }

                continue;
            }

            for (; cut < cutCount && cuts[cut] < to; from = cuts[cut++], point += Points)
            {
                SetPiece(point, from, cuts[cut]);
            }

            SetPiece(point, from, to);
        }

        return point;
    }

    // The weights leave out constant factors, since they are divided by their total.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetPiece(int point, double from, double to)
    {
        for (int i = 0; i < Points; i++)
        {
            double shock = shocks[point + i] = ((from + to) / 2) + ((i - 1) * Math.Sqrt(0.15) * (to - from));
            weights[point + i] = (i == 1 ? 8 : 5) * (to - from) * PortableMath.Exp(-shock * shock / 2);
        }
    }
}
