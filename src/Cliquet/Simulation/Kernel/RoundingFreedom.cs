using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Kernel;

/// <summary>
/// Says where the kernel may round differently from the formula as written, by multiplying with a reciprocal or fusing a
/// multiplication into an addition. It may not on the way into a comparison, a floor or the edge of a function's domain:
/// 49 × (1/49) is below 1, and there the last bit would change the answer.
/// </summary>
internal sealed class RoundingFreedom
{
    private readonly HashSet<Node> exact;
    private readonly Dictionary<Node, int> uses = [];
    private readonly HashSet<Node> neededWhole = [];

    public RoundingFreedom(Model model)
    {
        List<Node> edges = [];
        foreach (Node node in model.Reach.Nodes)
        {
            edges.AddRange(node.Operation switch
            {
                _ when node.IsKink => [],
                Operation.If => node[0].IsKink ? [] : [node[0]],
                Operation.Divide => [node[1]],
                Operation.Floor or Operation.Sqrt or Operation.Log or Operation.Power => node.Operands,
                _ => node.Operation.IsComparison() ? node.Operands : [],
            });
            Array.ForEach(node.Operands, operand => uses[operand] = uses.GetValueOrDefault(operand) + 1);
            bool absorbs = node.Operation is Operation.Add or Operation.Subtract
                || (node.Operation == Operation.Multiply && !Array.TrueForAll(node.Operands, model.Dependence.ByPath));
            neededWhole.UnionWith(absorbs ? [] : node.Operands);
        }

        foreach (Node rule in model.Series.Select(series => series.Rule).OfType<Node>())
        {
            uses[rule] = uses.GetValueOrDefault(rule) + 1;
            neededWhole.Add(rule);
        }

        exact = [.. new Reach(edges.Where(model.Dependence.ByPath)).Nodes];
    }

    public bool IsFree(Node node) => !exact.Contains(node);

    /// <summary>Whether a product can be merged into the formulas that use it: there is only one, or each takes it in at no cost.</summary>
    public bool CanMerge(Node node) => IsFree(node) && (uses.GetValueOrDefault(node) == 1 || !neededWhole.Contains(node));
}
