using Cliquet.Numerics;
using MathNet.Numerics.Distributions;

namespace Cliquet.Analysis;

/// <summary>Statistics of one value a scenario.</summary>
internal static class Sample
{
    /// <summary>How often a sound set may fail one family of checks.</summary>
    public const double FalseAlarms = 0.002;

    public static double Mean(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        return sum / values.Length;
    }

    public static double Variance(ReadOnlySpan<double> values) => Covariance(values, values);

    public static double Covariance(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        (double meanX, double meanY, double sum) = (Mean(x), Mean(y), 0);
        for (int i = 0; i < x.Length; i++)
        {
            sum += (x[i] - meanX) * (y[i] - meanY);
        }

        return sum / Math.Max(x.Length - 1, 1);
    }

    /// <summary>Var X/(E X)² of a lognormal variable with the same variance of logarithms. Few large values sway it less than the sample's own.</summary>
    public static double LognormalSpread(ReadOnlySpan<double> values)
    {
        double[] logs = new double[values.Length];
        for (int i = 0; i < logs.Length; i++)
        {
            logs[i] = PortableMath.Log(values[i]);
        }

        return PortableMath.Exp(Math.Min(Variance(logs), 50)) - 1;
    }

    /// <summary>Of the mean, for independent values. It overstates the error of quasi-random, antithetic and moment-matched sets.</summary>
    public static double StandardError(ReadOnlySpan<double> values) => Math.Sqrt(Variance(values) / values.Length);

    /// <summary>The number of standard errors that each of so many two-sided checks may be off, by Student's law.</summary>
    public static double CriticalValue(int sampleSize, int checks)
    {
        if (sampleSize < 2)
        {
            return 0;
        }

        // Bisection on a log scale: Math.NET's inverse stops at 800, which a sample of two or three exceeds.
        double tail = FalseAlarms / (2 * Math.Max(checks, 1));
        (double low, double high) = (1, 1e12);
        for (int i = 0; i < 40; i++)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = StudentT.CDF(0, 1, Math.Min(sampleSize - 1, 10_000), -middle) > tail ? (middle, high) : (low, middle);
        }

        return high;
    }
}
