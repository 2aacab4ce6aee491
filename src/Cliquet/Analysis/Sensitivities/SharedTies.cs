using Cliquet.Language.Graph;
using Cliquet.Simulation;
using Cliquet.Simulation.Gradients;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>
/// Finds the kinks on which all paths can lie at once, where each side must count half. That takes a value which is certain although it
/// is computed by path: last year's interest rate in the first step, or anything in a market without volatility.
/// </summary>
internal sealed class SharedTies
{
    private readonly Dependence dependence;
    private readonly bool isRiskless;
    private readonly HashSet<Series> certainAtFirst = [];

    public SharedTies(Model model)
    {
        dependence = model.Dependence;
        HashSet<Node> silenced = [.. model.Reach.Nodes.Where(IsSilenced).SelectMany(node => node.Operands)];
        isRiskless = model.Reach.Nodes.TrueForAll(node =>
            IsDraw(node) ? silenced.Contains(node) : IsSilenced(node) || !Array.Exists(node.Operands, IsDraw));
        foreach (Series series in model.Series.Where(series => series.Rule is { } rule && IsCertainAtFirst(rule)))
        {
            certainAtFirst.Add(series);
        }
    }

    /// <summary>The weight of a kink's first side: 1, 0, or ½ on a tie. Null if it is no kink, or if paths can only tie one by one.</summary>
    public Node? FirstShare(Site site)
    {
        Node node = site.Value;
        Node[] ranked = node.Operation switch
        {
            Operation.Max => [node[0], node[1]],
            Operation.Min => [node[1], node[0]],
            Operation.Abs => [node[0], 0],
            Operation.If => [node[0][1], node[0][0]],
            _ => [],
        };
        return ranked is [var above, var below] && (isRiskless || (site.InRule && Array.TrueForAll(ranked, IsCertainAtFirst))) ? Share(above, below) : null;
    }

    private static bool IsDraw(Node node) => node is { Operation: Operation.Read, Series.Input: not null };

    // A shock stays in the formulas at zero volatility.
    private static bool IsSilenced(Node node) => node.Operation == Operation.Multiply && node[0].Is(0);

    private bool IsCertainAtFirst(Node formula) => formula.Parts(part => dependence.ByPath(part) && !IsSilenced(part)).TrueForAll(part =>
        part.Operation != Operation.Read || !dependence.ByPath(part) || StepAnalysis.Lag(part) > 0
        || (StepAnalysis.Lag(part) == 0 && certainAtFirst.Contains(part.Series)));

    private Node Share(Node above, Node below)
    {
        // The rounding of a difference is that of its terms.
        (above, below) = above.Operation == Operation.Subtract && below.Is(0) ? (above[0], above[1])
            : below.Operation == Operation.Subtract && above.Is(0) ? (below[1], below[0])
            : (above, below);

        // Taken from the guarantee, the margin costs a path nothing. It stays finite, so that an infinite cap ties with nothing.
        Node size = Node.Min(Node.Apply(Operation.Abs, dependence.ByPath(above) ? below : above), double.MaxValue);
        Node rounding = Node.If(Node.Equal(size, 0).AsKink(), TracedArithmetic.NearZero, TracedArithmetic.Rounding * size);
        Node lead = above - below;
        return Node.If(Node.Less(rounding, lead).AsKink(), 1, Node.If(Node.Less(lead, -rounding).AsKink(), 0, 0.5));
    }
}
