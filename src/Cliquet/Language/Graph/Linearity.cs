namespace Cliquet.Language.Graph;

/// <summary>Whether a result is a constant plus multiples of means. Only then is it the mean of a number that each path has.</summary>
internal static class Linearity
{
    public static bool IsLinear(Node formula) => new Reach([formula]).Nodes.TrueForAll(node => node.Operation switch
    {
        Operation.StandardDeviation or Operation.Quantile => false,
        Operation.Add or Operation.Subtract or Operation.Negate or Operation.Sum or Operation.RealWorld => true,
        Operation.Multiply => !(IsEstimated(node[0]) && IsEstimated(node[1])),
        Operation.Divide => !IsEstimated(node[1]),
        Operation.If => !IsEstimated(node[0]),
        _ => !Array.Exists(node.Operands, IsEstimated),
    });

    public static bool IsEstimated(Node node) =>
        node.Operation.IsStatistic() || node.Subject is Constant { Timing: Timing.AfterSimulation } || Array.Exists(node.Operands, IsEstimated);
}
