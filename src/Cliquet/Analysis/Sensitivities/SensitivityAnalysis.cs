using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Markets;
using Cliquet.Markets.Dynamics;
using Cliquet.Simulation;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>A result's derivative by one input, and whether it came from the reverse sweep or from differences.</summary>
internal sealed record Sensitivity(RiskInput Input, Sampled Derivative, bool IsReverse);

/// <summary>A result with all its derivatives.</summary>
internal sealed record SensitivityOutcome(Figure Target, IReadOnlyList<Sensitivity> Sensitivities, long Paths, IReadOnlyList<string> Notes);

/// <summary>Differentiates one result of a job by all its continuous inputs: in reverse where that is sound, and else by differences on common paths.</summary>
internal sealed class SensitivityAnalysis(Valuer valuer, CancellationToken cancellation)
{
    // Each of them tests every border, so a share of the paths finds a jump sooner than differences on all of them would.
    private const int PathsPerTestPath = 16;
    private const int FewestTestPaths = 256;

    public SweepEdition Edition { get; init; } = SweepEdition.Fast;

    /// <summary>Makes every derivative a central difference, as a check on the reverse sweep.</summary>
    public bool UsesDifferences { get; init; }

    public SensitivityOutcome Run(ValuationJob job, string name, Compounding compounding)
    {
        Portfolio? totalsOnly = job.Portfolio is null ? null : job.Portfolio with { Detail = PortfolioDetail.None, Groups = null };
        job = job with { Only = name, Greeks = AddedResults.GreekNames.Contains(name), Portfolio = totalsOnly };
        (ValuationResult own, double longest) = ValueAndWatchCurve(job);
        job = job with { Simulation = job.Simulation with { Tolerance = null, Paths = own.Paths > 0 ? own.Paths : job.Simulation.Paths } };
        List<RiskInput> inputs = RiskInputs.Of(job, compounding, longest);

        string? obstacle = UsesDifferences ? "they were asked for" : Obstacle(job, name);
        Dictionary<RiskInput, Sampled> reverse = obstacle is null ? Reverse(job, name, inputs, own, ref obstacle) : [];
        RiskInput[] rest = [.. inputs.Where(input => !reverse.ContainsKey(input))];
        List<string> notes = [.. own.Notes];
        notes.Add(obstacle is not null ? $"The derivatives are central differences on common paths, because {obstacle}."
            : rest.Length == 0 ? "All derivatives come from one reverse sweep along each path."
            : $"The derivatives come from one reverse sweep along each path, except those by {Wording.List(rest.Select(input => input.Key), "and")}: "
                + "a formula changes its form there, so they are central differences.");

        // A jump shows only on the paths that cross it, so there the step must be wide.
        double step = obstacle == ReverseSweep.Jumps || job.Surrender is not null ? 0.1 : 0.01;
        Sampled Difference(RiskInput input) => CentralDifference(input, step * input.Move, name, ValueOf(own, name));
        Sensitivity[] all = [.. inputs.Select(input =>
            reverse.TryGetValue(input, out Sampled? found) ? new Sensitivity(input, found, true) : new Sensitivity(input, Difference(input), false))];
        return new SensitivityOutcome(own.Figures.First(figure => figure.Name == name), all, own.Paths, notes);
    }

    private static Sampled ValueOf(ValuationResult result, string name) => result.Sampled.First(found => found.Result.Name == name).Single;

    private static string? Obstacle(ValuationJob job, string name)
    {
        ProductGraph product = job.Product.Graph;
        if (job.Portfolio?.Products is not null)
        {
            return "the portfolio has several products";
        }

        if (product.Results.FirstOrDefault(result => result.Name == name) is not { } target)
        {
            return $"`{name}` is no formula of the product";
        }

        var reach = new Reach([target.Formula]);
        bool IsSolved(Parameter parameter) =>
            parameter.Equation is not null && !job.Parameters.ContainsKey(parameter.Name) && reach.Constants.Contains(parameter.Constant);
        return product.Parameters.FirstOrDefault(IsSolved) is { } solved ? $"`{solved.Name}` is solved"
            : reach.First(Operation.ConditionalValue) is not null ? "a conditional value is regressed"
            : !Linearity.IsLinear(target.Formula) ? $"`{name}` is not a plain mean over the paths"
            : null;
    }

