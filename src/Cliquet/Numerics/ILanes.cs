namespace Cliquet.Numerics;

/// <summary>
/// The operations that every processor rounds alike. <see cref="Elementary{T}"/> is written against them once, and serves
/// both for single numbers and, traced, for the vector kernel. A comparison gives a mask: all bits set, or none.
/// </summary>
internal interface ILanes<T>
    where T : ILanes<T>
{
    static abstract implicit operator T(double value);

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator /(T left, T right);

    /// <summary>a·b + c, rounded once.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract T Floor(T x);

    static abstract T LessMask(T left, T right);

    static abstract T EqualMask(T left, T right);

    static abstract T Select(T mask, T whereSet, T whereClear);

    /// <summary>left &gt; right ? left : right, so a NaN on the right comes through.</summary>
    static abstract T Larger(T left, T right);

    /// <summary>left &lt; right ? left : right, so a NaN on the right comes through.</summary>
    static abstract T Smaller(T left, T right);

    static abstract T BitAnd(T left, T right);

    static abstract T BitOr(T left, T right);

    /// <summary>Shifts the lowest twelve bits up into the sign and exponent.</summary>
    static abstract T ShiftToExponent(T x);

    /// <summary>Shifts the sign and exponent down into the lowest twelve bits.</summary>
    static abstract T ShiftFromExponent(T x);
}
