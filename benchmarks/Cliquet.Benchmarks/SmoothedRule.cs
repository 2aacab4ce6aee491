using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Cliquet.Numerics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Cliquet.Benchmarks;

/// <summary>The base case of german-smoothed written out by hand, one path at a time and eight at a time. Both add up all four results.</summary>
internal static class SmoothedRule
{
    public const int Years = 10;
    public const double Rate = 0.04;
    public const double Volatility = 0.075;

    private const int Block = 256;
    private const double Premium = 10000;
    private const double Guaranteed = 0.035;
    private const double Target = 0.05;
    private const double Low = 0.05;
    private const double High = 0.3;
    private const double Share = 0.05;
    private const double Legal = 0.9 * 0.5;
    private const double Drift = Rate - (Volatility * Volatility / 2);

    private static readonly double[] Discount = [.. Enumerable.Range(0, Years + 1).Select(year => Math.Exp(-Rate * year))];

    public static double Growth(double normal) => Math.Exp(Drift + (Volatility * normal));

    public static void AddPath(ReadOnlySpan<double> growth, Span<double> sums)
    {
        (double account, double assets) = (Premium, 1.1 * Premium);
        for (int t = 0; t < Years; t++)
        {
            (double grown, double owed) = (assets * growth[t], (1 + Guaranteed) * account);
            double low = (grown - ((1 + Low) * owed)) / (1 + Low + Share);
            double high = (grown - ((1 + High) * owed)) / (1 + High + Share);
            double legal = Math.Max((Legal * (grown - assets)) - (Guaranteed * account), 0);
            double bonus = Math.Max(Math.Max(Math.Min((Target - Guaranteed) * account, low), high), legal);
            (account, double left) = (owed + bonus, grown - (Share * bonus));
            assets = Math.Max(left, account);
            sums[1] += Discount[t + 1] * (assets - left);
            sums[2] += Discount[t + 1] * Share * bonus;
        }

        sums[0] += Discount[Years] * account;
        sums[3] += Discount[Years] * (assets - account);
    }

    /// <summary>On the library's own Sobol points and bridge, so that only the rule and the exponential differ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Vectorised(int paths)
    {
        (SobolDimension[] dimensions, BrownianBridge bridge) = (SobolDimension.First(Years), new BrownianBridge(Years));
        (uint[] bits, double[] normals, double[] shocks) = (new uint[Block], new double[Block], new double[Years * Block]);
        Span<Lanes> growth = MemoryMarshal.Cast<double, Lanes>(shocks.AsSpan());
        Span<Lanes> sums = new Lanes[4];
        for (int first = 0; first < paths; first += Block)
        {
            for (int k = 0; k < Years; k++)
            {
                dimensions[k].Scrambled((uint)first, 0x9E3779B97F4A7C15 * (ulong)(k + 1), bits);
                InverseNormal.Convert(bits, normals);
                bridge[k].Apply(normals, shocks.AsSpan(bridge[k].Left * Block, Block), shocks.AsSpan(bridge[k].Right * Block, Block));
            }

            foreach (ref Lanes shock in growth)
            {
                shock = Exp(Fma(shock, Vector512.Create(Volatility), Vector512.Create(Drift)));
            }

            AddBlock(growth, sums);
        }

        return [.. sums.ToArray().Select(sum => Vector512.Sum(sum) / paths)];
    }

    // Four vectors side by side hide each other's latency.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddBlock(ReadOnlySpan<Lanes> growth, Span<Lanes> sums)
    {
        (Lanes shots, Lanes paid) = (sums[1], sums[2]);
        for (int v = 0; v < Block / 8; v += 4)
        {
            Lanes l0 = Vector512.Create(Premium), l1 = l0, l2 = l0, l3 = l0;
            Lanes a0 = Vector512.Create(1.1 * Premium), a1 = a0, a2 = a0, a3 = a0;
            for (int t = 0; t < Years; t++)
            {
                ReadOnlySpan<Lanes> year = growth.Slice((t * Block / 8) + v, 4);
                var discount = Vector512.Create(Discount[t + 1]);
                Year(year[0], discount, ref l0, ref a0, ref shots, ref paid);
                Year(year[1], discount, ref l1, ref a1, ref shots, ref paid);
                Year(year[2], discount, ref l2, ref a2, ref shots, ref paid);
                Year(year[3], discount, ref l3, ref a3, ref shots, ref paid);
            }

            sums[0] += (l0 + l1 + l2 + l3) * Discount[Years];
            sums[3] += (a0 + a1 + a2 + a3 - (l0 + l1 + l2 + l3)) * Discount[Years];
        }

        (sums[1], sums[2]) = (shots, paid);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Year(Lanes growth, Lanes discount, ref Lanes account, ref Lanes assets, ref Lanes shots, ref Lanes paid)
    {
        Lanes grown = assets * growth;
        Lanes owed = account * (1 + Guaranteed);
        Lanes low = Avx512F.FusedMultiplyAdd(owed, Vector512.Create(-1 - Low), grown) * (1 / (1 + Low + Share));
        Lanes high = Avx512F.FusedMultiplyAdd(owed, Vector512.Create(-1 - High), grown) * (1 / (1 + High + Share));
        Lanes legal = Avx512F.Max(Avx512F.FusedMultiplyAdd(grown - assets, Vector512.Create(Legal), account * -Guaranteed), Lanes.Zero);
        Lanes bonus = Avx512F.Max(Avx512F.Max(Avx512F.Min(account * (Target - Guaranteed), low), high), legal);
        Lanes dividend = bonus * Share;
        Lanes left = grown - dividend;
        account = owed + bonus;
        assets = Avx512F.Max(left, account);
        shots = Avx512F.FusedMultiplyAdd(discount, assets - left, shots);
        paid = Avx512F.FusedMultiplyAdd(discount, dividend, paid);
    }

    // Full precision, and AVX-512's own scaling in place of any range check.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Exp(Lanes x)
    {
        Lanes k = Avx512F.RoundScale(x * 1.4426950408889634, 0);
        Lanes r = Fma(k, Vector512.Create(-2.3190468138462996e-17), Fma(k, Vector512.Create(-0.6931471805599453), x));
        Lanes p = Step(Step(Step(Step(Vector512.Create(1.0 / 6227020800), r, 1.0 / 479001600), r, 1.0 / 39916800), r, 1.0 / 3628800), r, 1.0 / 362880);
        p = Step(Step(Step(Step(Step(p, r, 1.0 / 40320), r, 1.0 / 5040), r, 1.0 / 720), r, 1.0 / 120), r, 1.0 / 24);
        return Avx512F.Scale(Step(Step(Step(Step(p, r, 1.0 / 6), r, 0.5), r, 1), r, 1), k);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Step(Lanes sum, Lanes x, double coefficient) => Avx512F.FusedMultiplyAdd(sum, x, Vector512.Create(coefficient));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Fma(Lanes a, Lanes b, Lanes c) => Avx512F.FusedMultiplyAdd(a, b, c);
}
