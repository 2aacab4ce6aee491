using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>
/// Finds out whether <c>if a &lt; b then x else y</c> jumps. On each path one random number is moved until a = b, and there x must
/// equal y. So every path tests the border, while a difference only learns from the few that lie close to it.
/// </summary>
internal sealed class JumpTest(Model model, IReadOnlyList<Site> choices)
{
    // Of the size of x and y. It allows for rounding alone.
    private const double Tolerance = 1e-13;
    private const int SamplesPerChoice = 3;

    // Enough to write out a year's formulas down to the market's move.
    private const int MostWrittenOut = 32;

    private readonly Dependence dependence = model.Dependence;

    /// <summary>For each choice: its size, and the gap between x and y when a value that it names is moved, and when the market is.</summary>
    public List<PlannedSample> Samples() => [.. choices.SelectMany(site =>
    {
        Node[] terms = [Abs(site.Value[1]) + Abs(site.Value[2]), GapAtBorder(site.Value), GapAtBorder(WrittenOut(site.Value))];
        bool isFund = site is { IsFund: true, InRule: false };
        return terms.Select(term => new PlannedSample(new Result("jump", null, null, OverAllTurns(site, term)) { IsFund = isFund }));
    })];

    /// <summary>The first choice that jumps, from the means of the <see cref="Samples"/>; null if none does.</summary>
    public Node? FirstJump(SampledResult[] means) => choices.Zip(means.Chunk(SamplesPerChoice))
        .Where(each => !(Math.Min(each.Second[1].Single.Value, each.Second[2].Single.Value) <= Tolerance * each.Second[0].Single.Value))
        .Select(each => each.First.Value).FirstOrDefault();

    /// <summary>Whether it is a sign in disguise: <c>abs(x) / x</c>, <c>x / abs(x)</c> or <c>max(x, 0) / x</c>.</summary>
    public static bool IsSign(Node node)
    {
        static bool Bends(Node part, Node x) => part.Operation switch
        {
            Operation.Abs => IsSame(part[0], x),
            Operation.Min or Operation.Max => Array.Exists(part.Operands, each => each.Is(0)) && Array.Exists(part.Operands, each => IsSame(each, x)),
            _ => false,
        };

        return node.Operation == Operation.Divide
            && node[0].Parts(part => part.Operation is Operation.Multiply or Operation.Negate)
                .Exists(factor => Bends(factor, node[1]) || Bends(node[1], factor));
    }

    private static Node Abs(Node x) => Node.Apply(Operation.Abs, x);

    private Node OverAllTurns(Site site, Node term) =>
        site.InRule ? Series.Define("jump", 0, sum => sum.Before + site.Total(term))[Node.Of(model.Last)] : site.Total(term);

    // One secant step reaches the border if a − b is linear in the number. If it does not, the test fails.
    private Node GapAtBorder(Node choice)
    {
        Node distance = Distance(choice[0]);
        List<Node> reads = distance.Parts(part => part.Operation != Operation.Read && !part.Operation.HasCounter())
            .FindAll(part => part.Operation == Operation.Read && dependence.ByPath(part));
        if ((reads.Find(read => StepAnalysis.Lag(read) == 0) ?? reads.FirstOrDefault()) is not { } moved)
        {
            return Abs(choice[1] - choice[2]);
        }

        Node With(Node formula, Node value) => formula.Replace(part => IsSame(part, moved) ? value : null);
        Node step = Abs(moved) + 1;
        Node rise = With(distance, moved + step) - distance;
        Node border = moved - Node.If(Node.Equal(rise, 0), 0, distance * step / rise);
        Node hasArrived = Node.AtMost(Abs(With(distance, border)), 1000 * Tolerance * (Abs(distance) + Abs(rise)));
        return Node.If(hasArrived, Abs(With(choice[1] - choice[2], border)), 1 + Abs(choice[1]) + Abs(choice[2]));
    }

    // `max(h, 0) > 0` has its border where h is 0.
    private static Node Distance(Node comparison)
    {
        static Node Unbounded(Node side, Node other) =>
            side.Operation is Operation.Min or Operation.Max && Array.FindIndex(side.Operands, bound => IsSame(bound, other)) is >= 0 and int bound
                ? side[1 - bound]
                : side;

        return Node.Apply(Operation.Subtract, Unbounded(comparison[0], comparison[1]), Unbounded(comparison[1], comparison[0]));
    }

    // The product's own series at t, replaced by their rules. The market's have no place in a file.
    private Node WrittenOut(Node formula)
    {
        Dictionary<Series, Node> written = [];
        int begun = 0;
        Node? RuleOf(Node part) =>
            part is not { Operation: Operation.Read, Series: { Place: not null, Rule: { } rule, IsTotal: false } series }
            || StepAnalysis.Lag(part) != 0 || !dependence.ByPath(part) ? null
            : written.TryGetValue(series, out Node? known) ? known
            : begun++ < MostWrittenOut ? written[series] = rule.Replace(RuleOf)
            : null;

        return formula.Replace(RuleOf);
    }

    private static bool IsSame(Node a, Node b) => a == b || (a.Operation == b.Operation && a.Subject == b.Subject && a.Number == b.Number
        && a.Operands.Length == b.Operands.Length && a.Operands.Zip(b.Operands).All(pair => IsSame(pair.First, pair.Second)));
}
