using Cliquet.Language.Graph;
using Cliquet.Numerics;

namespace Cliquet.Simulation.Gradients;

/// <summary><see cref="Arithmetic"/> with its partial derivatives. At a kink each side counts half, as in a central difference.</summary>
internal static class TracedArithmetic
{
    /// <summary>Numbers tie if they differ by at most this share. A guarantee of 4% meets the par rate of a flat 4% curve only up to rounding.</summary>
    public const double Rounding = 1e-11;

    /// <summary>A number this small ties with 0.</summary>
    public const double NearZero = 1e-14;

    public static Traced Apply(this Trace trace, Operation operation, Traced x)
    {
        double value = Arithmetic.Apply(operation, x.Value);
        return trace.Of(value, x, operation switch
        {
            Operation.Negate => -1,
            Operation.Abs => IsTie(x.Value, 0) ? 0 : double.CopySign(1, x.Value),
            Operation.Exp => value,
            Operation.Log => 1 / x.Value,
            Operation.Sqrt => 0.5 / value,
            Operation.NormalCdf => PortableMath.Exp(-0.5 * x.Value * x.Value) / Math.Sqrt(2 * Math.PI),
            _ => 0,
        });
    }

    public static Traced Apply(this Trace trace, Operation operation, Traced a, Traced b)
    {
        double value = Arithmetic.Apply(operation, a.Value, b.Value);
        (double byA, double byB) = operation switch
        {
            Operation.Add or Operation.Sum => (1, 1),
            Operation.Subtract => (1, -1),
            Operation.Multiply or Operation.Product => (b.Value, a.Value),
            Operation.Divide => (1 / b.Value, -value / b.Value),
            Operation.Power => (a.Moves && b.Value != 0 ? b.Value * PortableMath.Power(a.Value, b.Value - 1) : 0,
                b.Moves && value != 0 ? value * PortableMath.Log(a.Value) : 0),
            Operation.Min or Operation.Max or Operation.Smallest or Operation.Largest =>
                IsTie(a.Value, b.Value) ? (0.5, 0.5) : value == a.Value ? (1.0, 0.0) : (0.0, 1.0),
            _ => (0.0, 0.0),
        };
        return trace.Of(value, a, byA, b, byB);
    }

    private static bool IsTie(double a, double b) => Math.Abs(a - b) <= (a == 0 || b == 0 ? NearZero : Rounding * Math.Min(Math.Abs(a), Math.Abs(b)));
}
