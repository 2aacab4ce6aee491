using Cliquet.Language.Graph;

namespace Cliquet.Markets.Dynamics;

/// <summary>A rate model as formulas, so that it is compiled, explained and differentiated together with the product.</summary>
internal abstract class RateDynamics
{
    /// <summary>∫r over step t.</summary>
    public abstract Series Interest { get; }

    /// <summary>The standard normal increment over step t with which indices are correlated; null if rates are certain.</summary>
    public virtual Node? Shock => null;

    public virtual Series Discount => field ??= Accumulate("discount", Node.Exp(-Interest.Now));

    /// <summary>ln P(step, years): the log price of a zero bond with so many years to run.</summary>
    public abstract Node LogZeroPrice(Node step, Node years);

    /// <summary>A level that starts at 1 and is multiplied by a factor in each step.</summary>
    public static Series Accumulate(string name, Node factor)
    {
        var growth = Series.Define($"{name} growth", null, _ => factor);
        var level = Series.Define(name, 1, self => self.Before * growth.Now);
        level.Growth = growth;
        return level;
    }

    protected static Node ByMeasure(Node pricing, Node realWorld) =>
        pricing.IsNumber && realWorld.Is(pricing.Number) ? pricing : Node.Apply(Operation.ByMeasure, pricing, realWorld);

    /// <summary>The size in step 1, and 0 afterwards.</summary>
    public static Node InFirstStep(double size) => size == 0 ? 0 : Node.If(Node.Equal(Node.Step, 1), size, 0);

    /// <summary>A product that keeps its random factor even at zero volatility, so that the paths do not change with it.</summary>
    public static Node Scaled(Node scale, Node shock) => Node.Apply(Operation.Multiply, scale, shock);
}
