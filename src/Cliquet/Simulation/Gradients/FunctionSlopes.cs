using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Gradients;

/// <summary>The derivatives of a curve, a table or a model's coefficient. They are differences, so none of those needs a derivative of its own.</summary>
internal sealed class FunctionSlopes(Function function, MovedFunction[] moves)
{
    // Policies mostly ask for the same few maturities.
    private const int MostKept = 1 << 14;

    // Relative to the argument, or to a percentage point if that is larger.
    private const double Step = 1e-6;

    private readonly Dictionary<long, (double, Slope[])> known = [];
    private readonly List<Slope> slopes = [];

    /// <summary>Its value, and its gradient while the arguments are held.</summary>
    public (double Value, Slope[] Slopes) At(ReadOnlySpan<double> arguments)
    {
        long key = BitConverter.DoubleToInt64Bits(arguments[0]);
        if (arguments.Length == 1 && known.TryGetValue(key, out (double, Slope[]) found))
        {
            return found;
        }

        double value = function.Evaluate(arguments);
        slopes.Clear();
        foreach (MovedFunction move in moves)
        {
            if (arguments[0] > move.From && arguments[0] < move.To && move.Function.Evaluate(arguments) - value is not 0 and double change)
            {
                slopes.Add(new Slope(move.Input, change / move.Shift));
            }
        }

        found = (value, [.. slopes]);
        return arguments.Length == 1 && known.Count < MostKept ? known[key] = found : found;
    }

    /// <summary>A central difference, or a one-sided one at the end of the argument's range.</summary>
    public double ByArgument(Span<double> arguments, int position)
    {
        double at = arguments[position];
        double step = Step * Math.Max(Math.Abs(at), 0.01);
        (double up, double above) = Near(arguments, position, at + step);
        (double down, double below) = Near(arguments, position, at - step);
        return (above - below) / (up - down);
    }

    private (double Argument, double Value) Near(Span<double> arguments, int position, double moved)
    {
        Span<double> near = stackalloc double[arguments.Length];
        arguments.CopyTo(near);
        near[position] = moved;
        try
        {
            return (moved, function.Evaluate(near));
        }
        catch (InputException)
        {
            return (arguments[position], function.Evaluate(arguments));
        }
    }
}
