using Cliquet.Markets.Dynamics;
using Cliquet.Simulation;
using Cliquet.Valuation.Regression;
using Cliquet.Valuation.Surrender;
using Cliquet.Valuation.Surrender.Lattice;

namespace Cliquet.Valuation;

/// <summary>One contract on a given number of paths: its product's results and those that the job adds.</summary>
internal sealed class ContractValuation(Engine engine, ValuationJob job, FitCache fits, Book? book = null)
{
    public Pricer PricerIn(MarketVariation variation, long paths) => new(engine, new Contract(job, variation, book), paths, fits);

    public ValuationResult Run(long paths)
    {
        Pricer pricer = PricerIn(MarketVariation.None, paths);
        var wanted = new WantedResults(job);
        (SampledResult[] own, double[] parameters) =
            pricer.Estimate([.. wanted.Of(pricer.Contract.Product).Select(pricer.Contract.Lower)], pricer.Contract.Parameters);
        List<SampledResult> results = [.. own];
        List<string> notes = [.. wanted.Notes, .. pricer.Contract.Warnings];
        if (wanted.ValueAmong(results) is { } value)
        {
            if (job.Surrender is { } surrender && wanted.Includes(SurrenderValuation.OptionName, SurrenderValuation.TotalName, SurrenderLattice.ErrorName))
            {
                results.AddRange(new SurrenderValuation(pricer, parameters, surrender).Results(value, notes));
            }

            if (job.Customer is { } customer && wanted.Includes(CustomerValue.Name))
            {
                results.Add(CustomerValue.Of(pricer, parameters, customer));
            }

            // The contract's terms stay as they were solved, whatever the market then does.
            results.AddRange(new AddedResults(value, variation =>
            {
                Pricer varied = PricerIn(variation, paths);
                return varied.Estimate([varied.Contract.Lower(varied.Contract.Product.Value!)], parameters).Results[0].Single;
            }).Wanted(wanted, notes));
        }

        return ValuationResult.Of(results, pricer.SimulatedPaths, pricer.Contract.StepsPerYear, [.. pricer.Notes, .. notes]);
    }
}
