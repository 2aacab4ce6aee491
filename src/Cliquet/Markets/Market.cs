using System.Collections.Immutable;
using Cliquet.Numerics;

namespace Cliquet.Markets;

/// <summary>What a contract is valued in: today's curve, and how interest rates and indices move from there.</summary>
public sealed record Market
{
    /// <summary>The name of the index that every product may read.</summary>
    internal const string EquityName = Language.Names.Equity;

    /// <summary>The name that stands for the short rate in a correlation.</summary>
    internal const string RatesName = "rates";

    /// <summary>Today's curve. Only <see cref="CoxIngersollRoss"/> rates do without one.</summary>
    public YieldCurve? Curve { get; init; }

    /// <summary>How interest rates move. Without a model they follow the curve.</summary>
    public RateModel? Rates { get; init; }

    /// <summary>The index that a product reads as <c>equity[t]</c>.</summary>
    public LognormalIndex? Equity { get; init; }

    /// <summary>Further indices, which a product declares with <c>index NAME</c>.</summary>
    internal ImmutableSortedDictionary<string, LognormalIndex> Indices { get; init; } =
        ImmutableSortedDictionary.Create<string, LognormalIndex>(StringComparer.Ordinal);

    /// <summary>Correlations between pairs of indices, or of an index with <see cref="RatesName"/>. Pairs left out have none.</summary>
    internal ImmutableArray<Correlation> Correlations { get; init; } = [];

    /// <summary>Another generator's scenarios, in place of all the above.</summary>
    internal ScenarioSet? Scenarios { get; init; }

    /// <summary>Equity, if there is any, then the further indices.</summary>
    internal IEnumerable<NamedIndex> AllIndices =>
        [.. Equity is null ? [] : new[] { new NamedIndex(EquityName, Equity) }, .. Indices.Keys.Select(name => new NamedIndex(name, Indices[name]))];

    /// <summary>Today's price of 1 paid in so many years: from the curve, or else from the rate model or the scenarios.</summary>
    internal double InitialDiscount(double years) => PortableMath.Exp(InitialLogDiscount(years));

    internal double InitialLogDiscount(double years) =>
        Scenarios is not null ? ImpliedCurve.LogDiscount(Scenarios, years)
        : Curve is not null ? Curve.LogDiscount(years)
        : Rates is CoxIngersollRoss model ? model.LogDiscount(years)
        : throw new InputException("this needs interest rates, but the job has no `market.curve`.");
}

internal sealed record NamedIndex(string Name, LognormalIndex Model);

/// <summary>The instantaneous correlation of two Brownian motions, named by index.</summary>
internal sealed record Correlation(string First, string Second, double Value)
{
    public double Value { get; } = Guard.Between(Value, -1, 1, $"the correlation of {First} and {Second}");
}
