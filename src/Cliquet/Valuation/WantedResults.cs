using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;

namespace Cliquet.Valuation;

/// <summary>Which results a job asks for: all that it can have, or with <see cref="ValuationJob.Only"/> just what one of them needs.</summary>
internal sealed class WantedResults(ValuationJob job)
{
    private readonly List<string> notes = [];
    private bool isOwnResult;

    public IEnumerable<string> Notes => notes.Distinct();

    public bool All => job.Only is null;

    public bool Greeks => job.Greeks && Includes(AddedResults.GreekNames);

    public bool Includes(params ReadOnlySpan<string> names) => job.Only is null || names.Contains(job.Only);

    /// <summary>The product's own.</summary>
    public IEnumerable<Result> Of(ProductGraph product)
    {
        isOwnResult |= product.Results.Any(result => result.Name == job.Only);
        return [.. product.Results.Where(result => Includes(result.Name) || (!isOwnResult && result == product.Value)).Where(IsAvailable)];
    }

    /// <summary>The estimate of <c>value</c>, if results are to be added that build on it.</summary>
    public Sampled? ValueAmong(List<SampledResult> results)
    {
        if (isOwnResult)
        {
            return null;
        }

        Sampled? value = results.Find(found => found.Result is { Name: ProductGraph.ValueName, Steps: null })?.Single;
        string? needing = job.Greeks ? "the greeks need"
            : job.Surrender is not null ? "`surrender` needs"
            : job.Customer is not null ? "`customer` needs"
            : null;
        return value is null && needing is not null
            ? throw new InputException($"{needing} the result `{ProductGraph.ValueName}`, which the product does not have.")
            : value;
    }

    private bool IsAvailable(Result result)
    {
        bool isAvailable = job.Market.Scenarios is null || !All || new Reach(result.Formulas).First(Operation.RealWorld) is null;
        if (!isAvailable)
        {
            notes.Add($"{result.Name} is left out: imported scenarios are taken to be risk-neutral.");
        }

        return isAvailable;
    }
}
