using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Kernel;

/// <summary>Makes equal formulas one node, so that each is computed once.</summary>
internal sealed class CommonFormulas : GraphRewriter
{
    private readonly Dictionary<Node, Node> known = new(new SameFormula());

    /// <summary>Whether a read in a rule is defined at every step, whatever the parameters.</summary>
    public static bool IsAlwaysDefined(Series series, int? lag) => series.HasLaterSteps && (lag == 0 || (lag == 1 && series.Start is not null));

    protected override Node Change(Node node)
    {
        Node changed = base.Change(node);
        if (changed is { Operation: Operation.Read, Series.Start: { } start } && StepAnalysis.OffsetFrom(changed[0], null) == 0)
        {
            changed = Node.Of(start);
        }

        // What can be refused stays apart, so that the message points at the right place.
        bool canBeRefused = changed.Operation == Operation.Function
            || (changed.Operation == Operation.Read
                && !IsAlwaysDefined(node.Series, StepAnalysis.Lag(changed) ?? -StepAnalysis.OffsetFrom(changed[0], Counter.Mirror)));
        return canBeRefused || known.TryAdd(changed, changed) ? changed : known[changed];
    }

    private sealed class SameFormula : IEqualityComparer<Node>
    {
        public bool Equals(Node? x, Node? y) =>
            x!.Operation == y!.Operation && x.Subject == y.Subject && Bits(x) == Bits(y) && x.Operands.AsSpan().SequenceEqual(y.Operands);

        public int GetHashCode(Node node)
        {
            int hash = (int)node.Operation ^ Bits(node).GetHashCode() ^ (node.Subject?.GetHashCode() ?? 0);
            foreach (Node operand in node.Operands)
            {
                hash = (hash * 31) + operand.GetHashCode();
            }

            return hash;
        }

        private static long Bits(Node node) => BitConverter.DoubleToInt64Bits(node.Number);
    }
}
