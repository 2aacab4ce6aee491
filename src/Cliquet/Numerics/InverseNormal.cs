using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Cliquet.Numerics;

/// <summary>
/// Standard normal numbers from 32 random bits, by Acklam's rational approximation of the inverse distribution function
/// (relative error below 1.2e-9). The bits b stand for the probability (b + ½)/2³², so no draw lies beyond ±6.34.
/// </summary>
internal static class InverseNormal
{
    private const double Unit = 1.0 / 4294967296;

    // 2.425% of 2³², where the approximation changes from its tail to its centre.
    private const uint Tail = 104152957;

    private const int Piece = 256;

    /// <summary>
    /// Converts a row whose length is a multiple of 8. The centre is computed for all. The one in twenty that lies in a tail is noted,
    /// and those are then put right together.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Convert(ReadOnlySpan<uint> bits, Span<double> normals)
    {
        ReadOnlySpan<Vector256<uint>> source = MemoryMarshal.Cast<uint, Vector256<uint>>(bits);
        Span<Vector256<double>> target = MemoryMarshal.Cast<double, Vector256<double>>(normals);
        Span<int> places = stackalloc int[Piece];
        Span<double> tails = stackalloc double[Piece + 4];
        for (int first = 0, count = 0; first < source.Length; first += 8)
        {
            ulong inTail = 0;
            for (int i = first; i < Math.Min(first + 8, source.Length); i++)
            {
                Vector256<uint> eight = source[i];
                Vector256<uint> outside = Vector256.GreaterThan(eight - Vector256.Create(Tail), Vector256.Create(uint.MaxValue - (2 * Tail)));
                inTail |= (ulong)outside.ExtractMostSignificantBits() << (8 * (i - first));
                target[2 * i] = Centre(Vector256.WidenLower(eight));
                target[(2 * i) + 1] = Centre(Vector256.WidenUpper(eight));
            }

            for (; inTail != 0; inTail &= inTail - 1, count++)
            {
                int drawn = (int)bits[places[count] = (8 * first) + BitOperations.TrailingZeroCount(inTail)];
                tails[count] = ((drawn ^ (drawn >> 31)) + 0.5) * Unit;
            }

            if (count > Piece - 64 || first + 8 >= source.Length)
            {
                InLowerTail(tails, count);
                for (int i = 0; i < count; i++)
                {
                    normals[places[i]] = (((int)bits[places[i]] >> 31) | 1) * tails[i];
                }

                count = 0;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Centre(Vector256<ulong> bits)
    {
        // Set into the mantissa of 2²⁰, the bits are a fraction without any conversion.
        const double Carrier = 1 << 20;
        Vector256<double> q = (bits.AsDouble() | Vector256.Create(Carrier)) - Vector256.Create(Carrier + 0.5) + Vector256.Create(Unit / 2);
        Vector256<double> r = q * q;
        Vector256<double> above =
            Step(Step(Step(Vector256.Create(-3.969683028665376e+01), r, 2.209460984245205e+02), r, -2.759285104469687e+02), r, 1.383577518672690e+02);
        Vector256<double> below =
            Step(Step(Step(Vector256.Create(-5.447609879822406e+01), r, 1.615858368580409e+02), r, -1.556989798598866e+02), r, 6.680131188771972e+01);
        return q * Step(Step(above, r, -3.066479806614716e+01), r, 2.506628277459239e+00) / Step(Step(below, r, -1.328068155288572e+01), r, 1);
    }

    // Turns so many probabilities into their normal numbers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void InLowerTail(Span<double> values, int count)
    {
        Vector256.Create(Unit).CopyTo(values[count..]);
        foreach (ref Vector256<double> four in MemoryMarshal.Cast<double, Vector256<double>>(values[..(count + 3)]))
        {
            Vector256<double> q = Vector256.Sqrt(-2 * Elementary<FourLanes>.LogOfPositive(new FourLanes(four)).Values);
            Vector256<double> above =
                Step(Step(Step(Vector256.Create(-7.784894002430293e-03), q, -3.223964580411365e-01), q, -2.400758277161838e+00), q, -2.549732539343734e+00);
            Vector256<double> below =
                Step(Step(Step(Vector256.Create(7.784695709041462e-03), q, 3.224671290700398e-01), q, 2.445134137142996e+00), q, 3.754408661907416e+00);
            four = Step(Step(above, q, 4.374664141464968e+00), q, 2.938163982698783e+00) / Step(below, q, 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Step(Vector256<double> sum, Vector256<double> x, double coefficient) =>
        Vector256.FusedMultiplyAdd(sum, x, Vector256.Create(coefficient));
}
