using Cliquet.Markets;

namespace Cliquet.Files.Jobs;

/// <summary>Reads <c>market.rates</c>.</summary>
internal static class RatesSection
{
    private static readonly string[] Keys = ["model", "initial_rate", "mean_reversion", "long_run_rate", "volatility", "risk_premium", "calibrate_to"];

    /// <summary>The section of a job that must be a calibration.</summary>
    public static HullWhiteCalibration ReadCalibration(Section rates, YieldCurve curve)
    {
        rates.Allow(Keys).Require("model", "hull-white").Choice("hull-white");
        rates["risk_premium"]?.Number();
        return CalibrationSection.Read(rates, curve);
    }

    public static RateModel Read(Section rates, YieldCurve? curve)
    {
        rates.Allow(Keys);
        return rates.Check<RateModel>(() => rates.Require("model", "hull-white").Choice("hull-white", "cir", "black", "bachelier") switch
        {
            "hull-white" when rates["calibrate_to"] is not null => Calibrate(rates, curve),
            "hull-white" => ReadHullWhite(rates),
            "cir" => ReadCoxIngersollRoss(rates),
            "black" => new Black(rates.Require("volatility", "20%").Number()),
            _ => new Bachelier(rates.Require("volatility", "0.8%").Number()),
        });
    }

    private static HullWhite ReadHullWhite(Section rates) =>
        new(rates.Require("mean_reversion", "0.03").Number(), rates.Require("volatility", "0.8%").Number()) { RiskPremium = rates.Number("risk_premium", 0) };

    private static HullWhite Calibrate(Section rates, YieldCurve? curve)
    {
        HullWhite fitted = CalibrationSection.Read(rates, curve).Model;
        return new HullWhite(fitted.MeanReversion, fitted.Volatility) { RiskPremium = rates.Number("risk_premium", 0) };
    }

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
