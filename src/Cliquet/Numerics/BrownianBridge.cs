using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Cliquet.Numerics;

/// <summary>
/// Builds a path's increments from coarse to fine: the first normal number sets their sum, and each further one splits a
/// sum in two. Sobol's best dimensions then decide most of the path. An interval's sum is held at its first step, so the
/// increments end up in place, independent and of variance 1.
/// </summary>
internal sealed class BrownianBridge
{
    private readonly Split[] splits;

    public BrownianBridge(int steps)
    {
        // The whole interval is "split off" from nothing; the others follow breadth first.
        splits = new Split[steps];
        splits[0] = new Split(0, 0, 0, Math.Sqrt(steps));
        int[] lengths = new int[steps];
        lengths[0] = steps;
        for (int count = 1; count < steps;)
        {
            for (int start = 0, length; start < steps; start += length)
            {
                length = lengths[start];
                if (length > 1)
                {
                    int left = length / 2;
                    (lengths[start], lengths[start + left]) = (left, length - left);
                    splits[count++] = new Split(start, start + left, (double)left / length, Math.Sqrt((double)left * (length - left) / length));
                }
            }
        }
    }

    public int Steps => splits.Length;

    /// <summary>The use of the k-th normal number.</summary>
    public ref readonly Split this[int k] => ref splits[k];

    /// <summary>The part left of the split is Share · sum + Deviation · z, and the rest goes to the right.</summary>
    internal readonly record struct Split(int Left, int Right, double Share, double Deviation)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Apply(ReadOnlySpan<double> normals, Span<double> left, Span<double> right)
        {
            ReadOnlySpan<Vector256<double>> z = MemoryMarshal.Cast<double, Vector256<double>>(normals);
            Span<Vector256<double>> lefts = MemoryMarshal.Cast<double, Vector256<double>>(left)[..z.Length];
            Span<Vector256<double>> rights = MemoryMarshal.Cast<double, Vector256<double>>(right)[..z.Length];
            (Vector256<double> share, Vector256<double> deviation) = (Vector256.Create(Share), Vector256.Create(Deviation));
            bool isFirst = Left == Right;
            for (int i = 0; i < z.Length; i++)
            {
                Vector256<double> sum = isFirst ? Vector256<double>.Zero : lefts[i];
                Vector256<double> part = Vector256.FusedMultiplyAdd(sum, share, z[i] * deviation);
                rights[i] = sum - part;
                lefts[i] = part;
            }
        }
    }
}
