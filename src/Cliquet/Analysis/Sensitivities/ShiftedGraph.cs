using Cliquet.Language.Graph;
using Cliquet.Simulation.Gradients;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>
/// The formulas that are the same on all paths, with one input moved a little. They are few and smooth, so their slopes are taken
/// as differences, and no curve, table or model needs a derivative of its own.
/// </summary>
internal sealed class ShiftedGraph : GraphRewriter
{
    private readonly Dictionary<Node, Node> numbers = [];
    private readonly Dictionary<Symbol, Symbol> functions = [];
    private readonly HashSet<Symbol> affected = [];
    private readonly Dictionary<Symbol, Node> totals = [];
    private readonly Dictionary<Node, Node?> slopes = [];
    private readonly PolicyBook? book;
    private readonly int? parameter;
    private readonly double shift;

    private ShiftedGraph(PolicyBook? book, int? parameter, double shift) => (this.book, this.parameter, this.shift) = (book, parameter, shift);

    /// <summary>The same input moved the other way. With it the slopes are central differences.</summary>
    public ShiftedGraph? Opposite { get; set; }

    public static ShiftedGraph OfParameter(Reach graph, PolicyBook? book, int parameter, double shift) =>
        new ShiftedGraph(book, parameter, shift).Spread(graph);

    /// <summary>From the same formulas lowered in a moved job. Null if they differ in more than their numbers and functions.</summary>
    /// <param name="graph">What will be rewritten.</param>
    /// <param name="book">The portfolio's rows, whose totals at the start may move too.</param>
    /// <param name="lowered">The formulas that it was made from.</param>
    /// <param name="moved">Those in the moved job.</param>
    /// <param name="changes">Whether a function is one that the input can change.</param>
    /// <param name="shift">How far the input was moved.</param>
    public static ShiftedGraph? OfLowering(Reach graph, PolicyBook? book, Reach lowered, Reach moved, Predicate<Function> changes, double shift)
    {
        var shifted = new ShiftedGraph(book, null, shift);
        if (!lowered.Nodes.ConvertAll(node => node.Operation).SequenceEqual(moved.Nodes.ConvertAll(node => node.Operation)))
        {
            return null;
        }

        foreach ((Node before, Node after) in lowered.Nodes.Zip(moved.Nodes))
        {
            if (before.IsNumber && !before.Number.Equals(after.Number))
            {
                shifted.numbers[before] = after;
            }
            else if (before.Subject is Function function && function != after.Subject && changes(function))
            {
                shifted.functions[function] = after.Subject!;
            }
        }

        return shifted.Spread(graph);
    }

    /// <summary>The formula's derivative by the input, as a formula; null if it does not depend on it.</summary>
    public Node? Slope(Node formula) => formula.Parts().Exists(IsMoved)
        ? Node.Apply(Operation.Subtract, Rewrite(formula), Opposite?.Rewrite(formula) ?? formula) * (1 / (shift - (Opposite?.shift ?? 0)))
        : null;

    /// <summary>The same, but through sums and fixed factors, so that only the parts that move are computed twice.</summary>
    public Node? SlopeOfParts(Node formula)
    {
        if (slopes.TryGetValue(formula, out Node? known))
        {
            return known;
        }

        bool Moves(int operand) => formula[operand].Parts().Exists(IsMoved);
        Node Part(int operand) => SlopeOfParts(formula[operand]) ?? 0;
        return slopes[formula] = !formula.Parts().Exists(IsMoved) ? null : formula.Operation switch
        {
            Operation.Add => Part(0) + Part(1),
            Operation.Subtract => Part(0) - Part(1),
            Operation.Multiply when !Moves(0) => formula[0] * Part(1),
            Operation.Multiply when !Moves(1) => Part(0) * formula[1],
            Operation.Sum when !Moves(0) && !Moves(1) => new Node(Operation.Sum, formula.Subject, formula.Place, formula[0], formula[1], Part(2)),
            _ => Slope(formula),
        };
    }

    /// <summary>Notes where the input of that number enters the formulas, and between which maturities if it is a point of the curve.</summary>
    public void AddTo(InputMoves moves, int input, (double From, double To) reach)
    {
        if (parameter is { } position)
        {
            moves.Parameters[position] = input;
        }

        foreach ((Node before, Node after) in numbers)
        {
            moves.Numbers[before] = [.. moves.Numbers.GetValueOrDefault(before, []), new Slope(input, (after.Number - before.Number) / shift)];
        }

        foreach ((Symbol before, Symbol after) in functions)
        {
            var moved = new MovedFunction(input, (Function)after, shift, reach.From, reach.To);
            moves.Functions[before] = [.. moves.Functions.GetValueOrDefault(before, []), moved];
        }
    }

    /// <summary>Whether the input moves this number, constant, series or function itself, whatever its operands do.</summary>
    public bool IsMoved(Node node) =>
        numbers.ContainsKey(node) || (node.Subject is { } subject && (affected.Contains(subject) || functions.ContainsKey(subject)));

    protected override bool Keeps(Symbol symbol) => !affected.Contains(symbol);

    protected override Node Change(Node node) =>
        numbers.TryGetValue(node, out Node? number) ? number
        : node.Subject is Constant constant && constant.Parameter == parameter ? node + shift
        : node.Subject is Constant total && affected.Contains(total) && AmountOf(total) is { } amount
            ? totals.GetValueOrDefault(total) ?? (totals[total] = book!.AddStartTotal(Rewrite(amount), total.Place))
        : node.Subject is Function function
            && functions.TryGetValue(function, out Symbol? moved) ? new Node(Operation.Function, moved, node.Place, node.Map(Rewrite).Operands)
        : base.Change(node);

    private Node? AmountOf(Constant constant) => book?.StartTotals.Find(total => total.Parameter == constant)?.Amount;

    private ShiftedGraph Spread(Reach graph)
    {
        (Symbol User, Node Part)[] uses =
        [
            .. graph.Constants.SelectMany(constant => (AmountOf(constant) ?? constant.Definition).Parts(), (constant, part) => (constant, part)),
            .. graph.Series.SelectMany(series => series.Rule?.Parts() ?? [], (series, part) => (series, part)),
            .. graph.Series.Where(series => series.Start is not null).Select(series => (series, Node.Of(series.Start!))),
        ];
        ILookup<Symbol?, Symbol> users = uses.ToLookup(use => use.Part.Subject, use => use.User);
        Stack<Symbol> reached =
            new([.. graph.Constants.Where(constant => constant.Parameter == parameter), .. uses.Where(use => IsMoved(use.Part)).Select(use => use.User)]);
        while (reached.TryPop(out Symbol? symbol))
        {
            foreach (Symbol user in affected.Add(symbol) ? users[symbol] : [])
            {
                reached.Push(user);
            }
        }

        return this;
    }
}
