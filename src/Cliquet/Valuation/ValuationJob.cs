using System.Collections.Immutable;
using Cliquet.Markets;
using Cliquet.Products;
using Cliquet.Simulation;
using Cliquet.Tables;
using Cliquet.Valuation.Portfolios;
using Cliquet.Valuation.Surrender;

namespace Cliquet.Valuation;

/// <summary>Everything that a valuation depends on.</summary>
/// <param name="Product">The contract's formulas.</param>
/// <param name="Market">What it is valued in.</param>
public sealed record ValuationJob(Product Product, Market Market)
{
    /// <summary>Values for the product's parameters. Those left out take its defaults.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; init; } = new Dictionary<string, double>();

    /// <summary>The tables that the product declares, by name.</summary>
    public IReadOnlyDictionary<string, RateTable> Tables { get; init; } = ImmutableDictionary<string, RateTable>.Empty;

    /// <summary>How many paths to simulate, and which.</summary>
    public SimulationSettings Simulation { get; init; } = new();

    /// <summary>Whether to add the results <c>equity_delta</c> and <c>rate_sensitivity</c>.</summary>
    internal bool Greeks { get; init; }

    /// <summary>If set, the right to surrender is valued too.</summary>
    internal SurrenderSettings? Surrender { get; init; }

    /// <summary>If set, <c>customer_value</c> is added.</summary>
    internal Customer? Customer { get; init; }

    /// <summary>If set, the results are totals over these policies.</summary>
    internal Portfolio? Portfolio { get; init; }

    /// <summary>If set, only the work that this one result needs is done. A search asks for the same result many times.</summary>
    internal string? Only { get; init; }
}
