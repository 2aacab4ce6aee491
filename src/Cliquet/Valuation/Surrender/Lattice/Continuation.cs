using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Cliquet.Valuation.Surrender.Lattice;

/// <summary>
/// The value of staying at one step, as a function of the state. Each value is a pair: with the right to surrender later, and
/// without. It is an expectation and so is smooth, unlike the larger of it and the surrender value, which is never interpolated.
/// </summary>
internal sealed class Continuation
{
    private readonly Chart chart;
    private readonly Axis bases;
    private readonly Axis others;
    private readonly double leastDivisor;
    private readonly Vector128<double>[] values;
    private Vector128<double> floor;

    /// <summary>Zero everywhere, with so many nodes on each axis.</summary>
    public Continuation(Chart chart, int nodes)
    {
        (this.chart, bases, others) = (chart, chart.BaseSpread.Axis(nodes), chart.OtherSpread.Axis(nodes));
        values = new Vector128<double>[bases.PaddedLength * others.PaddedLength];
        leastDivisor = chart.Scales ? 1e-30 : chart.BaseSpread.Lowest / 2;
    }

    public int NodeCount => bases.Nodes.Length * others.Nodes.Length;

    public Vector128<double> this[int node]
    {
        get => values[Place(node)];
        set => values[Place(node)] = value;
    }

    /// <summary>The two state variables at a node.</summary>
    public (double First, double Second) StateAt(int node)
    {
        double unit = bases.Nodes[node / others.Nodes.Length];
        double other = others.Nodes[node % others.Nodes.Length] * (chart.IsRatio ? unit : 1);
        return chart.Base == 0 ? (unit, other) : (other, unit);
    }

    /// <summary>To be called once all nodes are set. Returns whether they are finite.</summary>
    public bool Complete()
    {
        Vector128<double> lowest = Vector128<double>.Zero, sum = Vector128<double>.Zero;
        foreach (Vector128<double> value in values)
        {
            (lowest, sum) = (Vector128.Min(lowest, value), sum + value);
        }

        // A cubic can dip below a function that is nowhere negative, and then surrendering for nothing would seem to pay.
        floor = Vector128.LessThan(lowest, Vector128<double>.Zero) & Vector128.Create(double.NegativeInfinity);
        return double.IsFinite(Vector128.Sum(sum));
    }

    /// <summary>The values at the states to which a step has led.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void After(StepEvaluator step, Span<Vector128<double>> found)
    {
        const int Lanes = StepEvaluator.Lanes;
        ReadOnlySpan<double> unit = step.After(chart.Base)[..found.Length], other = step.After(1 - chart.Base)[..found.Length];
        Span<double> ratios = stackalloc double[Lanes];
        for (int lane = 0; chart.IsRatio && lane < found.Length; lane++)
        {
            ratios[lane] = other[lane] / Divisor(unit[lane]);
        }

        Span<int> columns = stackalloc int[Lanes], rows = stackalloc int[Lanes];
        Span<Vector256<double>> along = stackalloc Vector256<double>[Lanes], across = stackalloc Vector256<double>[Lanes];
        others.Locate(chart.IsRatio ? ratios[..found.Length] : other, columns, along);
        (bool scales, bool isLine, int stride) = (chart.Scales, bases.Nodes.Length == 1, others.PaddedLength);
        if (!isLine)
        {
            bases.Locate(unit, rows, across);
        }

        for (int lane = 0; lane < found.Length; lane++)
        {
            int place = columns[lane] + (isLine ? stride : rows[lane] * stride);
            (Vector256<double> left, Vector256<double> right) = Four(place);
            if (!isLine)
            {
                ReadOnlySpan<double> weights = MemoryMarshal.Cast<Vector256<double>, double>(across.Slice(lane, 1));
                (left, right) = (left * weights[0], right * weights[0]);
                for (int row = 1; row < 4; row++)
                {
                    (Vector256<double> nextLeft, Vector256<double> nextRight) = Four(place + (row * stride));
                    (left, right) = (left + (nextLeft * weights[row]), right + (nextRight * weights[row]));
                }
            }

            Vector256<double> halves = (left * Vector256.Shuffle(along[lane], Vector256.Create(0, 0, 1, 1)))
                + (right * Vector256.Shuffle(along[lane], Vector256.Create(2, 2, 3, 3)));
            found[lane] = Vector128.Max(halves.GetLower() + halves.GetUpper(), floor) * (scales ? Divisor(unit[lane]) : 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Divisor(double unit) => unit > leastDivisor ? unit : leastDivisor;

    // The pairs at four neighbouring places.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector256<double> Left, Vector256<double> Right) Four(int place)
    {
        ReadOnlySpan<Vector256<double>> four = MemoryMarshal.Cast<Vector128<double>, Vector256<double>>(values.AsSpan(place, 4));
        return (four[0], four[1]);
    }

    private int Place(int node) => (((node / others.Nodes.Length) + 1) * others.PaddedLength) + (node % others.Nodes.Length) + 1;
}
