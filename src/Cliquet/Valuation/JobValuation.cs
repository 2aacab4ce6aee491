using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Markets.Dynamics;
using Cliquet.Simulation;
using Cliquet.Valuation.Regression;
using Cliquet.Valuation.Surrender;

namespace Cliquet.Valuation;

/// <summary>One job from start to finish: the number of paths, the product's results and those that the job adds.</summary>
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

    public Explanation Explain(long path) => new PathExplainer(PricerIn(MarketVariation.None, job.Simulation.Paths ?? SimulationSettings.DefaultPaths), path).Explain();

    private Pricer PricerIn(MarketVariation variation, long paths) => new(engine, new Contract(job, variation), paths, fits);

    private bool Wants(params ReadOnlySpan<string> names) => job.Only is null || names.Contains(job.Only);

    private ValuationResult Run(long paths)
    {
        Pricer pricer = PricerIn(MarketVariation.None, paths);
        ProductGraph product = pricer.Contract.Product;
        bool isOwnResult = product.Results.Any(result => result.Name == job.Only);
        List<string> notes = [];
        Result[] wanted = [.. product.Results.Where(result => Wants(result.Name) || (!isOwnResult && result == product.Value)).Where(result => IsAvailable(result, notes))];
        (SampledResult[] own, double[] parameters) = pricer.Estimate([.. wanted.Select(pricer.Contract.Lower)], pricer.Contract.Parameters);
        List<SampledResult> results = [.. own];
        if (!isOwnResult)
        {
            AddResults(results, notes, pricer, parameters, paths);
        }

        if (job.Only is { } only && !results.Exists(result => result.Result.Name == only && result.Result.Steps is null))
        {
            string[] names = [.. new JobValuation(engine, job with { Only = null }, fits).Run(Math.Min(paths, FirstPathsForTolerance)).Names];
            throw new InputException($"the job has no result {Wording.Quote(only)}.{Wording.DidYouMean(only, names)} It has {Wording.List(names, "and")}.");
        }

        // A product's own names win over the added ones.
        return ValuationResult.Of([.. results.DistinctBy(result => result.Result.Name)], pricer.SimulatedPaths, pricer.Contract.StepsPerYear, [.. pricer.Notes, .. notes]);
    }

    private bool IsAvailable(Result result, List<string> notes)
    {
        bool isAvailable = job.Market.Scenarios is null || job.Only is not null || new Reach(result.Formulas).First(Operation.RealWorld) is null;
        notes.AddRange(isAvailable ? [] : [$"{result.Name} is left out: imported scenarios are taken to be risk-neutral."]);
        return isAvailable;
    }

    private void AddResults(List<SampledResult> results, List<string> notes, Pricer pricer, double[] parameters, long paths)
    {
        if (pricer.Contract.Product.Value is not { } formula || results.Find(result => result.Result.Name == formula.Name)?.Single is not { } value)
        {
            string? needing = job.Greeks ? "the greeks need" : job.Surrender is not null ? "`surrender` needs" : job.Customer is not null ? "`customer` needs" : null;
            if (needing is not null)
            {
                throw new InputException($"{needing} the result `{ProductGraph.ValueName}`, which the product does not have.");
            }

            return;
        }

        // The contract's terms stay as they were solved, whatever the market then does.
        var added = new AddedResults(value, variation =>
        {
            Pricer varied = PricerIn(variation, paths);
            return varied.Estimate([varied.Contract.Lower(formula)], parameters).Results[0].Single;
        });
        if (job.Surrender is { } surrender && Wants(SurrenderValuation.OptionName, SurrenderValuation.TotalName))
        {
            results.AddRange(new SurrenderValuation(pricer, parameters, surrender).Results(value, notes));
        }

        if (job.Customer is { } customer && Wants(CustomerValue.Name))
        {
            results.Add(CustomerValue.Of(pricer, parameters, customer));
        }

        try
        {
            results.AddRange(Wants("certainty_equivalent", "time_value") ? added.TimeValue() : []);
        }
        catch (ValuationException failure) when (job.Only is null)
        {
            notes.Add($"There is no certainty equivalent: with no volatility, {failure.Cause}");
        }

        results.AddRange(job.Greeks && Wants("equity_delta", "rate_sensitivity") ? added.Greeks() : []);
    }
}
