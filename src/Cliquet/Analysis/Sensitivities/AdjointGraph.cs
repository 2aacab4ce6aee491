using Cliquet.Language.Graph;
using Cliquet.Simulation;
using static Cliquet.Analysis.Sensitivities.Backward;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>
/// Differentiates a sample in reverse. Each series that differs by path gets an adjoint: a <see cref="Backward"/> series with the
/// sample's derivative by it. The sweep ends at the formulas that are the same on all paths, which are where every input enters.
/// </summary>
internal sealed class AdjointGraph
{
    // A formula is visited once for each way to it, and named values that use each other twice make those many.
    private const int MostVisits = 200_000;

    private readonly Model model;
    private readonly Dependence dependence;
    private readonly Backward backward;
    private readonly ChainRule chain;
    private readonly SweepEdition edition;
    private readonly Dictionary<Series, Series> adjoints = [];
    private readonly Dictionary<Series, List<Site>> reads = [];
    private readonly Dictionary<Series, List<Site>> uniformReads = [];
    private int visits;

    /// <param name="model">Its only result is the mean of the sample.</param>
    /// <param name="count">What a row of a portfolio counts for; null for a single contract.</param>
    /// <param name="edition">How to arrange it.</param>
    /// <param name="ties">Where each side of a kink must count half.</param>
    public AdjointGraph(Model model, Node? count, SweepEdition edition, Ties ties)
    {
        (this.model, dependence, backward, this.edition) = (model, model.Dependence, new Backward(Node.Of(model.Last)), edition);
        chain = new ChainRule(dependence, edition, ties);
        SharesMarket = count is not null && edition >= SweepEdition.Fast;
        bool isFund = model.HasTotals || model.Results[0].IsFund || SharesMarket;
        Series[] varying = [.. model.Series.Where(series => series.Input is null && dependence.ByPath(series))];
        foreach (Series series in varying)
        {
            adjoints[series] = new Series($"derivative by {series.Name}") { IsBackward = true, IsFund = isFund && !dependence.ByPolicy(series) };
            reads[series] = [];
        }

        Visit(new Site(model.Results[0].Formula[0], model.Results[0].IsFund ? 1 : count ?? 1, [], InRule: false) { IsFund = model.Results[0].IsFund }, null);
        varying = Array.FindAll(varying, series => edition < SweepEdition.Sparse || !VisitAsRunningSum(series));
        foreach (Series series in varying)
        {
            // Each policy's part of a total has the total's adjoint.
            Site rule = series.IsTotal
                ? new Site(series.Rule![0], Relayed(adjoints[series][Back]), [], InRule: true)
                : new Site(series.Rule!, adjoints[series][Back], [], InRule: true) { IsFund = adjoints[series].IsFund };
            Visit(rule, series);
        }

        Array.ForEach(varying, Gather);
        foreach ((Series series, List<Site> sites) in uniformReads)
        {
            Leaves.Add(new Site(series.Now, Sum(sites.ConvertAll(site => backward.ReadingAt(site, Node.Step))), [], InRule: true));
            AddStart(series, isFund: false, AtStart(sites));
        }
    }

    /// <summary>Whether the policies add up their derivatives by the market, which is then differentiated once for all of them.</summary>
    public bool SharesMarket { get; }

    /// <summary>The places of the formulas that are the same on all paths.</summary>
    public List<Site> Leaves { get; } = [];

    /// <summary>The places of the choices that depend on the path. The sweep is sound only if their two values meet.</summary>
    public List<Site> Choices { get; } = [];

    /// <summary>The sums that a derivative by a series runs through, by their counters. Their series still need rules from <see cref="Credits"/>.</summary>
    public Dictionary<Counter, (Series Series, Site Read)> Loops { get; } = [];

    /// <summary>False if it has met something that has no derivative, such as <c>floor</c>.</summary>
    public bool IsComplete { get; private set; } = true;

    public static void RequireFew(int visits)
    {
        if (visits > MostVisits)
        {
            throw new ValuationException("the formulas branch too often.");
        }
    }

