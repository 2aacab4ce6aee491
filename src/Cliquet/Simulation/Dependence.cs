using Cliquet.Language.Graph;

namespace Cliquet.Simulation;

/// <summary>What a value varies with, and so how often it must be computed.</summary>
[Flags]
internal enum Varies
{
    Never = 0,
    ByPolicy = 1,

    /// <summary>With a counter, or through a lookup that can be refused and so must not be computed ahead of its guard.</summary>
    ByStep = 2,
    ByPath = 4,

    /// <summary>It is known only once all paths are done.</summary>
    ByStatistic = 8,
}

/// <summary>Works out <see cref="Varies"/> for every part of a graph.</summary>
internal sealed class Dependence
{
    private readonly Dictionary<Symbol, Varies> symbols = [];
    private readonly Dictionary<Node, Varies> nodes = [];

    /// <param name="reach">The graph.</param>
    /// <param name="differsByPolicy">Whether a parameter, by its position, can differ from one policy to the next.</param>
    public Dependence(Reach reach, Func<int, bool> differsByPolicy)
    {
        Dictionary<Symbol, List<Symbol>> users = [];
        Queue<Symbol> changed = new([.. reach.Constants, .. reach.Series]);
        foreach (Symbol symbol in changed)
        {
            symbols[symbol] = Varies.Never;
            users[symbol] = [];
        }

        foreach (Symbol user in changed)
        {
            foreach (Node part in Formulas(user).SelectMany(formula => formula.Parts()).Where(part => part.Subject is Constant or Series))
            {
                users[part.Subject!].Add(user);
            }
        }

        // Series refer to one another, so repeat until nothing changes. Each can change at most four times.
        while (changed.TryDequeue(out Symbol? symbol))
        {
            nodes.Clear();
            Varies varies = symbol switch
            {
                Series { IsBackward: true } => Varies.ByStep | Varies.ByPath | Varies.ByPolicy,
                Series series => Varies.ByStep | (series.Input is null ? Varies.Never : Varies.ByPath),
                Constant { Parameter: >= 0 } parameter when differsByPolicy(parameter.Parameter) => Varies.ByPolicy,
                _ => Varies.Never,
            };
            foreach (Node formula in Formulas(symbol))
            {
                varies |= Of(formula);
            }

            varies &= symbol switch
            {
                Constant { Timing: Timing.AtStart } => Varies.ByPolicy,
                Series { IsBackward: true, IsFund: true } => ~Varies.ByPolicy,
                _ => ~Varies.Never,
            };
            if (varies != symbols[symbol])
            {
                symbols[symbol] = varies;
                users[symbol].ForEach(changed.Enqueue);
            }
        }

        nodes.Clear();
    }

    public Varies Of(Symbol symbol) => symbols[symbol];

    public Varies Of(Node node)
    {
        if (nodes.TryGetValue(node, out Varies varies))
        {
            return varies;
        }

        varies = node.Subject switch
        {
            Constant or Series => symbols[node.Subject],
            Counter when node.Subject == Counter.Mirror => Varies.ByStep | Varies.ByPolicy,
            Counter or Function => Varies.ByStep,
            _ => node.Operation == Operation.Credit ? Varies.ByStep | Varies.ByPath | Varies.ByPolicy : Varies.Never,
        };
        foreach (Node operand in node.Operands)
        {
            varies |= Of(operand);
        }

        return nodes[node] = node.Operation.IsStatistic() ? (varies & ~Varies.ByPath) | Varies.ByStatistic
            : node.Operation == Operation.Total ? Varies.ByPath | Varies.ByStep
            : varies;
    }

    public bool ByPath(Node node) => (Of(node) & Varies.ByPath) != 0;

    public bool ByPath(Symbol symbol) => (Of(symbol) & Varies.ByPath) != 0;

    public bool ByPolicy(Symbol symbol) => (Of(symbol) & Varies.ByPolicy) != 0;

    public bool ByStatistic(Node node) => (Of(node) & Varies.ByStatistic) != 0;

    private static List<Node> Formulas(Symbol symbol) => symbol switch
    {
        Series series => [series.Rule ?? 0, series.Start is null ? 0 : Node.Of(series.Start)],
        _ => [((Constant)symbol).Definition],
    };
}
