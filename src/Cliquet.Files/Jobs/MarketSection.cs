using System.Collections.Immutable;
using Cliquet.Files.Scenarios;
using Cliquet.Markets;

namespace Cliquet.Files.Jobs;

/// <summary>Reads <c>market</c>.</summary>
internal static class MarketSection
{
    /// <summary>The section, in which a misspelt key is refused even by a command that reads only a part of it.</summary>
    /// <param name="job">The whole job.</param>
    /// <param name="example">A market that would do for the command.</param>
    public static Section Open(Section job, string example) =>
        job.Require("market", example).Section().Allow("curve", "rates", "equity", "indices", "correlations", "scenarios");

    public static Market Read(Section market, IReadOnlyCollection<string> productIndices)
    {
        ScenarioSet? scenarios = market["scenarios"] is { IsEmpty: false } imported ? ScenariosSection.Read(imported, productIndices) : null;
        YieldCurve? curve = market["curve"] is { } curveField ? CurveSection.Read(curveField.Section()) : null;
        RateModel? rates = market["rates"] is { IsEmpty: false } ratesField ? RatesSection.Read(ratesField.Section(), curve) : null;
        if (curve is null && rates is not CoxIngersollRoss && scenarios is null)
        {
            throw market.Refuse("`market` needs the key `curve`, such as `curve: { flat: 3% }`.");
        }

        var indices = new OrderedDictionary<string, Section>();
        if (market["equity"] is { IsEmpty: false } equity)
        {
            indices[Market.EquityName] = equity.Section();
        }

        foreach (Field index in market["indices"]?.Section().Fields ?? [])
        {
            indices[index.Key] = index.Key is Market.EquityName or Market.RatesName
                ? throw new InputException($"the name `{index.Key}` is taken by `market.{index.Key}`. Give this index another.", index.KeyPlace)
                : index.Section();
        }

        if (scenarios is not null && market.Fields.Count > 1)
        {
            market.Reading.Note("The imported scenarios are the whole market. The other keys of `market` only tell `cliquet scenarios` what to expect.");
        }

        var result = new Market { Curve = curve, Rates = rates, Scenarios = scenarios };
        ImmutableArray<Correlation> correlations = market["correlations"] is { } matrix ? CorrelationsSection.Read(matrix.Section(), indices) : [];
        foreach ((string name, Section section) in indices)
        {
            // A correlation with rates is kept in one place, the index, wherever the job gives it.
            Correlation? withRates = correlations.FirstOrDefault(pair => pair.First == name && pair.Second == Market.RatesName);
            LognormalIndex index = ReadIndex(section, withRates?.Value ?? 0);
            result = name == Market.EquityName ? result with { Equity = index } : result with { Indices = result.Indices.Add(name, index) };
        }

        return result with { Correlations = correlations.RemoveAll(pair => pair.Second == Market.RatesName) };
    }

    private static LognormalIndex ReadIndex(Section index, double rateCorrelation)
    {
        Field volatility = index.Allow("volatility", "drift", "rate_correlation").Require("volatility", "15%");
        return index.Check(() => (volatility.IsSection ? ByTerm(volatility) : new LognormalIndex(volatility.Number())) with
        {
            Drift = index["drift"]?.Number(),
            RateCorrelation = index.Number("rate_correlation", rateCorrelation),
        });
    }

    private static LognormalIndex ByTerm(Field volatility) => volatility.Check(() => new LognormalIndex(volatility.NumbersByNumber(quote =>
    {
        // An index of this quote alone makes a refusal point at the quote.
        _ = new LognormalIndex(quote);
        return quote;
    })));
}
