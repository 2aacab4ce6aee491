using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Cliquet.Numerics;

/// <summary>
/// One coordinate of the Sobol sequence with Joe and Kuo's direction numbers. Point i is the XOR of the direction numbers
/// that the bits of i select, so any point is reached without skipping. Numbers are held with their bits reversed: the
/// scramble must let each binary digit depend on those before it, and multiplication carries upwards.
/// </summary>
internal sealed class SobolDimension
{
    public const int Count = 1024;
    private const int Digits = 32;

    private readonly uint[] directions = new uint[Digits];

    private SobolDimension(int polynomial, ReadOnlySpan<int> initial)
    {
        int degree = BitOperations.Log2((uint)polynomial);
        Span<uint> numbers = stackalloc uint[Digits];
        for (int k = 0; k < Digits; k++)
        {
            // Bratley and Fox's recurrence, on the odd integers m_k. The first dimension has them all 1.
            uint m = degree == 0 ? 1 : k < degree ? (uint)initial[k] : numbers[k - degree];
            for (int j = 1; k >= degree && j <= degree; j++)
            {
                m ^= (uint)((polynomial >> (degree - j)) & 1) * (numbers[k - j] << j);
            }

            numbers[k] = m;
            for (int bit = 0; bit <= k; bit++)
            {
                directions[k] |= ((m >> bit) & 1) << (k - bit);
            }
        }
    }

    /// <summary>The first so many dimensions, or all <see cref="Count"/>.</summary>
    public static SobolDimension[] First(int count)
    {
        var dimensions = new SobolDimension[Math.Clamp(count, 1, Count)];
        dimensions[0] = new SobolDimension(1, []);
        using var table = new StreamReader(typeof(SobolDimension).Assembly.GetManifestResourceStream("JoeKuo.txt")!);
        for (int next = 1; next < dimensions.Length;)
        {
            string line = table.ReadLine()!;
            if (line[0] != '#')
            {
                int[] numbers = Array.ConvertAll(line.Split(' '), number => int.Parse(number, CultureInfo.InvariantCulture));
                dimensions[next++] = new SobolDimension(numbers[0], numbers.AsSpan(1));
            }
        }

        return dimensions;
    }

    /// <summary>The unscrambled point, with its first binary digit in the lowest bit.</summary>
    public uint ReversedPoint(uint index)
    {
        uint point = 0;
        for (; index != 0; index &= index - 1)
        {
            point ^= directions[BitOperations.TrailingZeroCount(index)];
        }

        return point;
    }

    /// <summary>
    /// Consecutive points as fractions of 2³², under a nested scramble chosen by the key: Owen's, by the hash of Laine and
    /// Karras (2011) with Vegdahl's (2021) constants. The first index and the count are multiples of 8.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scrambled(uint firstIndex, ulong key, Span<uint> points)
    {
        (uint a, uint b, uint c) = (directions[0], directions[1], directions[2]);
        var eight = Vector256.Create(0, a, b, a ^ b, c, c ^ a, c ^ b, c ^ a ^ b);
        var shift = Vector256.Create((uint)key);
        var multiplier = Vector256.Create((uint)(key >> 32) | 1);
        var byteSwap = Vector256.Create(
            (byte)3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12, 19, 18, 17, 16, 23, 22, 21, 20, 27, 26, 25, 24, 31, 30, 29, 28);
        uint index = firstIndex;
        uint first = ReversedPoint(index);
        foreach (ref Vector256<uint> next in MemoryMarshal.Cast<uint, Vector256<uint>>(points))
        {
            Vector256<uint> x = eight ^ Vector256.Create(first);
            x ^= x * 0x3d20adea;
            x = (x + shift) * multiplier;
            x ^= x * 0x05526c56;
            x ^= x * 0x53a22864;
            x = Vector256.ConditionalSelect(Vector256.Create(0x55555555u), x >>> 1, x << 1);
            x = Vector256.ConditionalSelect(Vector256.Create(0x33333333u), x >>> 2, x << 2);
            x = Vector256.ConditionalSelect(Vector256.Create(0x0f0f0f0fu), x >>> 4, x << 4);
            next = Vector256.Shuffle(x.AsByte(), byteSwap).AsUInt32();
            first ^= ReversedPoint(index ^ (index + 8));
            index += 8;
        }
    }
}
