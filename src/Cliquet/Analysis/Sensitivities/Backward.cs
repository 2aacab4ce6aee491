using Cliquet.Language.Graph;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>
/// Writes series that run from the last step to the first. The formulas given to it use t for the contract's step and
/// <see cref="Back"/> for the series' own.
/// </summary>
internal sealed class Backward(Node last)
{
    /// <summary>The most terms that <see cref="Chained"/> adds one after the other.</summary>
    public const int MostChained = 16;

    private static readonly Counter BackCounter = new("back");

    public static Node Back { get; } = Node.Of(BackCounter);

    public Node Last { get; } = last;

    public static Series Define(bool isFund, Node? start, Func<Series, Node> rule)
    {
        Constant? first = start is null ? null : new Constant("derivative[0]") { Definition = start };
        var series = new Series("derivative") { IsBackward = true, IsFund = isFund, Start = first };
        series.Rule = Mirrored(rule(series));
        return series;
    }

    /// <summary>A formula as the rule of such a series.</summary>
    public static Node Mirrored(Node rule) => rule.Substitute(Counter.Step, Node.Of(Counter.Mirror)).Substitute(BackCounter, Node.Step);

    /// <summary>A formula of the fund's, as its policies read it.</summary>
    public static Node Relayed(Node formula) => Relay(Mirrored(formula));

    /// <summary>The sum of a formula over the policies in force, as the fund or the market reads it.</summary>
    public static Node OverPolicies(Node formula) => Relay(Node.Apply(Operation.Total, Mirrored(formula)));

    /// <summary>The unscaled adjoint at a place in a rule, from a series of its own, so that it is computed once and along with the others.</summary>
    public static Node Named(Site site) =>
        site.Unscaled.Operation == Operation.Read || site.Unscaled.IsNumber ? site.Unscaled : Define(site.IsFund, null, _ => site.Total(site.Unscaled))[Back];

    /// <summary>Pairwise, so that many terms do not make a deep formula.</summary>
    public static Node Sum(List<Node> terms) =>
        terms.Count switch { 0 => 0, 1 => terms[0], int count => Sum(terms[..(count / 2)]) + Sum(terms[(count / 2)..]) };

    /// <summary>One after the other and products last, so that each multiplication fuses with its addition.</summary>
    public static Node Chained(List<Node> terms) =>
        terms.Count <= MostChained ? terms.OrderBy(term => term.Operation == Operation.Multiply).Aggregate((sum, term) => sum + term) : Sum(terms);

    /// <summary>A term added up over all the times that a place is reached, for use in a sample.</summary>
    public Node OverAllTurns(Site site, Node term) => site.InRule ? Define(site.IsFund, 0, sum => sum[Back - 1] + site.Total(term))[Last] : site.Total(term);

    /// <summary>A term from the policies' rules, added up for use in a sample of the fund's.</summary>
    public Node OverPoliciesAndSteps(Node term) => Define(isFund: true, 0, sum => sum[Back - 1] + OverPolicies(term))[Last];

    /// <summary>A term from a rule as a sample reads it at one step.</summary>
    public Node AtStep(Node term, Node step) => term.Substitute(Counter.Step, step).Substitute(BackCounter, Last + 1 - step);

    /// <summary>What a read of a series adds to its adjoint at a step, if the read is not at a fixed distance from t.</summary>
    public Node ReadingAt(Site site, Node step)
    {
        if (site.MayReadPresent && step.Is(Counter.Step))
        {
            // Counted from the end, the sum shows that it needs the adjoints of this very step, so those are put first.
            var done = new Counter("done");
            Site each = site.Map(part => part.Substitute(Counter.Step, Last + 1 - Node.Of(done)).Substitute(BackCounter, Node.Of(done)));
            site = each with { Around = each.Around.Insert(0, new Enclosure(done, 1, Back)), InRule = false };
        }
        else if (site.InRule)
        {
            var later = new Counter("later");
            Site each = site.Map(part => AtStep(part, Node.Of(later)));
            site = each with { Around = each.Around.Insert(0, new Enclosure(later, Node.Max(step, 1), Last)), InRule = false };
        }

        // If the step follows a counter, only one turn of that sum can match.
        Node at = site.Value[0];
        if (site.Around.Find(each => each.Counter is not null && StepAnalysis.OffsetFrom(at, each.Counter) is not null) is { Counter: { } counter } sum)
        {
            Node turn = step - StepAnalysis.OffsetFrom(at, counter)!.Value;
            Enclosure inRange = Enclosure.When(Node.If(Node.AtMost(sum.From, turn), Node.AtMost(turn, sum.To), 0)) with { Factor = sum.Factor };
            return (site with { Around = site.Around.Replace(sum, inRange) }).Total(site.Adjoint).Substitute(counter, turn);
        }

        return site.Total(Node.If(Node.Less(Node.Apply(Operation.Abs, at - step), 0.5), site.Adjoint, 0));
    }

    private static Node Relay(Node rule) => new Series("derivative") { IsBackward = true, IsFund = true, IsRelay = true, Rule = rule }.Now;
}