    // The valuation itself shows how much of the curve matters.
    private (ValuationResult Result, double Longest) ValueAndWatchCurve(ValuationJob job)
    {
        double longest = 0;
        var gate = new Lock();
        YieldCurve? watched = job.Market.Curve is not { } curve ? null : YieldCurve.FromFormula(curve.Maturities, years =>
        {
            if (years > longest)
            {
                lock (gate)
                {
                    longest = Math.Max(longest, years);
                }
            }

            return curve.LogDiscount(years);
        });
        return (valuer.Value(job with { Market = job.Market with { Curve = watched } }, cancellation), longest);
    }

    private Dictionary<RiskInput, Sampled> Reverse(ValuationJob job, string name, List<RiskInput> inputs, ValuationResult own, ref string? obstacle)
    {
        Engine engine = valuer.EngineFor(cancellation) with { Scenarios = null };
        Result target = job.Product.Graph.Results.First(result => result.Name == name);
        long paths = job.Simulation.Paths ?? SimulationSettings.DefaultPaths;
        RowFaults? faults = job.Portfolio is null ? null : new RowFaults(job.Portfolio, engine.Workers).Skipping(own.Portfolio!.Skipped);
        PolicyBooks? books = faults is null ? null : new PolicyBooks(job, faults);
        Book BookOf(ValuationJob of) => books is null ? new SingleContract() : new PolicyBook(of, of.Portfolio!, [books.Longest]) { Horizon = books.Horizon };
        Contract Lower(ValuationJob of, Book book) => book is PolicyBook all
            ? PolicyBooks.ContractOf(all, MarketVariation.None)
            : new Contract(of, MarketVariation.None, book);

        Book book = books is null ? BookOf(job) : books.Open()[0];
        Contract contract = Lower(job, book);
        if (book is PolicyBook rows && !(new Aggregation(rows).IsAmount(target.Formula)
            && new Measures(contract, rows, new ColumnRegistry(), default).IsPlain(target.Formula, target.IsFund)))
        {
            obstacle = $"`{name}` is neither a sum over the policies nor the fund's own";
            return [];
        }

        double[] Parameters()
        {
            if (book is not PolicyBook policies)
            {
                return contract.Parameters;
            }

            double[] common = policies.Extend(Contract.ParametersOf(job));
            StartTotal.AddUp(policies, contract.Last, common, faults!);
            return policies.ParametersOf(books!.Longest, common, new double[common.Length]);
        }

        SampledResult[] Means(List<(Result Sample, int Width)> samples, long paths)
        {
            if (books is null)
            {
                Model means = contract.ModelOf(samples.Select(each => each.Sample with { Formula = Node.Mean(each.Sample.Formula) }), contract.Parameters);
                return engine.Estimate(means, contract.Parameters, contract.Paths(paths));
            }

            var run = new PortfolioRun(books, faults!, contract, (PolicyBook)book, samples, hasLongBackStages: Edition == SweepEdition.Fast);
            return run.Check() ? run.Estimate(engine, run.Paths(paths)).Totals : throw new ValuationException("some rows have no slope.");
        }

        var sweep = new ReverseSweep(contract, target, Edition);
        try
        {
            if ((obstacle = sweep.Obstacle) is not null && !(obstacle == ReverseSweep.Jumps && sweep.JumpTest is { } test
                && JumpTest.FindsNoJump(Means(test.Samples(), Math.Max(paths / PathsPerTestPath, FewestTestPaths)))))
            {
                return [];
            }

            Dictionary<RiskInput, Sampled> derivatives = sweep.Derivatives(Means(sweep.Plan(inputs, moved => Lower(moved, BookOf(moved)), Parameters), paths));
            obstacle = null;
            return derivatives;
        }
        catch (Exception failure) when (failure is ValuationException or InputException)
        {
            obstacle ??= $"the reverse sweep failed ({failure.Message.Split('\n')[0].TrimEnd('.')})";
            return [];
        }
    }

    // One-sided at the end of an input's range.
    private Sampled CentralDifference(RiskInput input, double step, string name, Sampled own)
    {
        (ValuationJob? up, ValuationJob? down) = (input.TryShifted(step), input.TryShifted(-step));
        Sampled At(ValuationJob? shifted) => shifted is null ? own : ValueOf(valuer.Value(shifted, cancellation), name);
        return (At(up) - At(down)) / (up is null || down is null ? step : 2 * step);
    }

    // With no parameter that differs by policy, every leaf is a common one.
    private sealed class SingleContract : Book
    {
        public override bool DiffersByPolicy(int parameter) => false;
    }
}
