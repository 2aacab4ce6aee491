using Cliquet.Language;
using Cliquet.Language.Graph;

namespace Cliquet.Valuation.Portfolios;

/// <summary>How a product's result becomes one of a portfolio.</summary>
internal enum Aggregate
{
    /// <summary>Linear in its statistics, so one kernel sums it path by path. A rate is then divided by the count.</summary>
    Linear,

    /// <summary>A ratio of two amounts, a spread of one, or a formula with the fund's results: it is taken of the totals.</summary>
    OfTotals,

    /// <summary>Each policy has its own value, which no total determines: max(value − reserve, 0), or a premium that is a ratio.</summary>
    OneByOne,

    /// <summary>It has no meaning for many policies, such as the standard deviation of a rate.</summary>
    None,
}

/// <summary>Decides that for one product's rows.</summary>
internal sealed class Aggregation(PolicyBook book)
{
    private readonly Amounts amounts = new(book.Job.Product.Graph, book.TypicalValue);

    public bool IsAmount(Node formula) => amounts.IsAmount(formula);

    public Aggregate Of(Result result)
    {
        bool isLinear = IsPolicyLinear(result.Formula);
        return result.IsFund || IsRatio(result.Formula) ? Aggregate.OfTotals
            : isLinear ? Aggregate.Linear
            : IsSum(result.Formula) ? Aggregate.OfTotals
            : HasSpread(result.Formula) || book.Job.Product.Graph.HasFund ? Aggregate.None
            : Aggregate.OneByOne;
    }

    public static bool HasSpread(Node formula) =>
        new Reach([formula]).Nodes.Exists(node => node.Operation is Operation.StandardDeviation or Operation.Quantile);

    /// <summary>Linear, and free of the fund's results. A policy may use what the fund knows at the start.</summary>
    public static bool IsPolicyLinear(Node formula) => Linearity.IsLinear(formula)
        && !new Reach([formula]).Constants.Exists(constant => constant is { IsFund: true, Timing: Timing.AfterSimulation });

    private static Node Unnamed(Node node) =>
        node.Subject is Constant { IsFund: false, Timing: Timing.AfterSimulation } named ? Unnamed(named.Definition) : node;

    // Amounts added up, each of which has a total.
    private bool IsSum(Node node) => node.Subject is Constant { IsFund: true } || (IsPolicyLinear(node) ? IsAmount(node) : Unnamed(node) switch
    {
        { Operation: Operation.StandardDeviation or Operation.Quantile } spread => IsAmount(spread),
        { Operation: Operation.Add or Operation.Subtract or Operation.Negate or Operation.RealWorld } sum => Array.TrueForAll(sum.Operands, IsSum),
        { Operation: Operation.Multiply } product when IsFactor(product[0]) => IsSum(product[1]),
        { Operation: Operation.Multiply or Operation.Divide } scaled => IsFactor(scaled[1]) && IsSum(scaled[0]),
        _ => false,
    });

    // One amount over another, perhaps as a percentage or less 1.
    private bool IsRatio(Node node) => Linearity.IsEstimated(node) && !IsAmount(node) && Unnamed(node) switch
    {
        { Operation: Operation.Divide } ratio when IsSum(ratio[0]) && IsSum(ratio[1]) => true,
        { Operation: Operation.Add or Operation.Subtract or Operation.Multiply } shifted =>
            (IsFactor(shifted[0]) && IsRatio(shifted[1])) || (IsFactor(shifted[1]) && IsRatio(shifted[0])),
        _ => false,
    };

    // No money, and the same for all rows.
    private bool IsFactor(Node node) => !IsAmount(node) && new Reach([node]).Nodes.TrueForAll(part =>
        part.Operation is not (Operation.Read or > Operation.Function) && !(part.Subject is Constant constant && book.DiffersByPolicy(constant.Parameter)));
}
