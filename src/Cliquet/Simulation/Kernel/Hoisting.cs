using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Kernel;

/// <summary>
/// Moves work into series of its own. A sum or product over steps becomes a running total, so a present value needs no history and
/// a sum up to t costs one term and not t. A bond price in a policy's rule is computed once for all policies. Only what is sure to
/// be computed is moved, so no guard is bypassed.
/// </summary>
internal sealed class Hoisting : GraphRewriter
{
    private readonly Model model;
    private readonly HashSet<Node> guarded = [];
    private readonly HashSet<Node> inRules = [];
    private readonly HashSet<Node> costlyForPolicies = [];
    private readonly HashSet<Node> inResults;
    private readonly HashSet<Series> readByRules;

    public Hoisting(Model model)
    {
        this.model = model;
        foreach (Node node in model.Reach.Nodes.Where(node => node.Operation == Operation.If || node.Operation.HasCounter()))
        {
            foreach (Node operand in node.Operands.Skip(node.Operation == Operation.If ? 1 : 2).Where(operand => !guarded.Contains(operand)))
            {
                guarded.UnionWith(operand.Parts(part => !guarded.Contains(part)));
            }
        }

        guarded.UnionWith(model.Series.Where(series => series.IsBackward).SelectMany(series => series.Rule!.Parts()));
        inRules.UnionWith(model.Series.SelectMany(series => series.Rule?.Parts() ?? []));
        inResults = [.. model.FinalFormulas.SelectMany(result => result.Formula.Parts())];
        readByRules = [.. inRules.Select(node => node.Subject).OfType<Series>()];
        bool IsCostlyAndShared(Node node) => node.Operation is Operation.Exp or Operation.Sum && model.Dependence.Of(node) == (Varies.ByStep | Varies.ByPath);
        costlyForPolicies.UnionWith(model.Series.Where(series => series.IsTotal || model.Dependence.ByPolicy(series))
            .SelectMany(series => series.Rule?.Parts(part => !IsCostlyAndShared(part)) ?? []).Where(IsCostlyAndShared));
    }

    protected override Node Change(Node node) =>
        IsOnlyReadAtEnd(node) ? Rewrite(node.Series.Rule!.Substitute(Counter.Step, node[0]))
        : IsScaledCopy(node) ? Rewrite(node.Series.Rule!)
        : guarded.Contains(node) ? base.Change(node)
        : node.Operation is Operation.Sum or Operation.Product && AsSeries(node) is { } running ? running
        : costlyForPolicies.Contains(node) ? Series.Define("market", null, _ => base.Change(node), node.Place).Now
        : base.Change(node);

    // Such as a reserve that is assets less account, and is wanted at maturity alone. It cannot fail at the steps that are then skipped.
    private bool IsOnlyReadAtEnd(Node read) =>
        read is { Operation: Operation.Read, Series: { Rule: { } rule, IsBackward: false } series } && read[0].Is(model.Last) && !readByRules.Contains(series)
        && rule.Parts(part => part.Operation != Operation.Read).TrueForAll(part => part.Operation == Operation.Read
            ? StepAnalysis.Lag(part) == 0 && readByRules.Contains(part.Series)
            : part.Operation is Operation.Number or Operation.Constant or Operation.Add or Operation.Subtract
                or Operation.Multiply or Operation.Min or Operation.Max);

    // Such as a dividend that is a share of the bonus. Written out, its multiplication fuses into each formula that uses it.
    private bool IsScaledCopy(Node read) =>
        read is { Operation: Operation.Read, Series: { IsBackward: false, Rule: { Operation: Operation.Multiply } rule } series }
        && StepAnalysis.Lag(read) == 0 && !inResults.Contains(read) && model.Dependence.ByPolicy(series) && model.Dependence.ByPath(series)
        && Array.Exists(rule.Operands, factor => model.Dependence.Of(factor) is Varies.Never or Varies.ByPolicy)
        && Array.Exists(rule.Operands, factor => factor.Operation == Operation.Read && CommonFormulas.IsAlwaysDefined(factor.Series, StepAnalysis.Lag(factor))
            && factor.Series.Rule?.Operation != Operation.Multiply);

    private Node? AsSeries(Node total)
    {
        bool inRule = inRules.Contains(total);
        Node term = total[2];
        int? first = StepAnalysis.OffsetFrom(total[0], null);
        int? margin = -StepAnalysis.OffsetFrom(total[1], inRule ? Counter.Step : model.Last);
        int?[] offsets = [0, .. term.Parts().Where(part => part.Operation == Operation.Read && !part[0].Is(0))
            .Select(read => StepAnalysis.OffsetFrom(read[0], total.Counter))];
        if (first is null || margin is null || offsets.Any(offset => !(offset <= margin)) || term.FreeCounters().Exists(counter => counter != total.Counter)
            || term.Parts().Exists(part => part.Subject is Series { IsBackward: true }) || model.Dependence.ByStatistic(term)
                || !(inRule || model.Dependence.ByPath(term)))
        {
            return null;
        }

        // Step t adds the term for the counter t − delay. A term that would fall on step 0 is added at the end instead.
        int delay = inRule ? margin.Value : offsets.Max()!.Value;
        int firstStep = first.Value + delay;
        if (firstStep < 0 || (firstStep == 0 && margin - delay > 1))
        {
            return null;
        }

        Operation combine = total.Operation == Operation.Sum ? Operation.Add : Operation.Multiply;
        Node due = Node.If(firstStep > 1 ? Node.AtMost(firstStep, Node.Step) : 1,
            margin > delay ? Node.AtMost(Node.Step, Node.Of(model.Last) - (margin.Value - delay)) : 1, 0);
        Node added = Rewrite(term.Substitute(total.Counter, Node.Step - delay));
        var running = Series.Define(
            total.Operation == Operation.Sum ? "sum" : "product",
            Arithmetic.OfNoTerms(total.Operation),
            self => Node.If(due, Node.Apply(combine, self.Before, added), self.Before),
            total.Place);
        Node soFar = inRule ? running.Now : running[Node.Of(model.Last)];
        return firstStep == 0 ? Node.Apply(combine, Rewrite(term.Substitute(total.Counter, first.Value)), soFar) : soFar;
    }
}
