using System.Runtime.CompilerServices;
using Cliquet.Language.Graph;
using Cliquet.Simulation;
using Cliquet.Valuation.Regression;

namespace Cliquet.Valuation.Surrender;

/// <summary>
/// When to surrender, fitted by backward induction. At each step the gain from surrendering is regressed twice: on all paths
/// that could gain, and again on the third of them where the choice is closest, since only the sign matters.
/// </summary>
internal sealed class SurrenderRule
{
    // Positions in a step's numbers, which go on with those of the two fits.
    private const int Threshold = 0;
    private const int Band = 1;
    private const int FirstFit = 2;

    private readonly PolynomialBasis basis;
    private readonly Workers workers;
    private readonly double[][] numbers;

    // On each path, today's value of all that follows the step under the rule so far.
    private readonly double[] later;

    // Room for one step's work.
    private readonly double[] gain;
    private readonly double[] fitted;
    private readonly int[] eligiblePaths;
    private readonly int[] nearPaths;
    private bool canStayingCost;

    /// <param name="basis">The functions of the state.</param>
    /// <param name="samples">Discount factor, surrender value, payment and then the state, each by step from 1 and path.</param>
    /// <param name="workers">The threads.</param>
    public SurrenderRule(PolynomialBasis basis, double[][][] samples, Workers workers)
    {
        (this.basis, this.workers) = (basis, workers);
        (double[][] discount, double[][] surrender, double[][] payment) = (samples[0], samples[1], samples[2]);
        numbers = new double[discount.Length][];
        numbers[^1] = Never();
        int paths = discount[0].Length;
        (later, gain, fitted, eligiblePaths, nearPaths) = (new double[paths], new double[paths], new double[paths], new int[paths], new int[paths]);
        for (int step = discount.Length - 2; step >= 0; step--)
        {
            AddPayments(discount[step + 1], payment[step + 1]);
            numbers[step] = FitStep([.. samples.Skip(3).Select(variable => variable[step])], discount[step], surrender[step]);
        }
    }

    private int FitLength => basis.StandardisingCount + basis.Count;

    /// <summary>The series that is 1 until the holder has surrendered under this rule, and then 0.</summary>
    public Series Staying(Node[] state, Node surrenderValue)
    {
        var number = new Function("coefficient", at => numbers[(int)at[0] - 1][(int)at[1]]);
        Node Number(int position) => number[Node.Step, position];

        Node wide = basis.Formula(state, position => Number(FirstFit + position));
        Node close = basis.Formula(state, position => Number(FirstFit + FitLength + position));
        Node gain = Node.If(Node.AtMost(Node.Apply(Operation.Abs, wide), Number(Band)), close, wide);
        return Series.Define("staying", 1, staying =>
            Node.If(Node.Less(Number(Threshold), surrenderValue), Node.If(Node.Less(0, gain), 0, staying.Before), staying.Before));
    }

    private double[] Never()
    {
        double[] never = new double[FirstFit + (2 * FitLength)];
        never[Threshold] = double.MaxValue;
        return never;
    }

    private double[] FitStep(double[][] state, double[] discount, double[] surrender)
    {
        // A surrender value of nothing is worth taking only if staying can cost something.
        double threshold = canStayingCost ? double.MinValue : 0;
        ReadOnlyMemory<int> eligible = Eligible(discount, surrender, threshold);
        if (eligible.IsEmpty)
        {
            return Never();
        }

        var wide = new PolynomialFit(basis, state, gain, eligible, workers);
        wide.Predict(eligible, fitted);
        double band = BandOfClosest(eligible.Span);
        ReadOnlyMemory<int> near = Within(band, eligible.Span);
        var close = new PolynomialFit(basis, state, gain, near, workers);
        close.Predict(near, fitted);
        return FollowIfItPays(eligible.Span, discount, surrender) ? [threshold, band, .. wide.Numbers, .. close.Numbers] : Never();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPayments(double[] discount, double[] payment)
    {
        canStayingCost = false;
        for (int path = 0; path < later.Length; path++)
        {
            later[path] += discount[path] * payment[path];
            canStayingCost |= later[path] < 0;
        }
    }

    // Paths are picked without a branch, which would be a coin toss for the processor.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlyMemory<int> Eligible(double[] discount, double[] surrender, double threshold)
    {
        int count = 0;
        for (int path = 0; path < later.Length; path++)
        {
            gain[path] = surrender[path] - (later[path] / discount[path]);
            eligiblePaths[count] = path;
            count += surrender[path] > threshold ? 1 : 0;
        }

        return eligiblePaths.AsMemory(0, count);
    }

    // The edge comes from a thinned sample, which is quicker to sort. A prime stride does not follow the replicates.
    private double BandOfClosest(ReadOnlySpan<int> paths)
    {
        int stride = paths.Length > 10_000 ? 37 : 1;
        double[] sizes = new double[((paths.Length - 1) / stride) + 1];
        for (int i = 0; i < sizes.Length; i++)
        {
            sizes[i] = Math.Abs(fitted[paths[i * stride]]);
        }

        Array.Sort(sizes);
        return sizes[sizes.Length / 3];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlyMemory<int> Within(double band, ReadOnlySpan<int> paths)
    {
        int count = 0;
        foreach (int path in paths)
        {
            nearPaths[count] = path;
            count += Math.Abs(fitted[path]) <= band ? 1 : 0;
        }

        return nearPaths.AsMemory(0, count);
    }

    // A rule that loses even on the paths that it was fitted to is worse than none.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FollowIfItPays(ReadOnlySpan<int> paths, double[] discount, double[] surrender)
    {
        double earned = 0;
        foreach (int path in paths)
        {
            earned += discount[path] * gain[path] * (fitted[path] > 0 ? 1 : 0);
        }

        foreach (int path in earned > 0 ? paths : [])
        {
            later[path] = fitted[path] > 0 ? discount[path] * surrender[path] : later[path];
        }

        return earned > 0;
    }
}
