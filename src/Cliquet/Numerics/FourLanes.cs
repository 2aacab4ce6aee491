using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cliquet.Numerics;

/// <summary>Four numbers side by side, for <see cref="Elementary{T}"/> outside the kernel.</summary>
internal readonly struct FourLanes(Vector256<double> values) : ILanes<FourLanes>
{
    public readonly Vector256<double> Values = values;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator FourLanes(double value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static FourLanes operator +(FourLanes left, FourLanes right) => new(left.Values + right.Values);

    [MethodImpl(AggressiveInlining)]
    public static FourLanes operator -(FourLanes left, FourLanes right) => new(left.Values - right.Values);

    [MethodImpl(AggressiveInlining)]
    public static FourLanes operator *(FourLanes left, FourLanes right) => new(left.Values * right.Values);

    [MethodImpl(AggressiveInlining)]
    public static FourLanes operator /(FourLanes left, FourLanes right) => new(left.Values / right.Values);

    [MethodImpl(AggressiveInlining)]
    public static FourLanes MultiplyAdd(FourLanes a, FourLanes b, FourLanes c) => new(Vector256.FusedMultiplyAdd(a.Values, b.Values, c.Values));

    public static FourLanes Floor(FourLanes x) => new(Vector256.Floor(x.Values));

    [MethodImpl(AggressiveInlining)]
    public static FourLanes LessMask(FourLanes left, FourLanes right) => new(Vector256.LessThan(left.Values, right.Values));

    public static FourLanes EqualMask(FourLanes left, FourLanes right) => new(Vector256.Equals(left.Values, right.Values));

    public static FourLanes Select(FourLanes mask, FourLanes whereSet, FourLanes whereClear) =>
        new(Vector256.ConditionalSelect(mask.Values, whereSet.Values, whereClear.Values));

    public static FourLanes Larger(FourLanes left, FourLanes right) => Select(LessMask(right, left), left, right);

    public static FourLanes Smaller(FourLanes left, FourLanes right) => Select(LessMask(left, right), left, right);

    [MethodImpl(AggressiveInlining)]
    public static FourLanes BitAnd(FourLanes left, FourLanes right) => new(left.Values & right.Values);

    [MethodImpl(AggressiveInlining)]
    public static FourLanes BitOr(FourLanes left, FourLanes right) => new(left.Values | right.Values);

    public static FourLanes ShiftToExponent(FourLanes x) => new(x.Values << 52);

    [MethodImpl(AggressiveInlining)]
    public static FourLanes ShiftFromExponent(FourLanes x) => new(x.Values >>> 52);
}
