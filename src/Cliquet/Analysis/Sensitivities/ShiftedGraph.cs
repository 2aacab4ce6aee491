using Cliquet.Language.Graph;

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
    private readonly int? parameter;
    private readonly double shift;

    private ShiftedGraph(int? parameter, double shift) => (this.parameter, this.shift) = (parameter, shift);

    public static ShiftedGraph OfParameter(Reach graph, int parameter, double shift) => new ShiftedGraph(parameter, shift).Spread(graph);

    /// <summary>From the same formulas lowered in a moved job. Null if they differ in more than their numbers and functions.</summary>
    /// <param name="graph">What will be rewritten.</param>
    /// <param name="lowered">The formulas that it was made from.</param>
    /// <param name="moved">Those in the moved job.</param>
    /// <param name="changes">Whether the function of that name is one that the input can change.</param>
    /// <param name="shift">How far the input was moved.</param>
    public static ShiftedGraph? OfLowering(Reach graph, Reach lowered, Reach moved, Predicate<string> changes, double shift)
    {
        var shifted = new ShiftedGraph(null, shift);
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
            else if (before.Subject is Function function && function != after.Subject && changes(function.Name))
            {
                shifted.functions[function] = after.Subject!;
            }
        }

        return shifted.Spread(graph);
    }

    /// <summary>The formula's derivative by the input, as a formula; null if it does not depend on it.</summary>
    public Node? Slope(Node formula) => formula.Parts().Exists(IsMoved) ? Node.Apply(Operation.Subtract, Rewrite(formula), formula) * (1 / shift) : null;

    protected override bool Keeps(Symbol symbol) => !affected.Contains(symbol);

    protected override Node Change(Node node) =>
        numbers.TryGetValue(node, out Node? number) ? number
        : node.Subject is Constant constant && constant.Parameter == parameter ? node + shift
        : node.Subject is Function function && functions.TryGetValue(function, out Symbol? moved) ? new Node(Operation.Function, moved, node.Place, node.Map(Rewrite).Operands)
        : base.Change(node);

    private bool IsMoved(Node node) => numbers.ContainsKey(node) || (node.Subject is { } subject && (affected.Contains(subject) || functions.ContainsKey(subject)));

    private ShiftedGraph Spread(Reach graph)
    {
        affected.UnionWith(graph.Constants.Where(constant => constant.Parameter == parameter));
        for (int known = -1; known < affected.Count;)
        {
            known = affected.Count;
            foreach (Constant constant in graph.Constants.Where(constant => !affected.Contains(constant) && constant.Definition.Parts().Exists(IsMoved)))
            {
                affected.Add(constant);
            }

            foreach (Series series in graph.Series.Where(series => !affected.Contains(series)
                && ((series.Start is not null && affected.Contains(series.Start)) || series.Rule?.Parts().Exists(IsMoved) == true)))
            {
                affected.Add(series);
            }
        }

        return this;
    }
}
