using Cliquet.Language.Graph;
using Cliquet.Simulation;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>
/// Gives each sum and exponential that differs by path, such as an annuity or a bond, a series of its own. The many derivatives that need
/// its value then read it. The series is 0 at the steps where the formula would not have been computed, so no guard is bypassed.
/// </summary>
internal sealed class Checkpoints : GraphRewriter
{
    private readonly Model model;
    private readonly HashSet<Node> rules;
    private readonly Dictionary<(Node, Position), Node> done = [];

    /// <param name="model">Its only result is the mean of the sample.</param>
    public Checkpoints(Model model) =>
        (this.model, rules) = (model, [.. model.Series.Select(series => series.Rule).OfType<Node>().Where(rule => !IsCostly(rule))]);

    // What is read at step 0 is the same on all paths.
    protected override Node Change(Node node) =>
        node is { Operation: Operation.Read, Series.Start: { } start } && StepAnalysis.OffsetFrom(node[0], null) == 0 ? Node.Of(start, node.Place)
        : rules.Contains(node) ? base.Change(Stored(node, new Position(InRule: true, null, 1)))
        : node.Operation == Operation.Mean && !model.Results[0].IsFund ? base.Change(Node.Mean(Stored(node[0], new Position(InRule: false, null, 1))))
        : base.Change(node);

    private static bool IsCostly(Node node) => node.Operation is Operation.Sum or Operation.Exp;

    private static Node Both(Node first, Node second) => first.Is(1) ? second : Node.If(first, second, 0);

    private static Node Between(Node from, Node step, Node to) => Both(Node.AtMost(from, step), Node.AtMost(step, to));

    private Node Stored(Node node, Position at) =>
        !model.Dependence.ByPath(node) ? node : done.GetValueOrDefault((node, at)) ?? (done[(node, at)] = AsSeries(node, at) ?? Inside(node, at));

    // A choice that depends on the path stays as written, for the jump test.
    private Node Inside(Node node, Position at) => node.Operation switch
    {
        Operation.If when !model.Dependence.ByPath(node[0]) => new Node(Operation.If, null, node.Place, node[0],
            Stored(node[1], at with { Guard = Both(at.Guard, node[0]) }), Stored(node[2], at with { Guard = Both(at.Guard, Node.Equal(node[0], 0)) })),
        Operation.Sum when at is { InRule: false, Counter: null } => new Node(Operation.Sum, node.Counter, node.Place, node[0], node[1],
            Stored(node[2], new Position(InRule: false, node.Counter, Both(at.Guard, Between(node[0], Node.Of(node.Counter), node[1]))))),
        var operation when ChainRule.CanPass(operation) || operation == Operation.Total => node.Map(operand => Stored(operand, at)),
        _ => node,
    };

    private Node? AsSeries(Node node, Position at)
    {
        if (!IsCostly(node))
        {
            return null;
        }

        Series Define(Node guard, Node value) => Series.Define("checkpoint", null, _ => Node.If(guard, value, 0), node.Place);
        if (at.InRule)
        {
            return Define(at.Guard, node).Now;
        }

        // In the sample it must read a single step, at which it can then be computed. Its guard must not look ahead from there.
        Node last = Node.Of(model.Last);
        Symbol step = at.Counter ?? (Symbol)model.Last;
        if (!node.Parts().Concat(at.Guard.Parts()).All(part => part.Operation != Operation.Read || part[0].Is(step)))
        {
            return null;
        }

        if (at.Counter is not { } counter)
        {
            Node Now(Node formula) => formula.Replace(part => part.Operation == Operation.Read ? part.Series.Now : null);
            return Define(Both(Node.Equal(Node.Step, last), Now(at.Guard)), Now(node))[last];
        }

        // Off the grid it has read nothing, or the valuation would have been refused.
        Node atStart = node.Replace(part => part.Operation != Operation.Read ? null : part.Series.Start is { } start ? Node.Of(start) : 0);
        Series series = Define(at.Guard.Substitute(counter, Node.Step), node.Substitute(counter, Node.Step));
        return Node.If(Between(1, Node.Of(counter), last), series[Node.Of(counter)], atStart);
    }

    /// <summary>Where a part of a formula stands: in a rule, or in the sample and perhaps in one sum there; and when it is computed.</summary>
    private sealed record Position(bool InRule, Counter? Counter, Node Guard);
}
