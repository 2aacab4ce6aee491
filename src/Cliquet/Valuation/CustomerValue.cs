using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Numerics;
using Cliquet.Simulation;

namespace Cliquet.Valuation;

/// <summary>The price at which a <see cref="Customer"/> is indifferent to a single final payoff X (Gatzert, Holzmüller and Schmeiser, 2009).</summary>
internal static class CustomerValue
{
    public const string Name = "customer_value";

    public static SampledResult Of(Pricer pricer, double[] parameters, Customer customer)
    {
        Contract contract = pricer.Contract;
        Node payoff = FinalPayoff(contract);
        Wealth? wealth = customer.Wealth;
        Node growth = wealth is null ? 1 : ExpectedGrowth(contract, wealth);
        Node[] statistics =
            [Node.Mean(payoff), Node.Apply(Operation.StandardDeviation, payoff), Node.Mean(payoff * growth) - (Node.Mean(payoff) * Node.Mean(growth))];
        Result[] results = [.. statistics.Select(statistic => new Result(Name, null, null, Node.Apply(Operation.RealWorld, statistic)))];
        if (contract.Job.Market.Scenarios is not null)
        {
            throw new InputException("`customer` needs the real world, but imported scenarios are taken to be risk-neutral.");
        }

        SampledResult[] found = pricer.Estimate(results, parameters).Results;
        (Sampled mean, Sampled variance, Sampled covariance) = (found[0].Single, found[1].Single * found[1].Single, found[2].Single);
        double a = customer.RiskAversion;
        Sampled price = wealth is null
            ? contract.Job.Market.InitialDiscount(contract.Term) * (mean - (a / 2 * variance))
            : WithWealth(a, wealth, contract.Term, mean, variance, covariance);
        return SampledResult.Named(Name, "Most that the customer would pay", price);
    }

    // U((Z − p)R + X) = U(ZR) is a Var R p² + 2bp + q = 0. This form of its root also holds when a or Var R is 0.
    private static Sampled WithWealth(double a, Wealth wealth, double years, Sampled mean, Sampled variance, Sampled covariance)
    {
        double growth = PortableMath.Exp(wealth.Drift * years);
        double growthVariance = growth * growth * (PortableMath.Exp(wealth.Volatility * wealth.Volatility * years) - 1);
        Sampled b = growth - (a * ((wealth.Amount * growthVariance) + covariance));
        Sampled q = (a * (variance + (2 * wealth.Amount * covariance))) - (2 * mean);
        Sampled discriminant = Overflow.Checked(b * b, Name) - Overflow.Checked(q * a * growthVariance, Name);
        if (discriminant.Value < 0)
        {
            throw new ValuationException(
                $"there is no `{Name}`: at every price the customer is better off without the contract, as the indifference equation has no real root.");
        }

        return b.Value > 0 ? (0 - q) / (b + Sampled.Sqrt(discriminant)) : (Sampled.Sqrt(discriminant) - b) / (a * growthVariance);
    }

    // E[R | the path of equity]. The rest of R is independent of X, so it need not be simulated.
    private static Node ExpectedGrowth(Contract contract, Wealth wealth)
    {
        double shared = wealth.Correlation * wealth.Volatility;
        Node motion = contract.Dynamics.Motion(Names.Equity)?[Node.Of(contract.Last)]
            ?? Node.Missing("the customer's wealth is correlated with equity, but the job has no `market.equity`.");
        return Node.Exp(((wealth.Drift - (shared * shared / 2)) * contract.Term) + (shared * motion));
    }

    private static Node FinalPayoff(Contract contract)
    {
        (Result value, Constant last) = (contract.Product.Value!, contract.Product.Grid.Last);
        return Payments.Of(value.Formula) is { } payments && payments.Undated.Is(0)
            && payments.PresentValues.TrueForAll(each => each[0].Is(last) && each[1].Is(last))
            ? contract.Lower(payments.At(Node.Of(last)))
            : throw new InputException($"`customer` needs a product with one final payoff: `{value.Name}` must be made of `pv(… at last)` alone.", value.Place);
    }
}
