using System.Collections.Immutable;
using Cliquet.Language.Graph;
using Cliquet.Simulation;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>
/// Differentiates a sample in reverse. Each series that differs by path gets an adjoint: a backward series with the sample's
/// derivative by it. The sweep ends at the formulas that are the same on all paths, which are where every input enters.
/// </summary>
/// <remarks>Formulas here use t for the contract's step and <see cref="Back"/> for an adjoint's own, until <see cref="Backward"/> swaps them.</remarks>
internal sealed class AdjointGraph
{
    private static readonly Counter BackCounter = new("back");
    private static readonly Node Back = Node.Of(BackCounter);

    private readonly Dependence dependence;
    private readonly Node last;
    private readonly Dictionary<Series, Series> adjoints = [];
    private readonly Dictionary<Series, List<Site>> reads = [];

    /// <param name="model">Its only result is the mean of the sample, in which <see cref="Obstacle"/> finds nothing.</param>
    /// <param name="seed">What the sample counts for: a row's count, or 1.</param>
    public AdjointGraph(Model model, Node seed)
    {
        (dependence, last) = (model.Dependence, Node.Of(model.Last));
        bool isFund = model.HasTotals || model.Results[0].IsFund;
        Series[] varying = [.. model.Series.Where(series => series.Input is null && dependence.ByPath(series))];
        foreach (Series series in varying)
        {
            adjoints[series] = new Series($"derivative by {series.Name}") { IsBackward = true, IsFund = isFund && !dependence.ByPolicy(series) };
            reads[series] = [];
        }

        Visit(new Site(model.Results[0].Formula[0], seed, [], InRule: false) { IsFund = model.Results[0].IsFund }, null);
        foreach (Series series in varying)
        {
            // Each policy's part of a total has the total's adjoint.
            Site rule = series.IsTotal
                ? new Site(series.Rule![0], Relayed(Mirrored(adjoints[series][Back])), [], InRule: true)
                : new Site(series.Rule!, adjoints[series][Back], [], InRule: true) { IsFund = adjoints[series].IsFund };
            Visit(rule, series);
        }

        Array.ForEach(varying, Gather);
    }

    /// <summary>The places of the formulas that are the same on all paths.</summary>
    public List<Site> Leaves { get; } = [];

    /// <summary>Why a derivative along each path would be wrong or is not available; null if it is sound.</summary>
    public static string? Obstacle(Model model) => model.Reach.Nodes.Where(model.Dependence.ByPath).Select(node => node.Operation switch
    {
        Operation.Floor or Operation.Less or Operation.LessOrEqual or Operation.Equal or Operation.NotEqual => Jumps,
        Operation.If when model.Dependence.ByPath(node[0]) => Jumps,
        Operation.Product or Operation.Largest or Operation.Smallest => "it takes a product, largest or smallest over a range of steps",
        _ => null,
    }).FirstOrDefault(reason => reason is not null);

    public static string Jumps => "a condition depends on the path, so the payoff may jump";

    /// <summary>The sum over all steps of a term at a place in a rule, for use in a sample.</summary>
    public Node OverAllSteps(Site site, Node term) => Backward(site.IsFund, 0, sum => sum[Back - 1] + site.Total(term))[last];

    /// <summary>A term from a rule as a sample reads it at one step.</summary>
    public Node AtStep(Node term, Node step) => term.Substitute(Counter.Step, step).Substitute(BackCounter, last + 1 - step);

    /// <summary>The adjoint at a place in a rule, from a series of its own, so that it is computed once and along with the others.</summary>
    public static Node Named(Site site) =>
        site.Adjoint.Operation == Operation.Read || site.Adjoint.IsNumber ? site.Adjoint : Backward(site.IsFund, null, _ => site.Total(site.Adjoint))[Back];

    private static Node Relayed(Node rule) => new Series("derivative") { IsBackward = true, IsFund = true, IsRelay = true, Rule = rule }.Now;

    private static Series Backward(bool isFund, Node? start, Func<Series, Node> rule)
    {
        Constant? first = start is null ? null : new Constant("derivative[0]") { Definition = start };
        var series = new Series("derivative") { IsBackward = true, IsFund = isFund, Start = first };
        series.Rule = Mirrored(rule(series));
        return series;
    }

    private static Node Mirrored(Node rule) => rule.Substitute(Counter.Step, Node.Of(Counter.Mirror)).Substitute(BackCounter, Node.Step);

    private void Visit(Site site, Series? reader)
    {
        (Node node, Node seed) = (site.Value, site.Adjoint);
        if (!dependence.ByPath(node))
        {
            Leaves.Add(site);
            return;
        }

        // The value of a whole rule is already stored.
        Node own = reader is not null && node == reader.Rule ? reader.Now : node;
        void Pass(int operand, Node adjoint) => Visit(site with { Value = node[operand], Adjoint = adjoint }, reader);
        switch (node.Operation)
        {
            case Operation.Read:
                reads.GetValueOrDefault(node.Series)?.Add(site);
                break;
            case Operation.If:
                Visit(site with { Value = node[1], Around = site.Around.Add(Enclosure.When(node[0])) }, reader);
                Visit(site with { Value = node[2], Around = site.Around.Add(Enclosure.When(Node.Equal(node[0], 0))) }, reader);
                break;
            case Operation.Sum:
                // A fresh counter, as the seed may hold this very sum.
                var counter = new Counter("k");
                Node named = site is { InRule: true, IsInSum: false } ? Named(site) : seed;
                Node term = node[2].Substitute(node.Counter, Node.Of(counter));
                Visit(site with { Value = term, Adjoint = named, Around = site.Around.Add(new Enclosure(counter, node[0], node[1])) }, reader);
                break;
            default:
                Node[] partials = Partials(node, own, seed);
                for (int operand = 0; operand < partials.Length; operand++)
                {
                    Pass(operand, partials[operand]);
                }

                break;
        }
    }

