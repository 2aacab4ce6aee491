using Cliquet.Numerics;

namespace Cliquet.Markets;

/// <summary>
/// Hull and White (1990): r = x + φ(t) with dx = −a x dt + σ dW, and φ such that bond prices match the market's curve.
/// The rate and its integral are drawn together from their exact law, so there is no bias on any grid.
/// </summary>
/// <param name="meanReversion">The speed a, which may be zero or negative.</param>
/// <param name="volatility">The normal volatility σ of the short rate.</param>
public sealed class HullWhite(double meanReversion, double volatility) : RateModel
{
    internal double MeanReversion { get; } = Guard.Between(meanReversion, -0.5, 5, "mean_reversion");

    internal double Volatility { get; } = Guard.Rate(volatility, 0, 0.1, "volatility");

    /// <summary>What the real world adds to the drift of the short rate, a year.</summary>
    internal double RiskPremium
    {
        get;
        init => field = Guard.Rate(value, -0.05, 0.05, "risk_premium");
    }

    /// <summary>B(τ) = (1 − e^(−aτ))/a: how far the log price of a bond with τ years to run falls as x rises.</summary>
    internal double Duration(double years) => Numerics.MeanReversion.Duration(MeanReversion, years);

    /// <summary>The variance of x after so many years.</summary>
    internal double RateVariance(double years) => Volatility * Volatility * years * PortableMath.AverageDecay(2 * MeanReversion * years);
}
