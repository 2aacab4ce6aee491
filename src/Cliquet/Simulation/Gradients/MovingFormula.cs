using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Gradients;

/// <summary>A formula with what its differentiation needs to know looked up beforehand.</summary>
/// <param name="Node">The formula.</param>
/// <param name="Operands">Null if no input moves it.</param>
internal sealed record MovingFormula(Node Node, MovingFormula[]? Operands)
{
    /// <summary>That of a constant or a series.</summary>
    public int Slot { get; init; }

    /// <summary>The gradient of a number.</summary>
    public Slope[] Slopes { get; init; } = [];

    public FunctionSlopes? Function { get; init; }
}

/// <summary>Finds which parts of a model the inputs move. Its functions remember their slopes, so each thread needs its own.</summary>
internal sealed class MovingFormulas
{
    private readonly InputMoves moves;
    private readonly HashSet<Symbol> moved;
    private readonly Dictionary<Node, MovingFormula> known = [];
    private readonly Dictionary<Symbol, FunctionSlopes> functions = [];

    public MovingFormulas(InputMoves moves)
    {
        this.moves = moves;
        Model model = moves.Model;
        moved = [.. moves.Functions.Keys, .. model.Constants.Where(constant => moves.Parameters.ContainsKey(constant.Parameter))];
        bool Moves(Node? formula) => formula?.Parts().Exists(IsMoved) == true;
        for (int before = -1; before < moved.Count;)
        {
            before = moved.Count;
            moved.UnionWith(model.Constants.Where(constant => Moves(constant.Definition)));
            moved.UnionWith(model.Series.Where(series => Moves(series.Rule) || (series.Start is { } start && moved.Contains(start))));
        }
    }

    public MovingFormula Of(Node node)
    {
        if (known.TryGetValue(node, out MovingFormula? formula))
        {
            return formula;
        }

        MovingFormula[] operands = Array.ConvertAll(node.Operands, Of);
        bool isFlat = node.Operation == Operation.Floor || node.Operation.IsComparison();
        bool isMoved = IsMoved(node) || (!isFlat && node.Operation != Operation.Read && Array.Exists(operands, operand => operand.Operands is not null));
        return known[node] = new MovingFormula(node, isMoved ? operands : null)
        {
            Slot = node.Subject is Constant or Series ? moves.Model.SlotOf(node.Subject) : 0,
            Slopes = moves.Numbers.GetValueOrDefault(node, []),
            Function = node.Subject is Function function ? SlopesOf(function) : null,
        };
    }

    private bool IsMoved(Node node) => moves.Numbers.ContainsKey(node) || (node.Subject is { } subject && moved.Contains(subject));

    private FunctionSlopes SlopesOf(Function function) =>
        functions.GetValueOrDefault(function) ?? (functions[function] = new FunctionSlopes(function, moves.Functions.GetValueOrDefault(function, [])));
}
