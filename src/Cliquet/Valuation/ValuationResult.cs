using System.Collections.Immutable;
using Cliquet.Simulation;
using Cliquet.Valuation.Portfolios;
using Cliquet.Valuation.Surrender;

namespace Cliquet.Valuation;

/// <summary>What a valuation found.</summary>
public sealed class ValuationResult
{
    internal ValuationResult(ImmutableArray<Figure> figures, long paths)
    {
        Figures = figures;
        Paths = paths;
    }

    /// <summary>The names of the results, in the product's order.</summary>
    public IEnumerable<string> Names => Figures.Select(figure => figure.Name);

    /// <summary>The number of paths that were simulated; 0 if nothing was random.</summary>
    public long Paths { get; }

    internal ImmutableArray<Figure> Figures { get; }

    /// <summary>Results that have a value for each step, written <c>result name[t] = …</c>.</summary>
    internal ImmutableArray<FigureByStep> ByStep { get; init; } = [];

    internal double StepsPerYear { get; init; } = 1;

    /// <summary>The shares who surrender in each year, on a grid that is finer than a year; otherwise empty.</summary>
    internal ImmutableArray<Estimate> SurrendersByYear =>
        StepsPerYear > 1 && Sampled.FirstOrDefault(each => each.Result is { Name: SurrenderValuation.SharesName, Place: null }) is { } shares
            ? [.. SurrenderValuation.ByYear(shares, StepsPerYear).Select(value => value.ToEstimate())]
            : [];

    /// <summary>What a reader of the numbers should know: the method chosen, a bound, a rounding.</summary>
    internal ImmutableArray<string> Notes { get; init; } = [];

    internal PortfolioResult? Portfolio { get; private init; }

    /// <summary>The results with the parts of their errors, for combining runs on the same paths.</summary>
    internal ImmutableArray<SampledResult> Sampled { get; private init; } = [];

    /// <summary>Whether a result waits for work that has been shared out.</summary>
    internal bool IsPending => Figures.Any(figure => double.IsNaN(figure.Estimate.Value));

    internal static ValuationResult Of(
        IReadOnlyList<SampledResult> results, long paths, double stepsPerYear, IEnumerable<string> notes, PortfolioResult? portfolio = null)
    {
        // A product's own names win over the added ones, which come later.
        results = [.. results.DistinctBy(result => result.Result.Name)];
        IEnumerable<Figure> figures = results.Where(each => each.Result.Steps is null)
            .Select(each => new Figure(each.Result.Name, each.Result.Description, Overflow.Checked(each.Single, each.Result.Name).ToEstimate()));
        IEnumerable<FigureByStep> byStep = results.Where(each => each.Result.Steps is not null)
            .Select(each =>
                new FigureByStep(each.Result.Name, each.Result.Description, each.FirstStep, [.. each.Values.Select(value => value.ToEstimate())]));
        return new ValuationResult([.. figures], paths)
        {
            ByStep = [.. byStep],
            StepsPerYear = stepsPerYear,
            Notes = [.. notes],
            Sampled = [.. results],
            Portfolio = portfolio,
        };
    }

    /// <summary>The same run with other results, of which the first of each name counts, and further notes.</summary>
    internal ValuationResult With(IEnumerable<SampledResult> results, IEnumerable<string>? notes = null) =>
        Of([.. results], Paths, StepsPerYear, [.. Notes, .. notes ?? []], Portfolio);

    /// <summary>The result of that name.</summary>
    /// <exception cref="KeyNotFoundException">There is none.</exception>
    public Estimate this[string name] =>
        Figures.FirstOrDefault(figure => figure.Name == name)?.Estimate
        ?? throw new KeyNotFoundException($"There is no result {Wording.Quote(name)}, only {Wording.List(Names, "and")}.");
}

/// <summary>One result, with the description that its comment in the product file gives it.</summary>
internal sealed record Figure(string Name, string? Description, Estimate Estimate);

/// <summary>A result at consecutive steps.</summary>
internal sealed record FigureByStep(string Name, string? Description, int FirstStep, ImmutableArray<Estimate> Estimates);
