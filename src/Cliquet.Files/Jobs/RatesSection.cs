using Cliquet.Markets;

namespace Cliquet.Files.Jobs;

/// <summary>Reads <c>market.rates</c>.</summary>
internal static class RatesSection
{
    public static RateModel Read(Section rates)
    {
        rates.Allow("model", "initial_rate", "mean_reversion", "long_run_rate", "volatility", "risk_premium");
        return rates.Check<RateModel>(() => rates.Require("model", "hull-white").Choice("hull-white", "cir", "black", "bachelier") switch
        {
            "hull-white" => ReadHullWhite(rates),
            "cir" => ReadCoxIngersollRoss(rates),
            "black" => new Black(rates.Require("volatility", "20%").Number()),
            _ => new Bachelier(rates.Require("volatility", "0.8%").Number()),
        });
    }

    private static HullWhite ReadHullWhite(Section rates) =>
        new(rates.Require("mean_reversion", "0.03").Number(), rates.Require("volatility", "0.8%").Number()) { RiskPremium = rates.Number("risk_premium", 0) };

    private static CoxIngersollRoss ReadCoxIngersollRoss(Section rates) =>
        new(
            rates.Require("initial_rate", "3%").Number(),
            rates.Require("mean_reversion", "0.25").Number(),
            rates.Require("long_run_rate", "5%").Number(),
            rates.Require("volatility", "0.06").Number())
        {
            RiskPremium = rates.Number("risk_premium", 0),
        };
}