    private void Visit(Site site, Series? reader)
    {
        Node node = site.Value;
        RequireFew(edition >= SweepEdition.Fast ? ++visits : 0);
        if (!dependence.ByPath(node) && !HidesMarket(site))
        {
            Leaves.Add(site);
            return;
        }

        switch (node.Operation)
        {
            case Operation.Read when !dependence.ByPath(node):
                uniformReads.TryAdd(node.Series, []);
                uniformReads[node.Series].Add(site);
                break;
            case Operation.Read:
                bool isEarlier = edition >= SweepEdition.Fast && reader is not null && model.SlotOf(node.Series) < model.SlotOf(reader);
                reads.GetValueOrDefault(node.Series)?.Add(site with { MayReadPresent = isEarlier });
                break;
            case Operation.If when !dependence.ByPath(node[0]):
                Visit(site with { Value = node[1], Around = site.Around.Add(Enclosure.When(node[0])) }, reader);
                Visit(site with { Value = node[2], Around = site.Around.Add(Enclosure.When(Node.Equal(node[0], 0))) }, reader);
                break;
            case Operation.Sum:
                // A fresh counter, as the seed may hold this very sum.
                var counter = new Counter("k");
                Node named = site is { InRule: true, IsInSum: false } ? Named(site) : site.Unscaled;
                Node term = node[2].Substitute(node.Counter, Node.Of(counter));
                (Node inFront, Node inside) = edition >= SweepEdition.Fast ? (named, 1) : ((Node)1, named);
                var sum = new Enclosure(counter, node[0], node[1]) { Factor = inFront };
                Visit(site with { Value = term, Unscaled = inside, Around = site.Around.Add(sum) }, reader);
                break;
            case Operation.If when node[0].Operation is Operation.Less or Operation.LessOrEqual && Array.TrueForAll(node[0].Operands, IsContinuous):
                Choices.Add(site with { Around = site.Around.ConvertAll(enclosure => enclosure with { Factor = 1 }) });
                PassOn(site, reader);
                break;
            case var operation when ChainRule.CanPass(operation):
                PassOn(site, reader);
                break;
            default:
                IsComplete = false;
                break;
        }
    }

    // A present value that only the result reads has the same adjoint at every step and on every path, which then needs no series.
    private bool VisitAsRunningSum(Series sum)
    {
        (Node due, Node? step) =
            sum.Rule is { Operation: Operation.If, Operands: [var when, var then, var otherwise] } && IsBefore(otherwise) ? (when, then) : (1, sum.Rule);
        bool IsBefore(Node read) => read.Operation == Operation.Read && read.Series == sum && StepAnalysis.Lag(read) == 1;
        bool IsPlain(Site read) => read is { InRule: false, Around.IsEmpty: true } && read.Value[0].Is(model.Last) && read.IsFund == adjoints[sum].IsFund
            && !read.Unscaled.Parts().Exists(part => part.Operation == Operation.Read);
        if (step is not { Operation: Operation.Add } || !IsBefore(step[0]) || dependence.ByPath(due) || sum.Start?.Definition.Is(0) != true
            || reads[sum] is not [var only] || !IsPlain(only) || model.Series.Exists(reader => Reads(reader == sum ? step[1] : reader.Rule, sum)))
        {
            return false;
        }

        Visit(only with { Value = step[1], Around = due.Is(1) ? [] : [Enclosure.When(due)], InRule = true }, sum);
        return true;
    }

    private static bool Reads(Node? formula, Series series) => formula?.Parts().Exists(part => part.Subject == series) == true;

    private bool IsContinuous(Node formula) => formula.Parts(dependence.ByPath).TrueForAll(part =>
        !dependence.ByPath(part) || ChainRule.CanPass(part.Operation) || part.Operation is Operation.Read or Operation.Sum
        || (part.Operation == Operation.If && !dependence.ByPath(part[0])));

    // The value of a whole rule is already stored.
    private void PassOn(Site site, Series? reader)
    {
        foreach (Site operand in chain.Operands(site, reader is not null && IsWhole(site.Value, reader.Rule!) ? reader.Now : site.Value))
        {
            Visit(operand, reader);
        }
    }

