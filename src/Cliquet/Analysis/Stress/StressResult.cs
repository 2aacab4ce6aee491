using System.Collections.Immutable;
using Cliquet.Simulation;
using Cliquet.Valuation;

namespace Cliquet.Analysis.Stress;

/// <summary>What a stress run found.</summary>
/// <param name="Base">The valuation with no shock.</param>
/// <param name="Measure">The result that is the liability.</param>
/// <param name="Shocks">In the order that they were run.</param>
/// <param name="Losses">The standard formula's sub-modules and their total, as far as they apply.</param>
/// <param name="Notes">What a reader of the numbers should know.</param>
internal sealed record StressResult(
    ValuationResult Base, string Measure, ImmutableArray<ShockOutcome> Shocks, ImmutableArray<Loss> Losses, ImmutableArray<string> Notes)
{
    public Sampled Before(string result) => Base.Sampled.First(each => each.Result.Name == result).Single;
}

/// <summary>What one shock does.</summary>
/// <param name="Name">What reports call it.</param>
/// <param name="Description">What it changes, or why it does not apply.</param>
/// <param name="Changes">Each result less its value with no shock; empty if the shock does not apply.</param>
internal sealed record ShockOutcome(string Name, string Description, IReadOnlyDictionary<string, Sampled> Changes)
{
    /// <summary>How many rows of a portfolio a life shock was applied to.</summary>
    public int? Rows { get; init; }

    public static ShockOutcome NotApplicable(string name, string why) => new(name, $"Not applicable: {why}", ImmutableDictionary<string, Sampled>.Empty);

    public Sampled? Change(string result) => Changes.GetValueOrDefault(result);
}

/// <summary>A rise in the liability, or 0 where it falls.</summary>
internal sealed record Loss(string Name, string Description, Sampled Amount);
