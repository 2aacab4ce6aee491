using Cliquet.Language.Graph;

namespace Cliquet.Simulation;

/// <summary>Settles the measure. What stands inside <c>real_world(…)</c> gets its own copy of the graph, on the same random numbers.</summary>
internal sealed class MeasureChoice : GraphRewriter
{
    private readonly MeasureChoice realWorld;

    public MeasureChoice() => realWorld = new MeasureChoice(this);

    private MeasureChoice(MeasureChoice pricing)
        : base(pricing) => realWorld = this;

    protected override Node Change(Node node) => node.Operation switch
    {
        Operation.RealWorld => realWorld.Rewrite(node[0]),
        Operation.ByMeasure => Rewrite(node[realWorld == this ? 1 : 0]),
        _ => base.Change(node),
    };
}
