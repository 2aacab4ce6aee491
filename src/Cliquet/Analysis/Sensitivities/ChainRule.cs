using Cliquet.Language.Graph;
using Cliquet.Simulation;
using Cliquet.Simulation.Gradients;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>Passes the derivative by one operation on to its operands.</summary>
internal sealed class ChainRule
{
    private readonly Dependence dependence;
    private readonly SweepEdition edition;
    private readonly HashSet<Series> certainAtFirst = [];

    public ChainRule(Model model, SweepEdition edition)
    {
        (dependence, this.edition) = (model.Dependence, edition);
        foreach (Series series in model.Series.Where(series => series.Rule is { } rule && IsCertainAtFirst(rule)))
        {
            certainAtFirst.Add(series);
        }
    }

    public static bool CanPass(Operation operation) => operation is >= Operation.Negate and <= Operation.NormalCdf and not Operation.Floor;

    /// <param name="site">The place of an operation that <see cref="CanPass"/>, or of a choice between two values that meet.</param>
    /// <param name="value">The cheapest way to its value.</param>
    public IEnumerable<Site> Operands(Site site, Node value)
    {
        Node node = site.Value;
        Site At(int operand) => site with { Value = node[operand] };
        Site Negated(Site of) => of with { Scale = -of.Scale };
        return (edition == SweepEdition.Plain ? Operation.Number : node.Operation) switch
        {
            Operation.Subtract => [At(0), Negated(At(1))],
            Operation.Negate => [Negated(At(0))],
            Operation.Multiply => [Times(At(0), node[1]), Times(At(1), node[0])],
            Operation.Divide when !dependence.ByPath(node[1]) =>
                [At(0) with { Scale = site.Scale / node[1] }, Times(At(1) with { Scale = -site.Scale / node[1] }, value)],
            Operation.If => Either(node[0], site.Unscaled).Select((partial, branch) => At(1 + branch) with { Unscaled = partial }),
            Operation.Min or Operation.Max when edition >= SweepEdition.Sparse && site.InRule && IsCertainAtFirst(node) =>
                Shares(node).Select((share, operand) => At(operand) with { Unscaled = site.Unscaled * share }),
            _ => Partials(node, value, site.Unscaled).Select((partial, operand) => At(operand) with { Unscaled = partial }),
        };
    }

    // Such as last year's interest rate. All paths can then tie with a guarantee at once, and each side must count half.
    private bool IsCertainAtFirst(Node formula) => formula.Parts(dependence.ByPath).TrueForAll(part =>
        part.Operation != Operation.Read || !dependence.ByPath(part) || StepAnalysis.Lag(part) > 0
        || (StepAnalysis.Lag(part) == 0 && certainAtFirst.Contains(part.Series)));

    private Node[] Shares(Node extreme)
    {
        Node lead = extreme.Operation == Operation.Max ? extreme[0] - extreme[1] : extreme[1] - extreme[0];

        // Taken from the guarantee, the margin costs a path nothing. It stays finite, so that an infinite cap ties with nothing.
        Node size = Node.Min(Node.Apply(Operation.Abs, extreme[dependence.ByPath(extreme[0]) ? 1 : 0]), double.MaxValue);
        Node rounding = Node.If(Node.Equal(size, 0).AsKink(), TracedArithmetic.NearZero, TracedArithmetic.Rounding * size);
        Node first = Node.If(Node.Less(rounding, lead).AsKink(), 1, Node.If(Node.Less(lead, -rounding).AsKink(), 0, 0.5));
        return [first, 1 - first];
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
