using Cliquet.Language.Graph;
using Cliquet.Simulation;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>Passes the derivative by one operation on to its operands.</summary>
internal sealed class ChainRule(Dependence dependence, SweepEdition edition, Ties ties)
{
    public static bool CanPass(Operation operation) => operation is >= Operation.Negate and <= Operation.NormalCdf and not Operation.Floor;

    /// <param name="site">The place of an operation that <see cref="CanPass"/>, or of a choice between two values that meet.</param>
    /// <param name="value">The cheapest way to its value.</param>
    public IEnumerable<Site> Operands(Site site, Node value)
    {
        Node node = site.Value;
        Site At(int operand) => site with { Value = node[operand] };
        Site Negated(Site of) => of with { Scale = -of.Scale };
        Site Weighted(int operand, Node share) => At(operand) with { Unscaled = site.Unscaled * share };
        if (ties.IsAt(node))
        {
            Node first = Ties.FirstShare(node, dependence.ByPath);
            return node.Operation == Operation.Abs
                ? [Weighted(0, (2 * first) - 1)]
                : [Weighted(node.Operands.Length - 2, first), Weighted(node.Operands.Length - 1, 1 - first)];
        }

        return (edition == SweepEdition.Plain ? Operation.Number : node.Operation) switch
        {
            Operation.Subtract => [At(0), Negated(At(1))],
            Operation.Negate => [Negated(At(0))],
            Operation.Multiply => [Times(At(0), node[1]), Times(At(1), node[0])],
            Operation.Divide when !dependence.ByPath(node[1]) =>
                [At(0) with { Scale = site.Scale / node[1] }, Times(At(1) with { Scale = -site.Scale / node[1] }, value)],
            Operation.If => Either(node[0], site.Unscaled).Select((partial, branch) => At(1 + branch) with { Unscaled = partial }),
            _ => Partials(node, value, site.Unscaled).Select((partial, operand) => At(operand) with { Unscaled = partial }),
        };
    }

    private Site Times(Site site, Node factor) =>
        !dependence.ByPath(factor) ? site with { Scale = site.Scale * factor }
        : factor.Operation == Operation.Multiply && !Array.TrueForAll(factor.Operands, dependence.ByPath) ? Times(Times(site, factor[0]), factor[1])
        : site with { Unscaled = site.Unscaled * factor };

    private Node[] Partials(Node node, Node value, Node seed) => node.Operation switch
    {
        Operation.Add => [seed, seed],
        Operation.Subtract => [seed, -seed],
        Operation.Negate => [-seed],
        Operation.Multiply => [seed * node[1], seed * node[0]],
        Operation.Divide => [seed / node[1], -(seed / node[1]) * value],
        Operation.Max => Either(Node.Less(node[1], node[0]), seed),
        Operation.Min => Either(Node.Less(node[0], node[1]), seed),
        Operation.Abs => [Node.If(AsKink(Node.Less(node[0], 0)), -seed, seed)],
        Operation.Exp => [seed * value],
        Operation.Log => [seed / node[0]],
        Operation.Sqrt => [Node.If(Node.Less(0, value), 0.5 * seed / value, 0)],
        Operation.NormalCdf => [seed * (1 / Math.Sqrt(2 * Math.PI)) * Node.Exp(-0.5 * node[0] * node[0])],
        _ => [seed * node[1] * Node.Apply(Operation.Power, node[0], node[1] - 1), Node.If(Node.Less(0, node[0]), seed * value * Node.Log(node[0]), 0)],
    };

    private Node[] Either(Node comparison, Node seed) => [Node.If(AsKink(comparison), seed, 0), Node.If(AsKink(comparison), 0, seed)];

    private Node AsKink(Node comparison) => edition == SweepEdition.Plain ? comparison : comparison.AsKink();
}
