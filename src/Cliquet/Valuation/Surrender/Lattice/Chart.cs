using System.Runtime.CompilerServices;

namespace Cliquet.Valuation.Surrender.Lattice;

/// <summary>
/// The coordinates of the state at one step. One variable is the base; the other is taken as it is, or as a multiple of the
/// base. Where the contract scales, values are kept per unit of the base, which then needs no axis.
/// </summary>
/// <param name="Base">Which variable is the base, 0 or 1.</param>
/// <param name="IsRatio">Whether the other is divided by it.</param>
/// <param name="Scales">Whether values are proportional to it.</param>
/// <param name="BaseSpread">Where the base lies.</param>
/// <param name="OtherSpread">Where the other coordinate lies.</param>
internal sealed record Chart(int Base, bool IsRatio, bool Scales, Spread BaseSpread, Spread OtherSpread)
{
    /// <summary>For a step without state.</summary>
    public static Chart Point { get; } = new(1, false, false, Spread.OfOneValue, Spread.OfOneValue);

    public int Dimensions => (BaseSpread.IsContinuous ? 1 : 0) + (OtherSpread.IsContinuous ? 1 : 0);

    /// <param name="pilot">Both variables on each pilot path.</param>
    /// <param name="variables">How many of them the step has.</param>
    /// <param name="degrees">See <see cref="Homogeneity"/>.</param>
    public static Chart Of(double[][] pilot, int variables, int[]? degrees)
    {
        // The steadier variable makes the better base.
        int[] positive = [.. Enumerable.Range(0, variables).Where(i => pilot[i].Min() > 0).OrderBy(i => pilot[i].Max() / pilot[i].Min())];
        foreach (int unit in positive.Where(i => degrees?[i] == 1))
        {
            bool isRatio = variables == 2 && degrees![1 - unit] == 1;
            return new Chart(unit, isRatio, true, Spread.OfOneValue, new Spread(isRatio ? Ratios(pilot, unit) : pilot[1 - unit]));
        }

        var chart = new Chart(1, false, false, variables == 2 ? new Spread(pilot[1]) : Spread.OfOneValue, new Spread(pilot[0]));
        if (chart.Dimensions < 2)
        {
            return chart;
        }

        // Two amounts that move together would leave most of a rectangle empty, and a bound such as assets ≥ account would cut across it.
        double[][] ranks = Array.ConvertAll(pilot, Ranks);
        double least = Dependence(ranks[0], ranks[1]);
        Spread[] spreads = [chart.OtherSpread, chart.BaseSpread];
        foreach (int unit in positive)
        {
            double[] ratios = Ratios(pilot, unit);
            if (Dependence(ranks[unit], Ranks(ratios)) is double dependence && dependence < least)
            {
                (chart, least) = (new Chart(unit, true, false, spreads[unit], new Spread(ratios)), dependence);
            }
        }

        return chart;
    }

    private static double[] Ratios(double[][] pilot, int unit)
    {
        double[] ratios = [.. pilot[1 - unit]];
        for (int path = 0; path < ratios.Length; path++)
        {
            ratios[path] /= pilot[unit][path];
        }

        return ratios;
    }

    // Centred on 0.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Ranks(double[] sample)
    {
        int[] order = [.. Enumerable.Range(0, sample.Length)];
        Array.Sort([.. sample], order);
        double[] ranks = new double[sample.Length];
        for (int rank = 0; rank < order.Length; rank++)
        {
            ranks[order[rank]] = rank - ((order.Length - 1) / 2.0);
        }

        return ranks;
    }

    // The size of Spearman's correlation, but for a constant factor.
    private static double Dependence(double[] ranks, double[] otherRanks)
    {
        double sum = 0;
        for (int path = 0; path < ranks.Length; path++)
        {
            sum += ranks[path] * otherRanks[path];
        }

        return Math.Abs(sum);
    }
}
