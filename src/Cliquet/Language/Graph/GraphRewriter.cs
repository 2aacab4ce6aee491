namespace Cliquet.Language.Graph;

/// <summary>
/// Copies a graph while changing some of its nodes. Constants and series are copied when first met and their formulas
/// afterwards, so the stack is never deeper than one formula and what no root needs is left behind.
/// </summary>
internal abstract class GraphRewriter
{
    private readonly Dictionary<Node, Node> nodes = [];
    private readonly Dictionary<Symbol, Symbol> symbols = [];
    private readonly Queue<Action> unfinished;
    private readonly GraphRewriter leader;
    private bool busy;

    /// <summary>Rewriters that call one another name the same leader, and so finish their copies together.</summary>
    protected GraphRewriter(GraphRewriter? leader = null)
    {
        this.leader = leader ?? this;
        unfinished = leader?.unfinished ?? new Queue<Action>();
    }

    public Node Rewrite(Node node) => nodes.TryGetValue(node, out Node? known) ? known : Completely(() => nodes[node] = Change(node));

    public Constant Rewrite(Constant constant) => Keeps(constant) ? constant : (Constant)CopyOnce(constant, () =>
    {
        var copy = new Constant(constant.Name, constant.Place)
        {
            Description = constant.Description,
            IsFund = constant.IsFund,
            Parameter = constant.Parameter,
            Timing = constant.Timing,
        };
        unfinished.Enqueue(() => copy.Definition = Rewrite(constant.Definition));
        return copy;
    });

    public Series Rewrite(Series series) => Keeps(series) ? series : (Series)CopyOnce(series, () =>
    {
        var copy = new Series(series.Name, series.Place)
        {
            Description = series.Description,
            IsFund = series.IsFund,
            IsBackward = series.IsBackward,
            IsRelay = series.IsRelay,
            Input = series.Input,
        };
        copy.Start = series.Start is null ? null : Rewrite(series.Start);
        unfinished.Enqueue(() => copy.Rule = series.Rule is null ? null : Rewrite(series.Rule));
        return copy;
    });

    /// <summary>Whether a constant or series is the same in the new graph, and so is shared with it.</summary>
    protected virtual bool Keeps(Symbol symbol) => symbol is Constant { Timing: Timing.AtStart } or Series { Input: not null };

    /// <summary>The node's counterpart. The default rewrites its operands and its subject.</summary>
    protected virtual Node Change(Node node)
    {
        Node changed = node.Map(Rewrite);
        Symbol? subject = node.Subject switch
        {
            Constant constant => Rewrite(constant),
            Series series => Rewrite(series),
            _ => node.Subject,
        };
        return subject == node.Subject ? changed : new Node(node.Operation, subject, node.Place, changed.Operands);
    }

    private Symbol CopyOnce(Symbol symbol, Func<Symbol> copy) =>
        symbols.TryGetValue(symbol, out Symbol? known) ? known : Completely(() => symbols[symbol] = copy());

    private T Completely<T>(Func<T> step)
    {
        if (leader.busy)
        {
            return step();
        }

        leader.busy = true;
        T result = step();
        while (unfinished.TryDequeue(out Action? finish))
        {
            finish();
        }

        leader.busy = false;
        return result;
    }
}