    private bool IsWhole(Node value, Node rule) =>
        value == rule || (edition >= SweepEdition.Sparse && rule is { Operation: Operation.If, Operands: [_, var then, { IsNumber: true }] } && value == then
            && !dependence.ByPath(rule[0]));

    // Such as the discount factor at a policy's own term. Without credits, a leaf would need a sum for each point of the curve.
    private bool HidesMarket(Site site)
    {
        static bool CanOpen(Node node) => ChainRule.CanPass(node.Operation) || node.Operation is Operation.If or Operation.Sum;
        bool IsShared(Node node) => node is { Operation: Operation.Read, Series: { Rule: not null } series } && !dependence.ByPolicy(series);

        bool recurs = site is { InRule: true, IsInSum: false, Value.Operation: Operation.Read } && (dependence.Of(site.Value) & Varies.ByPolicy) == 0;
        return SharesMarket && edition == SweepEdition.Fast && !site.IsFund && !recurs
            && Array.Exists(site.Parts, part => (dependence.Of(part) & Varies.ByPolicy) != 0) && site.Value.Parts(CanOpen).Exists(IsShared);
    }

    // An adjoint at a step collects from every place that reads the series there, and its start from those that read step 0.
    private void Gather(Series series)
    {
        bool isFund = adjoints[series].IsFund;
        List<Node> terms = [];

        // What comes from this very step is ready last, so it is added last.
        List<Node> late = [];
        foreach (IGrouping<(int, bool), Site> sites in reads[series].GroupBy(site => (site.InRule ? StepAnalysis.Lag(site.Value) ?? -1 : -1, site.IsFund)))
        {
            (int lag, bool readByFund) = sites.Key;
            List<Node> parts = [.. sites.Select(site => lag < 0 ? backward.ReadingAt(site, Node.Step) : AtFixedLag(site))];
            if (edition >= SweepEdition.Sparse && lag >= 0 && parts.Count > MostChained)
            {
                // A stage cannot be cut within a rule, and the runtime keeps a very long one out of the registers.
                parts = [.. parts.Chunk(MostChained / 2).Select(some => Define(readByFund, null, _ => Chained([.. some]))[Back])];
            }

            Node here = edition >= SweepEdition.Fast ? Chained(parts) : Sum(parts);
            here = isFund && !readByFund ? OverPolicies(here) : here;
            if (lag <= 0)
            {
                (lag == 0 && edition >= SweepEdition.Sparse ? late : terms).Add(here);
                AddStart(series, readByFund, lag < 0 ? AtStart(sites) : []);
                continue;
            }

            Series carried = Define(isFund, 0, _ => here);
            terms.Add(Node.If(lag == 1 ? 1 : Node.Less(lag, Back), carried[Back - lag], 0));
            AddStart(series, isFund, [Node.If(lag == 1 ? 1 : Node.AtMost(lag, backward.Last), carried[backward.Last - (lag - 1)], 0)]);
        }

        adjoints[series].Rule = Mirrored(Sum(terms) + Sum(late));
    }

    private Node AtFixedLag(Site read)
    {
        if (edition < SweepEdition.Sparse || !SharesMarket || read is not { IsFund: false, OutermostSum: { } sum } || Loops.ContainsKey(sum))
        {
            return read.Total(read.Adjoint);
        }

        Loops[sum] = (new Series("derivative") { IsBackward = true }, read);
        return Loops[sum].Series[Back];
    }

    private List<Node> AtStart(IEnumerable<Site> sites) =>
        [.. sites.Where(site => !site.Value[0].Is(backward.Last.Subject)).Select(site => backward.ReadingAt(site, 0))];

    private void AddStart(Series series, bool isFund, List<Node> terms) =>
        Leaves.AddRange(series.Start is null || terms.Count == 0 ? [] : [new Site(Node.Of(series.Start), Sum(terms), [], InRule: false) { IsFund = isFund }]);
}
