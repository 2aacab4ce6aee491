using Cliquet.Language;
using Cliquet.Markets.Dynamics;
using Cliquet.Simulation;
using Cliquet.Simulation.Paths;

namespace Cliquet.Valuation;

/// <summary>One job from start to finish: the number of paths, the product's results and those that the job adds.</summary>
internal sealed class JobValuation(Engine engine, ValuationJob job)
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
                throw new ValuationException(
                    $"the standard error of `{worst.Name}` is {Wording.Number(worst.Estimate.StandardError)} after {Wording.Count(paths)} paths, and would not fall below "
                    + $"the `tolerance` of {Wording.Number(tolerance)} within the limit of {Wording.Count(most)}.");
            }

            paths = Math.Min(paths * (excess > 16 ? 16 : excess > 4 ? 4 : 2), most);
        }
    }

    public Explanation Explain(long path)
    {
        var contract = new Contract(job, MarketVariation.None);
        return new PathExplainer(contract, contract.Parameters, contract.Paths(SimulationSettings.MostPaths), path).Explain();
    }

    private ValuationResult Run(long paths)
    {
        var contract = new Contract(job, MarketVariation.None);
        Model model = contract.ModelOf(contract.Product.Results.Select(contract.Lower));
        PathSource source = contract.Paths(paths);
        List<SampledResult> results = [.. engine.Estimate(model, contract.Parameters, source)];
        List<string> notes = [];
        if (contract.Product.Value is { } value)
        {
            var added = new AddedResults(results[contract.Product.Results.IndexOf(value)].Single, variation =>
            {
                var varied = new Contract(job, variation);
                return engine.Estimate(varied.ModelOf([varied.Lower(value)]), varied.Parameters, source)[0].Single;
            });
            try
            {
                results.AddRange(added.TimeValue());
            }
            catch (ValuationException failure)
            {
                notes.Add($"There is no certainty equivalent: with no volatility, {failure.Cause}");
            }

            results.AddRange(job.Greeks ? added.Greeks() : []);
        }
        else if (job.Greeks)
        {
            throw new InputException($"the greeks are those of the result `{ProductGraph.ValueName}`, which the product does not have.");
        }

        // A product's own names win over the added ones.
        return ValuationResult.Of([.. results.DistinctBy(result => result.Result.Name)], model.IsRandom ? source.Paths : 0, contract.StepsPerYear, notes);
    }
}
