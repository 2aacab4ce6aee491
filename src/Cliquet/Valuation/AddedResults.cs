using Cliquet.Language;
using Cliquet.Markets.Dynamics;
using Cliquet.Simulation;
using static Cliquet.Simulation.SampledResult;

namespace Cliquet.Valuation;

/// <summary>The results that come from valuing <c>value</c> again in a changed market, on the same paths.</summary>
/// <param name="value">In the job's own market.</param>
/// <param name="valueIn">Values it in a variation of that market.</param>
internal sealed class AddedResults(Sampled value, Func<MarketVariation, Sampled> valueIn)
{
    // Small enough that a central difference has no visible bias, and large enough that many paths cross a kink.
    private const double EquityJump = 1e-3;
    private const double RateJump = 1e-4;

    public static string[] GreekNames => ["equity_delta", "rate_sensitivity"];

    public List<SampledResult> Wanted(WantedResults wanted, List<string> notes)
    {
        List<SampledResult> results = [];
        try
        {
            results.AddRange(wanted.Includes("certainty_equivalent", "time_value") ? TimeValue() : []);
        }
        catch (ValuationException failure) when (wanted.All)
        {
            notes.Add($"There is no certainty equivalent: with no volatility, {failure.Cause}");
        }

        return [.. results, .. wanted.Greeks ? Greeks() : []];
    }

    private SampledResult[] TimeValue()
    {
        Sampled certain = valueIn(new MarketVariation { IsCertain = true }).Value;
        return
        [
            Named("certainty_equivalent", "Value with no volatility", certain),
            Named("time_value", "Time value of options and guarantees", value - certain),
        ];
    }

    private SampledResult[] Greeks()
    {
        if (value.Value == 0)
        {
            throw new ValuationException($"the greeks are relative to `{ProductGraph.ValueName}`, which is 0.");
        }

        Sampled byEquity =
            (valueIn(new MarketVariation { EquityJump = EquityJump }) - valueIn(new MarketVariation { EquityJump = -EquityJump })) / (2 * EquityJump);
        Sampled byRate = (valueIn(new MarketVariation { RateJump = -RateJump }) - valueIn(new MarketVariation { RateJump = RateJump })) / (2 * RateJump);
        return [Named(GreekNames[0], "Equity delta, (S/V) ∂V/∂S", byEquity / value), Named(GreekNames[1], "Rate sensitivity, −(1/V) ∂V/∂r", byRate / value)];
    }
}
