using Cliquet.Language.Graph;
using Cliquet.Simulation.Gradients;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>
/// The places at which two sides are equal on a good share of the paths, and not just by chance: a guarantee of 0% against a bonus that is
/// floored at 0, or against a rate that is known today. There the result has two slopes.
/// </summary>
/// <param name="counts">How often each place ties on a path, over all policies and steps.</param>
/// <param name="conditions">The tied conditions that are the same on all paths.</param>
internal sealed class Ties(Dictionary<(Operation, Place?), double> counts, List<Node> conditions)
{
    // As a share of the ties. A few paths also enter or leave a tie when an input moves.
    private const double FewestBroken = 1e-4;

    public static Ties None { get; } = new([], []);

    public bool HasKinks => counts.Count > 0;

    /// <summary>All that the tied conditions read. Such a condition flips on all paths at once.</summary>
    public List<Node> UnderConditions { get; } = new Reach(conditions).Nodes;

    private Dictionary<(Operation, Place?), double> Counts => counts;

    /// <summary>Copies of a formula keep this, whatever is substituted in them.</summary>
    public static (Operation, Place?) KeyOf(Node node) => (node.Operation, node.Place);

    /// <summary>The weight of the first side of a kink or comparison: 1, 0, or ½ on a tie.</summary>
    public static Node FirstShare(Node node, Func<Node, bool> byPath) => node.Operation switch
    {
        Operation.Max => Share(node[0], node[1], byPath),
        Operation.Abs => Share(node[0], 0, byPath),
        Operation.If => OfChoice(node, byPath),
        _ => Share(node[1], node[0], byPath),
    };

    /// <summary>The comparison that holds where such a weight shows a tie.</summary>
    public static Node IsHalf(Node share) => Node.Equal(share, 0.5).AsKink();

    public bool IsAt(Node kink) => counts.ContainsKey(KeyOf(kink));

    /// <summary>Whether some of them are gone in a moved job.</summary>
    public bool AreBrokenIn(Ties moved) => counts.Any(tie => moved.Counts.GetValueOrDefault(tie.Key) < (1 - FewestBroken) * tie.Value);

    // `max(h, 0) > 0` ties wherever h is negative, but the two values meet only where it is 0.
    private static Node OfChoice(Node choice, Func<Node, bool> byPath)
    {
        Node taken = Node.If(choice[0].AsKink(), 1, 0);
        return Node.If(IsHalf(FirstShare(choice[0], byPath)), Node.If(IsHalf(Share(choice[1], choice[2], byPath)), 0.5, taken), taken);
    }

    private static Node Share(Node above, Node below, Func<Node, bool> byPath)
    {
        // The rounding of a difference is that of its terms.
        (above, below) = above.Operation == Operation.Subtract && below.Is(0) ? (above[0], above[1])
            : below.Operation == Operation.Subtract && above.Is(0) ? (below[1], below[0])
            : (above, below);

        // Taken from the guarantee, the margin costs a path nothing. It stays finite, so that an infinite cap ties with nothing.
        Node size = Node.Min(Node.Apply(Operation.Abs, byPath(above) ? below : above), double.MaxValue);
        Node rounding = Node.If(Node.Equal(size, 0).AsKink(), TracedArithmetic.NearZero, TracedArithmetic.Rounding * size);
        Node lead = above - below;
        return Node.If(Node.Less(rounding, lead).AsKink(), 1, Node.If(Node.Less(lead, -rounding).AsKink(), 0, 0.5));
    }
}
