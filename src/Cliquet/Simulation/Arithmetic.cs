using Cliquet.Language.Graph;
using Cliquet.Numerics;

namespace Cliquet.Simulation;

/// <summary>What each operation means for single numbers. Infinity may pass through a formula; NaN always comes out of it.</summary>
internal static class Arithmetic
{
    public static double Apply(Operation operation, double x) => operation switch
    {
        Operation.Negate => -x,
        Operation.Abs => Math.Abs(x),
        Operation.Exp => PortableMath.Exp(x),
        Operation.Log => PortableMath.Log(x),
        Operation.Sqrt => Math.Sqrt(x),
        Operation.Floor => Math.Floor(x),
        Operation.NormalCdf => PortableMath.NormalCdf(x),
        _ => throw new ArgumentOutOfRangeException(nameof(operation), operation, null),
    };

    public static double Apply(Operation operation, double a, double b) => operation switch
    {
        Operation.Add or Operation.Sum => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply or Operation.Product => a * b,
        Operation.Divide => a / b,
        Operation.Power => PortableMath.Power(a, b),
        Operation.Then => a - a + b,
        _ when double.IsNaN(a) || double.IsNaN(b) => double.NaN,
        Operation.Min or Operation.Smallest => a < b ? a : b,
        Operation.Max or Operation.Largest => a > b ? a : b,
        Operation.Less => a < b ? 1 : 0,
        Operation.LessOrEqual => a <= b ? 1 : 0,
        Operation.Equal => a == b ? 1 : 0,
        Operation.NotEqual => a != b ? 1 : 0,
        _ => throw new ArgumentOutOfRangeException(nameof(operation), operation, null),
    };

    /// <summary>The value of a sum, product, largest or smallest of no terms.</summary>
    public static double OfNoTerms(Operation operation) => operation switch
    {
        Operation.Sum => 0,
        Operation.Product => 1,
        Operation.Largest => double.NegativeInfinity,
        _ => double.PositiveInfinity,
    };

    /// <summary>Why an operation on finite numbers gave none.</summary>
    public static string Fault(Operation operation, double a, double b) => operation switch
    {
        Operation.Divide when b == 0 => $"it divides {Wording.Number(a)} by zero",
        Operation.Log => $"it takes the logarithm of {Wording.Number(a)}",
        Operation.Sqrt => $"it takes the square root of {Wording.Number(a)}",
        Operation.Power => $"it raises {Wording.Number(a)} to the power {Wording.Number(b)}",
        Operation.Exp => $"it takes exp({Wording.Number(a)}), which is too large",
        Operation.Largest or Operation.Smallest => "it takes the largest or smallest of no terms",
        _ => "a number grows too large",
    };
}
