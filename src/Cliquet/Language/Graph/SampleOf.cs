namespace Cliquet.Language.Graph;

/// <summary>A lowered result that is linear in its means is the mean of one formula: the same, with each mean replaced by what it is the mean of.</summary>
internal sealed class SampleOf : GraphRewriter
{
    protected override bool Keeps(Symbol symbol) => true;

    protected override Node Change(Node node) =>
        node.Operation == Operation.Mean ? node[0]
        : node.Subject is Constant { Timing: Timing.AfterSimulation } estimated ? Rewrite(estimated.Definition)
        : base.Change(node);
}
