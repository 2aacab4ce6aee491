namespace Cliquet.Numerics;

/// <summary>Integrals of e^(−as) that both rate models need, exact at zero and negative speeds a.</summary>
internal static class MeanReversion
{
    /// <summary>B(τ) = (1 − e^(−aτ))/a.</summary>
    public static double Duration(double speed, double years) => years * PortableMath.AverageDecay(speed * years);

    /// <summary>∫B from 0 to τ.</summary>
    public static double IntegratedDuration(double speed, double years) => Math.Abs(speed * years) > 0.5
        ? (years - Duration(speed, years)) / speed
        : years * years * Series(speed * years, 2);

    /// <summary>∫B² from 0 to τ.</summary>
    public static double IntegratedSquaredDuration(double speed, double years) => Math.Abs(speed * years) > 0.5
        ? (years - (2 * Duration(speed, years)) + Duration(2 * speed, years)) / (speed * speed)
        : years * years * years * ((4 * Series(2 * speed * years, 3)) - (2 * Series(speed * years, 3)));

    // Σ (−x)ⁿ/(n + k)!, for |x| ≤ 1.
    private static double Series(double x, int k)
    {
        double sum = 1;
        for (int n = k + 18; n > k; n--)
        {
            sum = 1 - (x * sum / n);
        }

        return k == 2 ? sum / 2 : sum / 6;
    }
}
