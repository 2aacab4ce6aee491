using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Gradients;

/// <summary>A derivative by one input. A gradient lists those that are not zero.</summary>
internal readonly record struct Slope(int Input, double Value);

/// <summary>A function once an input has moved by a small shift. They differ only where the first argument lies between From and To.</summary>
internal sealed record MovedFunction(int Input, Function Function, double Shift, double From, double To);

/// <summary>Where the inputs of a job, by their numbers, enter the formulas that are the same on all paths.</summary>
internal sealed class InputMoves(int count)
{
    public int Count { get; } = count;

    /// <summary>The input, by the parameter's position.</summary>
    public Dictionary<int, int> Parameters { get; } = [];

    /// <summary>The gradients of numbers that a market model has worked out.</summary>
    public Dictionary<Node, Slope[]> Numbers { get; } = [];

    public Dictionary<Symbol, MovedFunction[]> Functions { get; } = [];

    /// <summary>Set once all are known: the formulas whose gradients will be asked for.</summary>
    public Model Model { get; set; } = null!;
}

/// <summary>A formula whose gradient will be asked for. As the subject of an <see cref="Operation.Credit"/>, no rewriting touches it.</summary>
internal sealed class CreditedFormula(InputMoves moves, int position, List<Counter> counters) : Symbol("credit")
{
    public InputMoves Moves { get; } = moves;

    /// <summary>Among the results of <see cref="InputMoves.Model"/>.</summary>
    public int Position { get; } = position;

    public Node Formula => Moves.Model.Results[Position].Formula;

    /// <summary>Those that the formula reads. Their values are the last operands of a credit.</summary>
    public List<Counter> Counters { get; } = counters;
}
