using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;
using Cliquet.Simulation.Paths;
using Cliquet.Valuation.Regression;

namespace Cliquet.Valuation;

/// <summary>
/// Estimates lowered results of one contract on one set of paths, after solving the parameters and fitting the conditional values
/// that they need.
/// </summary>
internal sealed class Pricer(Engine engine, Contract contract, long paths, FitCache fits)
{
    // A regression keeps every path: at most 256 MB, though never fewer paths than make a fit worth having.
    private const long MostFittedNumbers = 1L << 25;
    private const long FewestFittingPaths = 2048;

    // Solving runs the same paths many times, so up to 64 MB of them are kept.
    private const long MostNumbersForSolving = 8L << 20;

    private readonly List<string> notes = [];
    private readonly ScenarioCache solvingScenarios = engine.Scenarios ?? new ScenarioCache(MostNumbersForSolving);

    public Contract Contract { get; } = contract;

    public PathSource Source { get; } = contract.Paths(paths);

    public Workers Workers => engine.Workers;

    public IReadOnlyList<string> Notes => notes;

    /// <summary>0 as long as nothing random has been asked for.</summary>
    public long SimulatedPaths { get; private set; }

    public void Note(string note)
    {
        if (!notes.Contains(note))
        {
            notes.Add(note);
        }
    }

    /// <summary>The results, and the parameters with those filled in that had to be solved. A solved parameter's error carries over to the results.</summary>
    public (SampledResult[] Results, double[] Parameters) Estimate(IReadOnlyList<Result> results, double[] parameters, PathSource? source = null) =>
        Estimate(results, parameters, source, engine);

    /// <summary>One lowered result that is never pending, since the next simulation depends on it.</summary>
    public Sampled EstimateNow(Result result, double[] parameters) =>
        Estimate([result], parameters, null, engine with { Scenarios = solvingScenarios, Ledger = null }).Results[0].Single;

    private (SampledResult[] Results, double[] Parameters) Estimate(IReadOnlyList<Result> results, double[] parameters, PathSource? source, Engine on)
    {
        if (NextToSolve(results.SelectMany(result => result.Formulas), parameters) is not { } parameter)
        {
            Model model = ModelOf(results, parameters);
            SimulatedPaths = model.IsRandom ? Source.Paths : SimulatedPaths;
            return (on.Estimate(model, parameters, source ?? Source), parameters);
        }

        var solver = new ParameterSolver(this, parameter, parameters);
        Sampled solution = solver.Solve();
        on = on with { Scenarios = solvingScenarios };
        (SampledResult[] at, double[] solved) = Estimate(results, solver.With(solution.Value), source, on);
        if (solution.StandardError == 0)
        {
            return (at, solved);
        }

        double nudge = solver.Nudge(solution.Value);
        SampledResult[] beside = Estimate(results, solver.With(solution.Value + nudge), source, on).Results;
        Sampled WithError(Sampled here, Sampled there) => Sampled.Linearised(here.Value, here, 1, solution, (there.Value - here.Value) / nudge);
        return ([.. at.Zip(beside, (here, there) => here with { Values = [.. here.Values.Zip(there.Values, WithError)] })], solved);
    }

    /// <summary>The job's parameters with all the solved ones filled in.</summary>
    public double[] SolveAll()
    {
        double[] parameters = Contract.Parameters;
        while (NextToSolve(Contract.Product.Parameters.Select(parameter => Node.Of(parameter.Constant)), parameters) is { } parameter)
        {
            var solver = new ParameterSolver(this, parameter, parameters);
            parameters = solver.With(solver.Solve().Value);
        }

        return parameters;
    }

    /// <summary>A model of lowered results whose parameters are all solved.</summary>
    public Model ModelOf(IReadOnlyList<Result> results, double[] parameters)
    {
        bool needsFit = new Reach(results.SelectMany(result => result.Formulas)).First(Operation.ConditionalValue) is not null;
        var fitted = new ConditionalValues(this, parameters, fits);
        return Contract.ModelOf(needsFit ? results.Select(result => result.Map(fitted.Rewrite)) : results, parameters);
    }

    /// <summary>Lowered formulas in t on every path, by formula, step from 1 and path, in an order of their own.</summary>
    public double[][][] SampleEachStep(IEnumerable<Node> formulas, double[] parameters, PathSource source)
    {
        Result[] results =
            [.. formulas.Select(formula => new Result("regression", null, formula.Place, Node.Mean(formula), new StepSpan(1, Node.Of(Contract.Last))))];
        return engine.Sample(ModelOf(results, parameters), parameters, source, inAnyOrder: true);
    }

    /// <summary>Paths that are independent of the valuation's own, for a regression that keeps so many numbers a step.</summary>
    public PathSource FittingSource(int numbersPerStep, long most)
    {
        long affordable = 1L << System.Numerics.BitOperations.Log2((ulong)Math.Max(MostFittedNumbers / numbersPerStep / Contract.CountSteps(), 1));
        return Contract.Paths(Contract.Variation.IsCertain ? 1 : Math.Max(Math.Min(Math.Min(paths, most), affordable), FewestFittingPaths), stream: 1);
    }

    // One whose equation needs no other comes first. Those that need each other are solved one inside the other.
    private Parameter? NextToSolve(IEnumerable<Node> formulas, double[] parameters)
    {
        List<Parameter> Needed(Parameter parameter) => Contract.Unsolved(parameter.Equation!.Sides, parameters);

        List<Parameter> unsolved = Contract.Unsolved(formulas, parameters);
        for (int i = 0; i < unsolved.Count; i++)
        {
            unsolved.AddRange([.. Needed(unsolved[i]).Except(unsolved)]);
        }

        return unsolved.MinBy(parameter => Needed(parameter).Count(other => other != parameter));
    }
}
