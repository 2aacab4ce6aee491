using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Cliquet.Numerics;

/// <summary>Philox 4x32-10 (Salmon, Moraes, Dror and Shaw, 2011): four random words as a function of a key and a counter.</summary>
internal static class Philox
{
    private const uint Multiplier0 = 0xD2511F53;
    private const uint Multiplier1 = 0xCD9E8D57;
    private const uint KeyStep0 = 0x9E3779B9;
    private const uint KeyStep1 = 0xBB67AE85;

    public static (uint, uint, uint, uint) Words(ulong key, uint c0, uint c1, uint c2, uint c3)
    {
        (uint k0, uint k1) = ((uint)key, (uint)(key >> 32));
        for (int round = 0; round < 10; round++, k0 += KeyStep0, k1 += KeyStep1)
        {
            (ulong p0, ulong p1) = ((ulong)Multiplier0 * c0, (ulong)Multiplier1 * c2);
            (c0, c1, c2, c3) = ((uint)(p1 >> 32) ^ c1 ^ k0, (uint)p1, (uint)(p0 >> 32) ^ c3 ^ k1, (uint)p0);
        }

        return (c0, c1, c2, c3);
    }

    /// <summary>
    /// The words for the counters (first + j · stride, c1, c2, c3), as four rows of equal length: row w holds word w for each j.
    /// The length of a row is a multiple of 8.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Rows(ulong key, uint first, uint stride, uint c1, uint c2, uint c3, Span<uint> rows)
    {
        int length = rows.Length / 4;
        for (int j = 0; j < length; j += 8)
        {
            Vector256<uint> x0 = Vector256.Create(first + ((uint)j * stride)) + (Vector256<uint>.Indices * stride);
            (Vector256<uint> x1, Vector256<uint> x2, Vector256<uint> x3) = (Vector256.Create(c1), Vector256.Create(c2), Vector256.Create(c3));
            (uint k0, uint k1) = ((uint)key, (uint)(key >> 32));
            for (int round = 0; round < 10; round++, k0 += KeyStep0, k1 += KeyStep1)
            {
                Vector256<uint> high0 = Multiply(x0, Multiplier0, out Vector256<uint> low0);
                Vector256<uint> high1 = Multiply(x2, Multiplier1, out Vector256<uint> low1);
                x0 = high1 ^ x1 ^ Vector256.Create(k0);
                x2 = high0 ^ x3 ^ Vector256.Create(k1);
                (x1, x3) = (low1, low0);
            }

            x0.CopyTo(rows[j..]);
            x1.CopyTo(rows[(length + j)..]);
            x2.CopyTo(rows[((2 * length) + j)..]);
            x3.CopyTo(rows[((3 * length) + j)..]);
        }
    }

    // The high and low halves of eight 64-bit products.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<uint> Multiply(Vector256<uint> x, uint multiplier, out Vector256<uint> low)
    {
        var lowHalves = Vector256.Create((ulong)uint.MaxValue);
        Vector256<ulong> shifted = x.AsUInt64() >>> 32;
        Vector256<ulong> even = Avx2.IsSupported ? Avx2.Multiply(x, Vector256.Create(multiplier)) : (x.AsUInt64() & lowHalves) * multiplier;
        Vector256<ulong> odd = Avx2.IsSupported ? Avx2.Multiply(shifted.AsUInt32(), Vector256.Create(multiplier)) : shifted * multiplier;
        low = Vector256.ConditionalSelect(lowHalves, even, odd << 32).AsUInt32();
        return Vector256.ConditionalSelect(lowHalves, even >>> 32, odd).AsUInt32();
    }
}
