using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;
using Cliquet.Simulation.Paths;
using Cliquet.Valuation.Regression;

namespace Cliquet.Valuation.Surrender;

/// <summary>
/// Least-squares Monte Carlo (Longstaff and Schwartz, 2001). A rule for when to surrender is fitted backwards on one set of
/// paths and then followed on another. No rule beats the best one, so the value is a lower bound.
/// </summary>
internal sealed class SurrenderRegression
{
    private const long MostFittingPaths = 1L << 17;

    private readonly SurrenderProblem problem;
    private readonly Contract contract;
    private readonly StateFinder state;
    private readonly Node[] regressors;
    private readonly PolynomialBasis basis;

    public SurrenderRegression(SurrenderProblem problem)
    {
        (this.problem, contract) = (problem, problem.Contract);
        state = new StateFinder(contract, [
            new DueAmount(problem.SurrenderValue.Now, Counter.Step),
            .. problem.Payments.PresentValues.Select(payments => payments.Map(contract.Lower)).Select(payments => DueAmount.Of(payments, payments[2])),
        ]);

        // What is fitted is the gain from surrendering, so the regressors must tell the surrender value too.
        regressors = state.Determines(problem.SurrenderValue) ? state.Variables : [.. state.Variables, problem.SurrenderValue.Now];
        basis = new PolynomialBasis(regressors.Length);
    }

    public SurrenderOutcome Solve()
    {
        (PathSource fitting, PathSource pricing) = Sources();
        Series discount = contract.Dynamics.Discount;
        double[][][] samples = problem.Pricer.SampleEachStep(
            [discount.Now, problem.SurrenderValue.Now, problem.PaymentAt(Node.Step), .. regressors], problem.Parameters, fitting);
        Series staying = new SurrenderRule(basis, samples, problem.Pricer.Workers).Staying(regressors, problem.SurrenderValue.Now);

        // Only the paths that leave add anything, so the option has far less noise than the value.
        Node last = Node.Of(contract.Last);
        Node gain = Node.Sum(1, last, k =>
            discount[k] * (((staying[k - 1] - staying[k]) * problem.SurrenderValue[k]) - ((1 - staying[k - 1]) * problem.PaymentAt(k))));
        SampledResult[] found = problem.Pricer.Estimate(
            [
                new Result(SurrenderValuation.OptionName, null, null, Node.Mean(gain)),
                new Result("leaving", null, null, Node.Mean(staying.Before - staying.Now), new StepSpan(1, last - 1)),
            ],
            problem.Parameters,
            pricing).Results;

        string note = $"Surrender is valued by regression{(state.Variables.Length > 0 ? " on " + state.Names : "")}: "
            + $"the rule is fitted on {Wording.Count(fitting.Paths)} paths and followed on {Wording.Count(pricing.Paths)} others, "
            + "which gives a lower bound. More paths bring it closer.";
        (Sampled option, Sampled[] leaving) = (found[0].Single, found[1].Values);
        if (option.Value >= 0)
        {
            return new SurrenderOutcome(option, leaving, note);
        }

        Sampled[] nobody = Array.ConvertAll(leaving, _ => (Sampled)0);
        return new SurrenderOutcome(new Sampled(0, option.Deviations), nobody, note + " Here it does no better than never surrendering.");
    }

    private (PathSource Fitting, PathSource Pricing) Sources()
    {
        if (problem.Pricer.Source is not ImportedPaths all)
        {
            return (problem.Pricer.FittingSource(3 + basis.States, MostFittingPaths), problem.Pricer.Source);
        }

        int half = all.Count / 2 / PathPlan.Replicates * PathPlan.Replicates;
        return half > 0
            ? (all with { Count = half }, all with { First = half, Count = all.Count - half })
            : throw new InputException(
                $"to value surrender, half the scenarios fit a rule and half follow it, which needs at least {2 * PathPlan.Replicates}.");
    }
}
