using System.Runtime.CompilerServices;

namespace Cliquet.Numerics;

/// <summary>
/// Exp, log, powers and the normal distribution without branches or tables. The platform's own differ in the last bit
/// from one machine to the next, and in vector form from one lane to the next.
/// </summary>
internal static class Elementary<T>
    where T : ILanes<T>
{
    private const double Log2High = 0.6931471805599453;
    private const double Log2Low = 2.3190468138462996e-17;
    private const double TwoTo52 = 4503599627370496;

    /// <summary>e^x = 2^k e^r with |r| ≤ ln 2 / 2, by Taylor's series to r¹³. Zero below −708.05 and infinite above 709.78.</summary>
    public static T Exp(T x)
    {
        // Adding this rounds to a whole number k and leaves the biased exponent of 2^(k−1) in the lowest bits.
        const double Rounder = (1.5 * TwoTo52) + 1022;
        x = T.Smaller(710, T.Larger(-708.5, x));
        T shifted = T.MultiplyAdd(x, 1.4426950408889634, Rounder);
        T k = shifted - Rounder;
        T r = T.MultiplyAdd(k, -Log2Low, T.MultiplyAdd(k, -Log2High, x));

        // Twice the series, since 2^k itself would overflow for the largest k. Even and odd terms run side by side.
        T square = r * r;
        T even = T.MultiplyAdd(square, 2.0 / 479001600, 2.0 / 3628800);
        T odd = T.MultiplyAdd(square, 2.0 / 6227020800, 2.0 / 39916800);
        even = T.MultiplyAdd(T.MultiplyAdd(even, square, 2.0 / 40320), square, 2.0 / 720);
        odd = T.MultiplyAdd(T.MultiplyAdd(odd, square, 2.0 / 362880), square, 2.0 / 5040);
        even = T.MultiplyAdd(T.MultiplyAdd(even, square, 2.0 / 24), square, 1);
        odd = T.MultiplyAdd(T.MultiplyAdd(odd, square, 2.0 / 120), square, 2.0 / 6);
        T series = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(odd, r, even), r, 2), r, 2);
        return series * T.ShiftToExponent(shifted);
    }

    /// <summary>ln x, with −∞ at zero and NaN below it. Numbers under 2.2e-308 count as zero.</summary>
    public static T Log(T x)
    {
        T special = T.Select(T.LessMask(x, 0), double.NaN, T.Select(T.LessMask(x, 1), double.NegativeInfinity, x));
        T ordinary = T.BitAnd(T.LessMask(2.2250738585072009e-308, x), T.LessMask(x, double.PositiveInfinity));
        return T.Select(ordinary, LogOfPositive(x), special);
    }

    /// <summary>ln x = k ln 2 + 2 artanh s, where x = 2^k m with m near 1 and s = (m − 1)/(m + 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LogOfPositive(T x)
    {
        T m = T.BitOr(T.BitAnd(x, BitConverter.UInt64BitsToDouble((1UL << 52) - 1)), 1);
        T k = T.BitOr(T.ShiftFromExponent(x), TwoTo52) - (TwoTo52 + 1023);
        T high = T.LessMask(1.4142135623730951, m);
        k += T.BitAnd(high, 1);
        T f = T.MultiplyAdd(m, T.BitAnd(high, -0.5), m) - 1;
        T s = f / (f + 2);
        T z = s * s;
        T z2 = z * z;
        T even = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(z2, 2.0 / 19, 2.0 / 15), z2, 2.0 / 11), z2, 2.0 / 7), z2, 2.0 / 3);
        T odd = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(z2, 2.0 / 21, 2.0 / 17), z2, 2.0 / 13), z2, 2.0 / 9), z2, 2.0 / 5);

        // 2s = f − sf, which keeps the leading term exact.
        T correction = s * ((z * T.MultiplyAdd(odd, z, even)) - f);
        return T.MultiplyAdd(k, Log2High, f + T.MultiplyAdd(k, Log2Low, correction));
    }

    /// <summary>x^y = e^(y ln|x|). A negative base needs a whole exponent, and x^0 is 1.</summary>
    public static T Power(T x, T y)
    {
        T size = Exp(y * Log(Abs(x)));
        T half = y * 0.5;
        T sign = T.Select(T.EqualMask(T.Floor(half), half), 1, T.Select(T.EqualMask(T.Floor(y), y), -1, double.NaN));
        T power = T.Select(T.LessMask(x, 0), size * sign, size);
        return T.Select(T.BitAnd(T.EqualMask(y, 0), T.EqualMask(x, x)), 1, power);
    }

    /// <summary>
    /// The standard normal distribution function, within 1e-15: Hart's (1968) approximation 5666, with the coefficients
    /// as given in West (2005), "Better approximations to cumulative normal functions".
    /// </summary>
    public static T NormalCdf(T x)
    {
        T size = T.Smaller(40, Abs(x));
        T above = Polynomial(
            size, [3.52624965998911e-02, 0.700383064443688, 6.37396220353165, 33.912866078383, 112.079291497871, 221.213596169931, 220.206867912376]);
        T below = Polynomial(size, [8.83883476483184e-02, 1.75566716318264, 16.064177579207, 86.7807322029461, 296.564248779674, 637.333633378831,
            793.826512519948, 440.413735824752]);
        T tail = Exp(size * size * -0.5) * above / below;
        return T.Select(T.LessMask(0, x), 1 - tail, tail);
    }

    public static T Abs(T x) => T.BitAnd(x, BitConverter.UInt64BitsToDouble(ulong.MaxValue >> 1));

    private static T Polynomial(T x, ReadOnlySpan<double> highestFirst)
    {
        T value = highestFirst[0];
        foreach (double coefficient in highestFirst[1..])
        {
            value = T.MultiplyAdd(value, x, coefficient);
        }

        return value;
    }
}
