namespace Cliquet.Markets;

/// <summary>
/// Cox, Ingersoll and Ross (1985): dr = κ(θ − r) dt + σ√r dW under the pricing measure, shifted to fit the market's curve if
/// it has one. Feller's condition 2κθ ≥ σ² need not hold.
/// </summary>
/// <param name="initialRate">The short rate today, continuously compounded.</param>
/// <param name="meanReversion">The speed κ.</param>
/// <param name="longRunRate">The level θ.</param>
/// <param name="volatility">σ, which multiplies √r.</param>
public sealed class CoxIngersollRoss(double initialRate, double meanReversion, double longRunRate, double volatility) : RateModel
{
    internal double InitialRate { get; } = Guard.Rate(initialRate, 0, 0.5, "initial_rate");

    internal double MeanReversion { get; } = Guard.Between(meanReversion, 0, 5, "mean_reversion");

    internal double LongRunRate { get; } = Guard.Rate(longRunRate, 0, 0.5, "long_run_rate");

    internal double Volatility { get; } = Guard.Rate(volatility, 0, 1, "volatility");

    /// <summary>What the real world adds to κ, with κθ unchanged.</summary>
    internal double RiskPremium
    {
        get;
        init => field = Guard.Between(value, -2, 5, "risk_premium");
    }
}
