using Cliquet.Numerics;

namespace Cliquet.Simulation.Kernel;

/// <summary>A vector value in a <see cref="Stage"/>, or a literal. Computing with it appends the instructions that will.</summary>
internal sealed class Register : ILanes<Register>
{
    private readonly Stage? stage;

    public Register(Stage stage, int index) => (this.stage, Index) = (stage, index);

    private Register(double literal) => Literal = literal;

    public int Index { get; }

    public double? Literal { get; }

    public static implicit operator Register(double value) => new(value);

    public static Register operator +(Register left, Register right) => Apply(Primitive.Add, left, right);

    public static Register operator -(Register left, Register right) => Apply(Primitive.Subtract, left, right);

    public static Register operator *(Register left, Register right) => Apply(Primitive.Multiply, left, right);

    public static Register operator /(Register left, Register right) => Apply(Primitive.Divide, left, right);

    public static Register MultiplyAdd(Register a, Register b, Register c) => Apply(Primitive.MultiplyAdd, a, b, c);

    public static Register Floor(Register x) => Apply(Primitive.Floor, x);

    public static Register LessMask(Register left, Register right) => Apply(Primitive.LessMask, left, right);

    public static Register EqualMask(Register left, Register right) => Apply(Primitive.EqualMask, left, right);

    public static Register Select(Register mask, Register whereSet, Register whereClear) => Apply(Primitive.Select, mask, whereSet, whereClear);

    public static Register Larger(Register left, Register right) => Apply(Primitive.Larger, left, right);

    public static Register Smaller(Register left, Register right) => Apply(Primitive.Smaller, left, right);

    public static Register BitAnd(Register left, Register right) => Apply(Primitive.BitAnd, left, right);

    public static Register BitOr(Register left, Register right) => Apply(Primitive.BitOr, left, right);

    public static Register ShiftToExponent(Register x) => Apply(Primitive.ShiftToExponent, x);

    public static Register ShiftFromExponent(Register x) => Apply(Primitive.ShiftFromExponent, x);

    /// <summary>At least one operand is not a literal.</summary>
    public static Register Apply(Primitive primitive, params Register[] operands) =>
        operands.First(operand => operand.stage is not null).stage!.Define(target => new Compute(target, primitive, operands));
}
