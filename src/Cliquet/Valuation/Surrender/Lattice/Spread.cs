using System.Runtime.CompilerServices;

namespace Cliquet.Valuation.Surrender.Lattice;

/// <summary>Where one coordinate lies on the pilot paths, and so where its nodes belong.</summary>
internal sealed class Spread
{
    // A flag or a count gets a node at each of its values, where interpolation is exact.
    private const int MostSingleValues = 40;
    private const double Rounding = 1e-10;

    private static readonly double[] LowerShares = [0, 0.002, 0.005, 0.012, 0.025, 0.05, 0.09, 0.15, 0.22, 0.3, 0.4];
    private static readonly double[] Shares = [.. LowerShares, 0.5, .. LowerShares.Reverse().Select(share => 1 - share)];

    private readonly double[]? singleValues;
    private readonly double[] quantiles = new double[Shares.Length];
    private readonly double[] cumulative = new double[Shares.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Spread(double[] sample)
    {
        double[] sorted = [.. sample];
        Array.Sort(sorted);
        List<double> distinct = [sorted[0]];
        for (int i = 1; i < sorted.Length && distinct.Count <= MostSingleValues; i++)
        {
            if (sorted[i] - distinct[^1] > Rounding * Math.Abs(sorted[i]))
            {
                distinct.Add(sorted[i]);
            }
        }

        singleValues = distinct.Count <= MostSingleValues ? [.. distinct] : null;
        for (int i = 0; i < Shares.Length; i++)
        {
            quantiles[i] = sorted[(int)(Shares[i] * (sorted.Length - 1))];
        }

        // Nodes are as dense as the root of the probability density, which gives none to a value that many paths share.
        // Far from the median widths count relatively, or a lognormal tail would take them all.
        double median = sorted[sorted.Length / 2];
        double body = distinct.Count == 1 ? 1 : sorted[sorted.Length * 9 / 10] - sorted[sorted.Length / 10] + (1e-6 * (sorted[^1] - sorted[0]));
        for (int i = 1; i < Shares.Length; i++)
        {
            double width = (quantiles[i] - quantiles[i - 1]) / (body + Math.Abs(((quantiles[i] + quantiles[i - 1]) / 2) - median));
            cumulative[i] = cumulative[i - 1] + Math.Sqrt(width * (Shares[i] - Shares[i - 1]));
        }
    }

    public static Spread OfOneValue { get; } = new([1]);

    public bool IsContinuous => singleValues is null;

    public double Lowest => quantiles[0];

    /// <summary>An axis from the lowest value to the highest, of so many nodes if the coordinate is continuous.</summary>
    public Axis Axis(int count)
    {
        if (singleValues is not null)
        {
            return new Axis(singleValues);
        }

        List<double> nodes = [quantiles[0]];
        for (int node = 1, i = 1; node < count; node++)
        {
            double wanted = cumulative[^1] * ((double)node / (count - 1));
            while (cumulative[i] < wanted)
            {
                i++;
            }

            double at = quantiles[i] - ((cumulative[i] - wanted) / (cumulative[i] - cumulative[i - 1]) * (quantiles[i] - quantiles[i - 1]));
            if (at - nodes[^1] > Rounding * Math.Abs(at))
            {
                nodes.Add(at);
            }
        }

        return new Axis([.. nodes]);
    }
}
