using Cliquet.Language.Graph;
using Cliquet.Simulation;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>
/// Lets the adjoints of a short product work out a policy's intermediate values again from its states. A few operations cost less
/// than to keep each value for every step and path, and to fetch it from a distant cache.
/// </summary>
internal sealed class Recomputation : GraphRewriter
{
    // Beyond this the adjoints fill several stages, each of which would repeat the work.
    private const int MostOperations = 64;

    private readonly Dictionary<Series, Node> rules = [];

    public Recomputation(Model forward)
    {
        Dependence dependence = forward.Dependence;
        HashSet<Series> states = [.. forward.Series.SelectMany(series => series.Rule?.Parts() ?? [])
            .Where(part => part.Operation == Operation.Read && StepAnalysis.Lag(part) != 0).Select(read => read.Series)];
        List<Node> Operations(Series series) =>
            series.Rule!.Parts(dependence.ByPath).FindAll(part => part.Operation != Operation.Read && dependence.ByPath(part));
        bool IsCheap(Node part) =>
            part.Operation is Operation.Negate or Operation.Add or Operation.Subtract or Operation.Multiply or Operation.Min or Operation.Max
            || (part.Operation == Operation.Divide && !dependence.ByPath(part[1]));

        List<Series> passing = forward.Series.FindAll(series =>
            dependence.ByPolicy(series) && dependence.ByPath(series) && !states.Contains(series) && Operations(series).TrueForAll(IsCheap));
        if (passing.Sum(series => Operations(series).Count) <= MostOperations)
        {
            passing.ForEach(series => rules[series] = series.Rule!.Substitute(Counter.Step, Node.Of(Counter.Mirror)));
        }
    }

    protected override bool Keeps(Symbol symbol) => symbol is not Series { IsBackward: true };

    protected override Node Change(Node node) =>
        node.Operation == Operation.Read && node[0].Is(Counter.Mirror) && rules.TryGetValue(node.Series, out Node? rule) ? Rewrite(rule) : base.Change(node);
}
