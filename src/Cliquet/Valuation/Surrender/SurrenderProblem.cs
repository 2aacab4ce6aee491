using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;

namespace Cliquet.Valuation.Surrender;

/// <summary>
/// What the holder chooses between at step t, from 1 to last − 1: the surrender value, or the payments after t. Payments at t
/// itself are made either way.
/// </summary>
internal sealed class SurrenderProblem
{
    public SurrenderProblem(Pricer pricer, double[] parameters)
    {
        (Pricer, Parameters) = (pricer, parameters);
        ProductGraph product = Contract.Product;
        Series written = product.SurrenderValue
            ?? throw new InputException(
                "the job has a `surrender` key, but the product does not say what surrender pays. Add a line such as `surrender for account[t]`.");
        Payments = Payments.Of(product.Value!.Formula) ?? throw new InputException(
            $"to value surrender, each payment needs its date: `{ProductGraph.ValueName}` must add up multiples of `pv(…)`, within the language's limits.",
            product.Value.Place);

        // There is no surrender at the last step, so its formula need not hold there.
        SurrenderValue = Series.Define(
            written.Name, null, _ => Node.If(Node.Less(Node.Step, Node.Of(Contract.Last)), Contract.Lower(written.Rule!), 0), written.Place);
    }

    public Pricer Pricer { get; }

    public Contract Contract => Pricer.Contract;

    /// <summary>With the solved ones filled in.</summary>
    public double[] Parameters { get; }

    /// <summary>The payments of <c>value</c>, not yet lowered.</summary>
    public Payments Payments { get; }

    /// <summary>Lowered; 0 at the last step.</summary>
    public Series SurrenderValue { get; }

    /// <summary>The lowered amount that is due at a step, not discounted.</summary>
    public Node PaymentAt(Node step) => Contract.Lower(Payments.At(step));

    /// <summary>What <c>value</c> pays at step 0 or without a date.</summary>
    public double PaidAtStart() => Certain(PaymentAt(0) + Contract.Lower(Payments.Undated));

    /// <summary>What a holder who walks away at step 0 has: the surrender value there, and what is paid at step 0 anyway.</summary>
    public double ValueOfLeavingAtOnce() => Certain(Contract.Lower(AtStart(Contract.Product.SurrenderValue!.Rule!))) + PaidAtStart();

    // A series without a start, such as payoff[t] = max(strike − equity[t], 0), follows its rule at step 0 unless that looks back.
    private static Node AtStart(Node formula)
    {
        Dictionary<Node, Node> done = [];
        return Visit(formula);

        Node Visit(Node node) => done.TryGetValue(node, out Node? known) ? known : done[node] = node switch
        {
            _ when node.Is(Counter.Step) => 0,
            { Operation: Operation.Read, Series: { Start: null, Rule: { } rule } } when StepAnalysis.Lag(node) == 0 && !LooksBack(rule) => Visit(rule),
            _ => node.Map(Visit),
        };
    }

    private static bool LooksBack(Node rule) =>
        rule.Parts().Exists(part => part.Operation == Operation.ConditionalValue || (part.Operation.ReadsStep() && StepAnalysis.Lag(part) > 0));

    private double Certain(Node amount) =>
        Pricer.Estimate([new Result("surrender value", null, SurrenderValue.Place, Node.Mean(amount))], Parameters).Results[0].Single.Value;
}

/// <summary>What a method found.</summary>
/// <param name="Option">What the right adds to <c>value</c>, from step 1 on.</param>
/// <param name="Leaving">The share who surrender at each step from 1 to last − 1, under the pricing measure. A search may leave it empty.</param>
/// <param name="Note">The method, and how far to trust it.</param>
internal sealed record SurrenderOutcome(Sampled Option, Sampled[] Leaving, string Note)
{
    /// <summary>The option and the value with it together, if the method has a better estimate than the simulated value plus the option.</summary>
    public Sampled? Total { get; init; }

    /// <summary>Results that only this method has.</summary>
    public IReadOnlyList<SampledResult> Extra { get; init; } = [];
}
