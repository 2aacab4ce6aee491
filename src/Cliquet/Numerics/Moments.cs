using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Cliquet.Numerics;

/// <summary>The count, mean and summed squared deviations of some numbers, added up in an order that no machine changes.</summary>
internal readonly record struct Moments(long Count, double Mean, double Squares)
{
    public double StandardDeviation => Count > 1 ? Math.Sqrt(Math.Max(Squares, 0) / (Count - 1)) : 0;

    public static Moments Of(ReadOnlySpan<double> values, bool withSquares)
    {
        // Measured from the first value, equal numbers have exactly that mean and no spread.
        double mean = values[0] + (SumAround(values, values[0], squared: false) / values.Length);
        return new Moments(values.Length, mean, withSquares ? SumAround(values, mean, squared: true) : 0);
    }

    /// <summary>Both sets together (Chan, Golub and LeVeque, 1979).</summary>
    public Moments Plus(Moments other)
    {
        if (Count == 0 || other.Count == 0)
        {
            return Count == 0 ? other : this;
        }

        long count = Count + other.Count;
        double gap = other.Mean - Mean;
        double share = (double)other.Count / count;
        return new Moments(count, Mean + (gap * share), Squares + other.Squares + (gap * gap * share * Count));
    }

    /// <summary>These numbers without a part of them.</summary>
    public Moments Without(Moments part)
    {
        long count = Count - part.Count;
        double gap = part.Mean - Mean;
        double ratio = (double)part.Count / count;
        return new Moments(count, Mean - (gap * ratio), Squares - part.Squares - (gap * gap * ratio * Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SumAround(ReadOnlySpan<double> values, double centre, bool squared)
    {
        ReadOnlySpan<Vector256<double>> fours = MemoryMarshal.Cast<double, Vector256<double>>(values[..(values.Length & ~7)]);
        (Vector256<double> even, Vector256<double> odd, Vector256<double> origin) = (default, default, Vector256.Create(centre));
        for (int i = 0; i + 1 < fours.Length; i += 2)
        {
            (Vector256<double> first, Vector256<double> second) = (fours[i] - origin, fours[i + 1] - origin);
            even += squared ? first * first : first;
            odd += squared ? second * second : second;
        }

        even += odd;
        double sum = even[0] + even[1] + even[2] + even[3];
        foreach (double value in values[(values.Length & ~7)..])
        {
            sum += squared ? (value - centre) * (value - centre) : value - centre;
        }

        return sum;
    }
}
