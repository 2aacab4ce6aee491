using Cliquet.Language;
using Cliquet.Markets.Dynamics;
using Cliquet.Simulation;
using Cliquet.Valuation.Portfolios;
using Cliquet.Valuation.Regression;

namespace Cliquet.Valuation;

/// <summary>One job from start to finish: a contract or a portfolio, on as many paths as its tolerance needs.</summary>
internal sealed class JobValuation(Engine engine, ValuationJob job, FitCache fits)
{
    private const long FirstPathsForTolerance = 4096;
    private const long MostPathsForTolerance = 1L << 30;

    public ValuationResult Run()
    {
        SimulationSettings settings = job.Simulation;
        if (settings.Tolerance is not { } tolerance || job.Market.Scenarios is not null)
        {
            return Run(settings.Paths ?? SimulationSettings.DefaultPaths);
        }

        if (engine.Ledger is not null)
        {
            throw new InputException(
                "with a `tolerance` the number of paths is not known in advance, so the work cannot be shared out. Give `paths` in its place.");
        }

        // Each try is a whole run, so the outcome is the very one that this many `paths` would give.
        long most = settings.Paths ?? MostPathsForTolerance;
        for (long paths = Math.Min(FirstPathsForTolerance, most); ;)
        {
            ValuationResult result = Run(paths);
            Figure worst = result.Figures.FirstOrDefault(figure => figure.Name == ProductGraph.ValueName)
                ?? result.Figures.MaxBy(figure => figure.Estimate.StandardError)
                ?? throw new InputException("`tolerance` needs a result that is a single number.");
            double excess = worst.Estimate.StandardError / tolerance;
            if (excess < 1)
            {
                return result;
            }

            // Even Sobol's error hardly ever falls faster than paths^(−1.5).
            if (paths >= most || paths * Math.Cbrt(excess * excess) > 4.0 * most)
            {
                string limit = Wording.Count(most) + (settings.Paths is null ? "" : " that `simulation.paths` sets");
                string error = FormattableString.Invariant($"{worst.Estimate.StandardError:G3}");
                throw new ValuationException(
                    $"the standard error of `{worst.Name}` is {error} after {Wording.Count(paths)} paths, "
                    + $"and would not fall below the `tolerance` of {Wording.Number(tolerance)} within the limit of {limit}.");
            }

            paths = Math.Min(paths * (excess > 16 ? 16 : excess > 4 ? 4 : 2), most);
        }
    }

    /// <summary>One path, counted from 1; in a portfolio, of the row at that position.</summary>
    public Explanation Explain(long path, int row)
    {
        if (job.Portfolio is not null)
        {
            return new PortfolioValuation(engine, job, fits).Explain(path, row);
        }

        Pricer pricer = new ContractValuation(engine, job, fits).PricerIn(MarketVariation.None, job.Simulation.Paths ?? SimulationSettings.DefaultPaths);
        return new PathExplainer(pricer, path).Explain();
    }

    private ValuationResult Run(long paths)
    {
        ValuationResult result = job.Portfolio is null
            ? new ContractValuation(engine, job, fits).Run(paths)
            : new PortfolioValuation(engine, job, fits).Run(paths);
        if (job.Only is { } only && !result.Names.Contains(only))
        {
            string[] names = [.. new JobValuation(engine, job with { Only = null }, fits).Run(Math.Min(paths, FirstPathsForTolerance)).Names];
            throw new InputException($"the job has no result {Wording.Quote(only)}.{Wording.DidYouMean(only, names)} It has {Wording.List(names, "and")}.");
        }

        return result;
    }
}
