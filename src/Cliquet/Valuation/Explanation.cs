using System.Collections.Immutable;

namespace Cliquet.Valuation;

/// <summary>One path, step by step.</summary>
/// <param name="Path">Its number, from 1.</param>
/// <param name="StepsPerYear">The grid.</param>
/// <param name="Constants">Parameters, then derived constants.</param>
/// <param name="Market">What the product reads of the market.</param>
/// <param name="Series">The product's series, in the file's order.</param>
/// <param name="Results">What each result would be if this were the only path. Those that need many paths are left out.</param>
internal sealed record Explanation(
    long Path,
    double StepsPerYear,
    ImmutableArray<ExplainedNumber> Constants,
    ImmutableArray<ExplainedSeries> Market,
    ImmutableArray<ExplainedSeries> Series,
    ImmutableArray<ExplainedNumber> Results)
{
    /// <summary>Follows the path once more, keeping every part of every formula within reach.</summary>
    public required Func<PathValues> InDetail { get; init; }
}

internal sealed record ExplainedNumber(string Name, string? Description, double Value);

/// <summary>A series at steps 0 to last; null at a step where it is not defined.</summary>
internal sealed record ExplainedSeries(string Name, string? Description, ImmutableArray<double?> Values);
