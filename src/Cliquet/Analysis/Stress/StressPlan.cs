using System.Collections.Immutable;
using Cliquet.Valuation;

namespace Cliquet.Analysis.Stress;

/// <summary>A job and the shocks to revalue it under.</summary>
/// <param name="Job">With no shock.</param>
internal sealed record StressPlan(ValuationJob Job)
{
    /// <summary>The result that is the liability. By default <c>best_estimate</c>, or else <c>value</c>.</summary>
    public string? Measure { get; init; }

    /// <summary>The user's own shocks.</summary>
    public ImmutableArray<JobShock> Shocks { get; init; } = [];

    /// <summary>The standard formula's two shocks to the curve, or none.</summary>
    public ImmutableArray<JobShock> Interest { get; init; } = [];

    /// <summary>If set, the standard formula's life shocks are applied to these.</summary>
    public LifeAssumptions? Life { get; init; }
}

/// <summary>A shock that is another job, on all policies.</summary>
/// <param name="Name">What reports call it.</param>
/// <param name="Description">What it changes, or why it does not apply.</param>
/// <param name="Job">Null if it does not apply.</param>
internal sealed record JobShock(string Name, string Description, ValuationJob? Job);
