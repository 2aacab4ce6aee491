using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;
using Cliquet.Simulation.Paths;

namespace Cliquet.Valuation.Regression;

/// <summary>
/// Replaces each <c>conditional_pv</c> by a function of the state, regressed step by step on separate paths under the pricing
/// measure. The function is an ordinary formula, so it runs in the kernel and in the real world like any other.
/// </summary>
internal sealed class ConditionalValues(Pricer pricer, double[] parameters, FitCache cache) : GraphRewriter
{
    private const long MostPaths = 1L << 16;

    private static readonly Function NotPast = new("conditional_pv", steps => steps[0] >= steps[2] || steps[0] > steps[1]
        ? 0
        : throw new InputException($"a conditional value is that of payments from step t on, but at step {steps[2]} this has one at step {steps[0]}."));

    private readonly Contract contract = pricer.Contract;

    protected override Node Change(Node node)
    {
        if (node.Operation != Operation.ConditionalValue)
        {
            return base.Change(node);
        }

        var needs = new Reach(node.Operands);
        if (needs.Nodes.Contains(node))
        {
            throw new InputException("the payments of a conditional value, and what it is given, cannot depend on that value itself.", node.Place);
        }

        Node[] state = node.Operands.Length > 3 ? node.Operands[3..] : FindState(node);
        var basis = new PolynomialBasis(state.Length <= PolynomialBasis.MostStates
            ? state.Length
            : throw new InputException($"a conditional value may be given at most {PolynomialBasis.MostStates} numbers.", node.Place));
        PathSource source = pricer.FittingSource(state.Length + 1, MostPaths);
        double[][] numbers = cache.GetOrFit(Key(node, needs), () => Fit(node, state, basis, source));
        var number = new Function("coefficient", at => numbers[(int)at[0] - 1][(int)at[1]]);
        string paths = contract.Job.Market.Scenarios is null ? "separate paths" : "scenarios";
        pricer.Note($"Conditional values are regressed on {Wording.Count(source.Paths)} {paths}. The standard errors leave out the error of that fit.");

        Node notPast = NotPast[Grid.Whole(node[0]), Grid.Whole(node[1]), Node.Step].At(node.Place);
        Node fitted = basis.Formula(state, position => number[Node.Step, position]) + notPast;

        // Reading the time of a payment past the end gives the usual error.
        return Rewrite(Node.If(IsDueInTime(node), fitted, contract.Dynamics.Time[node[1]].At(node.Place)));
    }

    private Node IsDueInTime(Node payments)
    {
        (Node first, Node last) = (Grid.Whole(payments[0]), Grid.Whole(payments[1]));
        return Node.If(Node.Less(last, first), 1, Node.AtMost(last, Node.Of(contract.Last)));
    }

    private Node[] FindState(Node payments)
    {
        // What the amount reads relative to t is known at t, and is state as it stands.
        Node[] known = [.. payments[2].Parts().Where(part => part.Operation == Operation.Read && StepAnalysis.Lag(part) >= 0)];
        var finder = new StateFinder(contract, [DueAmount.Of(payments, Without(payments[2]))]);
        return finder.IsComplete ? [.. known, .. finder.Variables] : throw new InputException(
            "these payments depend on more of the past than a few numbers hold. Say what to regress on, "
            + "as in `conditional_pv(x at last given a[t], b[t])`.", payments.Place);

        Node Without(Node part) => part switch
        {
            _ when known.Contains(part) => 0,
            _ when part.Is(Counter.Step) && payments[0] == payments[1] && StepAnalysis.OffsetFrom(payments[0], Counter.Step) is { } ahead =>
                Node.Of(payments.Counter) - ahead,
            _ => part.Map(Without),
        };
    }

    private double[][] Fit(Node payments, Node[] state, PolynomialBasis basis, PathSource source)
    {
        Node target = Node.If(IsDueInTime(payments), contract.Discounted(payments) / contract.Dynamics.Discount.Now, 0);
        double[][][] samples = pricer.SampleEachStep([target, .. state], parameters, source);
        int[] all = [.. Enumerable.Range(0, samples[0][0].Length)];
        double[][] numbers = new double[samples[0].Length][];
        Workers alone = pricer.Workers with { Threads = 1 };
        pricer.Workers.ForEach(numbers.Length, () => step =>
            numbers[step] = new PolynomialFit(basis, [.. samples.Skip(1).Select(variable => variable[step])], samples[0][step], all, alone).Numbers);
        return numbers;
    }

    // The counter is the product's own, so it names this conditional value in every market.
    private object?[] Key(Node payments, Reach needs) =>
    [
        payments.Counter, contract.Job.Market, contract.Variation, pricer.FittingSource(1, MostPaths), contract.Term, contract.StepsPerYear,
        .. needs.Constants.Where(constant => constant.Parameter != Constant.NoParameter).Select(constant => (object)parameters[constant.Parameter]),
        .. needs.Nodes.Where(node => node.Operation == Operation.Function).Select(node => contract.Job.Tables.GetValueOrDefault(node.Subject!.Name)),
    ];
}
