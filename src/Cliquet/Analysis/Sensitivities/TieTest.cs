using System.Collections.Immutable;
using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>Counts the <see cref="Ties"/> on a few paths, so that the sweep pays for them only where there are any.</summary>
internal sealed class TieTest
{
    private readonly Model model;
    private readonly List<Site> sites = [];
    private readonly HashSet<(Node, ImmutableList<Enclosure>)> seen = [];
    private readonly IGrouping<Group, Site>[] groups;

    /// <param name="model">Its only result is the mean of the sample.</param>
    public TieTest(Model model)
    {
        this.model = model;
        model.Constants.ForEach(constant => Visit(new Site(constant.Definition, 1, [], InRule: false)));
        Visit(new Site(model.Results[0].Formula[0], 1, [], InRule: false) { IsFund = model.Results[0].IsFund });
        seen.Clear();
        foreach (Node rule in model.Series.Select(series => series.Rule).OfType<Node>())
        {
            Visit(new Site(rule, 1, [], InRule: true));
        }

        groups = [.. sites.GroupBy(site => new Group(Ties.KeyOf(site.Value), model.Dependence.ByPath(site.Value), site.InRule, site.IsFund))];
    }

    public List<PlannedSample> Samples() => [.. groups.Select(group =>
    {
        Node count = Backward.Sum([.. group.Select(site => site.Total(IsTied(site.Value)))]);
        count = group.Key.InRule ? Series.Define("ties", 0, sum => sum.Before + count)[Node.Of(model.Last)] : count;
        return new PlannedSample(new Result("ties", null, null, count) { IsFund = group.Key.IsFund });
    })];

    /// <summary>From the means of the <see cref="Samples"/>.</summary>
    public Ties Found(SampledResult[] means)
    {
        (IGrouping<Group, Site> Sites, double Count)[] tied = [.. groups.Zip(means, (group, mean) => (group, mean.Single.Value)).Where(each => each.Value > 0)];
        return new Ties(
            tied.Where(each => each.Sites.Key.IsKink).AggregateBy(each => each.Sites.Key.Place, 0.0, (sum, each) => sum + each.Count).ToDictionary(),
            [.. tied.Where(each => !each.Sites.Key.IsKink).SelectMany(each => each.Sites).Select(site => site.Value)]);
    }

    private Node IsTied(Node node) => Node.If(Ties.IsHalf(Ties.FirstShare(node, model.Dependence.ByPath)), 1, 0);

    // A parameter that a condition reads gets differences anyway, and the gradients see to the kinks that are the same on all paths.
    private bool MayTie(Node node) => model.Dependence.ByPath(node)
        ? node.Operation is Operation.Min or Operation.Max or Operation.Abs
            || (node.Operation == Operation.If && node[0].Operation is Operation.Less or Operation.LessOrEqual && model.Dependence.ByPath(node[0]))
        : node.Operation.IsComparison() && new Reach([node]).Nodes.Exists(part => part.Subject is Function { ReadsCurve: true });

    private void Visit(Site site)
    {
        Node node = site.Value;
        if (node.Operands.Length == 0 || !seen.Add((node, site.Around)))
        {
            return;
        }

        AdjointGraph.RequireFew(seen.Count);
        sites.AddRange(MayTie(node) ? [site] : []);
        bool isGuard = node.Operation == Operation.If && !model.Dependence.ByPath(node[0]);
        foreach ((int position, Node operand) in node.Operands.Index())
        {
            Enclosure? around = isGuard && position > 0 ? Enclosure.When(position == 1 ? node[0] : Node.Equal(node[0], 0))
                : node.Operation.HasCounter() && position == 2 ? new Enclosure(node.Counter, node[0], node[1])
                : null;
            Visit(site with { Value = operand, Around = around is null ? site.Around : site.Around.Add(around) });
        }
    }

    private sealed record Group((Operation, Place?) Place, bool IsKink, bool InRule, bool IsFund);
}
