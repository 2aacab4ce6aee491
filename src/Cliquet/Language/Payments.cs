using Cliquet.Language.Graph;

namespace Cliquet.Language;

/// <summary>A result taken apart into what is paid at each step. That is possible if it adds up multiples of <c>pv(…)</c> and plain amounts.</summary>
internal sealed class Payments
{
    // Taking a result apart writes out the named formulas in it, so together they may be only a few times as large as one may be.
    private const int MostDepth = 4 * LanguageLimits.FormulaDepth;
    private const int MostSize = 100 * LanguageLimits.FormulaSize;

    private readonly Node formula;

    private Payments(Node formula, List<Node> presentValues) => (this.formula, PresentValues) = (formula, presentValues);

    public List<Node> PresentValues { get; }

    /// <summary>What the result adds outside any <c>pv</c>. It counts as paid at step 0.</summary>
    public Node Undated => Replace(formula, _ => 0, keepsUndated: true);

    /// <summary>Null if the result is not such a sum, is too large, or discounts a payment by itself, which hides the date.</summary>
    public static Payments? Of(Node formula)
    {
        if (WrittenOut.Of(formula) is not { Depth: <= MostDepth, Size: <= MostSize })
        {
            return null;
        }

        List<Node> presentValues = [];
        List<Node> outside = [];
        HashSet<Node> seen = [];
        for (Stack<Node> open = new([formula]); open.TryPop(out Node? node);)
        {
            (node.Operation == Operation.PresentValue ? presentValues : outside).Add(node);
            IEnumerable<Node> below = node.Operation == Operation.PresentValue ? [] : node.Subject is Constant constant ? [constant.Definition] : node.Operands;
            below.Where(seen.Add).ToList().ForEach(open.Push);
        }

        bool isDated = !outside.Exists(node =>
            node.Operation.IsStatistic()
            || node.Operation == Operation.RealWorld
            || (node.Operation is Operation.Discount or Operation.ZeroPrice && !IsInsideStart(node)));
        return isDated && presentValues.Count > 0 && Linearity.IsLinear(formula) ? new Payments(formula, presentValues) : null;

        // A parameter's default or a series' start may well be a price: it is then an amount at step 0.
        bool IsInsideStart(Node price) => outside.Exists(node => node.Subject is Constant { Timing: Timing.AtStart } constant
            && (constant.Parameter != Constant.NoParameter || constant.Name.EndsWith(']')) && new Reach([node]).Nodes.Contains(price));
    }

    /// <summary>The amount that falls due at a step, not discounted.</summary>
    public Node At(Node step) =>
        Replace(formula, payments => Node.If(IsDue(payments, step), payments[2].Substitute(payments.Counter, step), 0), keepsUndated: false);

    private static Node IsDue(Node payments, Node step)
    {
        (Node first, Node last) = (Grid.Whole(payments[0]), Grid.Whole(payments[1]));
        return payments[0] == payments[1] ? Node.Equal(step, first) : Node.If(Node.AtMost(first, step), Node.AtMost(step, last), 0);
    }

    private static Node Replace(Node formula, Func<Node, Node> payment, bool keepsUndated)
    {
        Dictionary<Node, Node> done = [];
        return Term(formula);

        Node Term(Node node) => done.TryGetValue(node, out Node? known) ? known : done[node] = node.Operation switch
        {
            _ when !Linearity.IsEstimated(node) => keepsUndated ? node : 0,
            Operation.PresentValue => payment(node),
            Operation.Constant => Term(node.Constant.Definition),
            Operation.Add => Term(node[0]) + Term(node[1]),
            Operation.Subtract => Term(node[0]) - Term(node[1]),
            Operation.Negate => -Term(node[0]),
            Operation.If => Node.If(node[0], Term(node[1]), Term(node[2])),
            Operation.Sum => new Node(Operation.Sum, node.Counter, node.Place, node[0], node[1], Term(node[2])),
            _ => node.Map(operand => Linearity.IsEstimated(operand) ? Term(operand) : operand),
        };
    }
}