    private static Node[] Partials(Node node, Node value, Node seed) => node.Operation switch
    {
        Operation.Add => [seed, seed],
        Operation.Subtract => [seed, -seed],
        Operation.Negate => [-seed],
        Operation.Multiply => [seed * node[1], seed * node[0]],
        Operation.Divide => [seed / node[1], -(seed / node[1]) * value],
        Operation.Max => [Node.If(Node.Less(node[1], node[0]), seed, 0), Node.If(Node.Less(node[1], node[0]), 0, seed)],
        Operation.Min => [Node.If(Node.Less(node[0], node[1]), seed, 0), Node.If(Node.Less(node[0], node[1]), 0, seed)],
        Operation.Abs => [Node.If(Node.Less(node[0], 0), -seed, seed)],
        Operation.Exp => [seed * value],
        Operation.Log => [seed / node[0]],
        Operation.Sqrt => [Node.If(Node.Less(0, value), 0.5 * seed / value, 0)],
        Operation.NormalCdf => [seed * (1 / Math.Sqrt(2 * Math.PI)) * Node.Exp(-0.5 * node[0] * node[0])],
        _ => [seed * node[1] * Node.Apply(Operation.Power, node[0], node[1] - 1), Node.If(Node.Less(0, node[0]), seed * value * Node.Log(node[0]), 0)],
    };

    // An adjoint at a step collects from every place that reads the series there, and its start from those that read step 0.
    private void Gather(Series series)
    {
        bool isFund = adjoints[series].IsFund;
        List<Node> terms = [];
        foreach (IGrouping<(int, bool), Site> sites in reads[series].GroupBy(site => (site.InRule ? StepAnalysis.Lag(site.Value) ?? -1 : -1, site.IsFund)))
        {
            (int lag, bool readByFund) = sites.Key;
            Node here = Sum([.. sites.Select(site => lag < 0 ? ReadingAt(site, Node.Step) : site.Total(site.Adjoint))]);
            here = isFund && !readByFund ? Relayed(Node.Apply(Operation.Total, Mirrored(here))) : here;
            if (lag <= 0)
            {
                terms.Add(here);
                AddStart(series, readByFund, [.. sites.Where(site => lag < 0 && !site.Value[0].Is(last.Subject)).Select(site => ReadingAt(site, 0))]);
                continue;
            }

            Series carried = Backward(isFund, 0, _ => here);
            terms.Add(Node.If(lag == 1 ? 1 : Node.Less(lag, Back), carried[Back - lag], 0));
            AddStart(series, isFund, [Node.If(lag == 1 ? 1 : Node.AtMost(lag, last), carried[last - (lag - 1)], 0)]);
        }

        adjoints[series].Rule = Mirrored(Sum(terms));
    }

    private void AddStart(Series series, bool isFund, List<Node> terms) =>
        Leaves.AddRange(series.Start is null || terms.Count == 0 ? [] : [new Site(Node.Of(series.Start), Sum(terms), [], InRule: false) { IsFund = isFund }]);

    // What a place contributes whose step is not a fixed distance from t.
    private Node ReadingAt(Site site, Node step)
    {
        if (site.InRule)
        {
            var later = new Counter("later");
            Site each = site.Map(part => AtStep(part, Node.Of(later)));
            site = each with { Around = each.Around.Insert(0, new Enclosure(later, Node.Max(step, 1), last)), InRule = false };
        }

        // If the step follows a counter, only one turn of that sum can match.
        Node at = site.Value[0];
        if (site.Around.Find(each => each.Counter is not null && StepAnalysis.OffsetFrom(at, each.Counter) is not null) is { Counter: { } counter } sum)
        {
            Node turn = step - StepAnalysis.OffsetFrom(at, counter)!.Value;
            ImmutableList<Enclosure> around = site.Around.Replace(sum, Enclosure.When(Node.If(Node.AtMost(sum.From, turn), Node.AtMost(turn, sum.To), 0)));
            return (site with { Around = around }).Total(site.Adjoint).Substitute(counter, turn);
        }

        return site.Total(Node.If(Node.Less(Node.Apply(Operation.Abs, at - step), 0.5), site.Adjoint, 0));
    }

    /// <summary>Pairwise, so that many terms do not make a deep formula.</summary>
    public static Node Sum(List<Node> terms) =>
        terms.Count switch { 0 => 0, 1 => terms[0], int count => Sum(terms[..(count / 2)]) + Sum(terms[(count / 2)..]) };
}
