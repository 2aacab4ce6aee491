using System.Collections.Immutable;

namespace Cliquet.Valuation.Portfolios;

/// <summary>The breakdowns of a portfolio's results. Amounts include the rows' counts, so they add up to the totals; rates are averages.</summary>
internal sealed record PortfolioResult
{
    /// <summary>The rows that the product refused, if the portfolio skips those.</summary>
    public ImmutableArray<SkippedRow> Skipped { get; init; } = [];

    /// <summary>In the order of <see cref="Portfolio.Groups"/>. A fund's own results belong to no group or policy.</summary>
    public ImmutableArray<Breakdown> ByGroup { get; init; } = [];

    public ImmutableArray<Breakdown> ByPolicy { get; init; } = [];

    /// <summary>What each path, in the order of their numbers, gives the result. There are no errors.</summary>
    public ImmutableArray<Breakdown> ByScenario { get; init; } = [];

    public ImmutableArray<CashFlows> CashFlows { get; init; } = [];
}

internal sealed record SkippedRow(int Row, string Cause);

/// <summary>One result for each group, policy or scenario. NaN where there is none: a row that was skipped, or whose product lacks the result.</summary>
internal sealed record Breakdown(string Name, double[] Values, double[]? StandardErrors);

/// <summary>The payments behind a result, not discounted, for each year from 0. Year y holds those after y − 1 and up to y.</summary>
/// <param name="Name">The result.</param>
/// <param name="Expected">By year.</param>
/// <param name="Quantiles">By position in <see cref="Probabilities"/>, then year.</param>
internal sealed record CashFlows(string Name, ImmutableArray<Estimate> Expected, ImmutableArray<ImmutableArray<double>> Quantiles)
{
    public static ImmutableArray<double> Probabilities { get; } = [0.05, 0.25, 0.5, 0.75, 0.95];
}
