using System.Runtime.CompilerServices;

namespace Cliquet.Numerics;

/// <summary>Use these in place of <see cref="Math"/>'s wherever a result depends on them: they give the same bits on every machine.</summary>
internal static class PortableMath
{
    /// <summary>Whole exponents from 0 to this are multiplied out, so that 3^2 is exactly 9.</summary>
    public const int LargestMultipliedPower = 64;

    public static double Exp(double x) => Elementary<Scalar>.Exp(x).Value;

    public static double Log(double x) => Elementary<Scalar>.Log(x).Value;

    public static double NormalCdf(double x) => Elementary<Scalar>.NormalCdf(x).Value;

    public static double Power(double x, double y)
    {
        if (y == 0.5)
        {
            return Math.Sqrt(x);
        }

        if (y is < 1 or > LargestMultipliedPower || y != Math.Floor(y))
        {
            return Elementary<Scalar>.Power(x, y).Value;
        }

        double power = x;
        for (int i = 1; i < y; i++)
        {
            power *= x;
        }

        return power;
    }

    /// <summary>(1 − e^(−x))/x, which is 1 at zero, without cancellation near it.</summary>
    public static double AverageDecay(double x)
    {
        if (Math.Abs(x) > 0.5)
        {
            return (1 - Exp(-x)) / x;
        }

        double sum = 1;
        for (int n = 17; n >= 2; n--)
        {
            sum = 1 - (x * sum / n);
        }

        return sum;
    }

    private readonly record struct Scalar(double Value) : ILanes<Scalar>
    {
        private ulong Bits => BitConverter.DoubleToUInt64Bits(Value);

        public static implicit operator Scalar(double value) => new(value);

        public static Scalar operator +(Scalar left, Scalar right) => new(left.Value + right.Value);

        public static Scalar operator -(Scalar left, Scalar right) => new(left.Value - right.Value);

        public static Scalar operator *(Scalar left, Scalar right) => new(left.Value * right.Value);

        public static Scalar operator /(Scalar left, Scalar right) => new(left.Value / right.Value);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Scalar MultiplyAdd(Scalar a, Scalar b, Scalar c) => new(Math.FusedMultiplyAdd(a.Value, b.Value, c.Value));

        public static Scalar Floor(Scalar x) => new(Math.Floor(x.Value));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Scalar LessMask(Scalar left, Scalar right) => Mask(left.Value < right.Value);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Scalar EqualMask(Scalar left, Scalar right) => Mask(left.Value == right.Value);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Scalar Select(Scalar mask, Scalar whereSet, Scalar whereClear) => mask.Bits != 0 ? whereSet : whereClear;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Scalar Larger(Scalar left, Scalar right) => left.Value > right.Value ? left : right;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Scalar Smaller(Scalar left, Scalar right) => left.Value < right.Value ? left : right;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Scalar BitAnd(Scalar left, Scalar right) => FromBits(left.Bits & right.Bits);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Scalar BitOr(Scalar left, Scalar right) => FromBits(left.Bits | right.Bits);

        public static Scalar ShiftToExponent(Scalar x) => FromBits(x.Bits << 52);

        public static Scalar ShiftFromExponent(Scalar x) => FromBits(x.Bits >> 52);

        private static Scalar Mask(bool set) => FromBits(0 - (set ? 1UL : 0UL));

        private static Scalar FromBits(ulong bits) => new(BitConverter.UInt64BitsToDouble(bits));
    }
}
