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

    /// <param name="basis">The functions of the state.</param>
    /// <param name="samples">Discount factor, surrender value, payment and then the state, each by step from 1 and path.</param>
    /// <param name="workers">The threads.</param>
    public SurrenderRule(PolynomialBasis basis, double[][][] samples, Workers workers)
    {
        (this.basis, this.workers) = (basis, workers);
        (double[][] discount, double[][] surrender, double[][] payment) = (samples[0], samples[1], samples[2]);
        numbers = new double[discount.Length][];
        numbers[^1] = Never();

        // On each path, today's value of all that follows the step under the rule so far.
        double[] later = new double[discount[0].Length];
        for (int step = discount.Length - 2; step >= 0; step--)
        {
            for (int path = 0; path < later.Length; path++)
            {
                later[path] += discount[step + 1][path] * payment[step + 1][path];
            }

            numbers[step] = FitStep([.. samples.Skip(3).Select(variable => variable[step])], discount[step], surrender[step], later);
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
        return Series.Define("staying", 1, staying => Node.If(Node.Less(Number(Threshold), surrenderValue), Node.If(Node.Less(0, gain), 0, staying.Before), staying.Before));
    }

    private double[] Never()
    {
        double[] never = new double[FirstFit + (2 * FitLength)];
        never[Threshold] = double.MaxValue;
        return never;
    }

    private double[] FitStep(double[][] state, double[] discount, double[] surrender, double[] later)
    {
        // A surrender value of nothing is worth taking only if staying can cost something.
        double threshold = Array.Exists(later, value => value < 0) ? double.MinValue : 0;
        double[] gain = new double[later.Length];
        List<int> eligible = [];
        for (int path = 0; path < later.Length; path++)
        {
            gain[path] = surrender[path] - (later[path] / discount[path]);
            if (surrender[path] > threshold)
            {
                eligible.Add(path);
            }
        }

        int[] candidates = [.. eligible];
        if (candidates.Length == 0)
        {
            return Never();
        }

        var wide = new PolynomialFit(basis, state, gain, candidates, workers);
        double[] fitted = wide.Predict(candidates);
        (double band, int[] positions) = Closest(fitted);
        int[] near = Array.ConvertAll(positions, position => candidates[position]);
        var close = new PolynomialFit(basis, state, gain, near, workers);
        double[] refitted = close.Predict(near);
        for (int i = 0; i < positions.Length; i++)
        {
            fitted[positions[i]] = refitted[i];
        }

        double earned = 0;
        for (int i = 0; i < candidates.Length; i++)
        {
            earned += fitted[i] > 0 ? discount[candidates[i]] * gain[candidates[i]] : 0;
        }

        for (int i = 0; i < candidates.Length && earned > 0; i++)
        {
            later[candidates[i]] = fitted[i] > 0 ? discount[candidates[i]] * surrender[candidates[i]] : later[candidates[i]];
        }

        return earned > 0 ? [threshold, band, .. wide.Numbers, .. close.Numbers] : Never();
    }

    // The edge comes from a thinned sample, which is quicker to sort. A prime stride does not follow the replicates.
    private static (double Band, int[] Positions) Closest(double[] fitted)
    {
        int stride = fitted.Length > 10_000 ? 37 : 1;
        double[] sizes = new double[((fitted.Length - 1) / stride) + 1];
        for (int i = 0; i < sizes.Length; i++)
        {
            sizes[i] = Math.Abs(fitted[i * stride]);
        }

        Array.Sort(sizes);
        double band = sizes[sizes.Length / 3];
        List<int> positions = [];
        for (int i = 0; i < fitted.Length; i++)
        {
            if (Math.Abs(fitted[i]) <= band)
            {
                positions.Add(i);
            }
        }

        return (band, [.. positions]);
    }
}
