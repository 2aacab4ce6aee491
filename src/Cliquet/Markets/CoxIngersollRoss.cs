using Cliquet.Numerics;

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

    /// <summary>Whether the rate stays away from zero.</summary>
    internal bool MeetsFeller => 2 * MeanReversion * LongRunRate >= Volatility * Volatility;

    /// <summary>ln P(0, years) of the model without a shift.</summary>
    internal double LogDiscount(double years)
    {
        (double logLevel, double duration) = Bond(years);
        return logLevel - (duration * InitialRate);
    }

    /// <summary>ln A and B of the bond price A e^(−Br), arranged so that σ and κ may be zero.</summary>
    internal (double LogLevel, double Duration) Bond(double years)
    {
        double gamma = Math.Sqrt((MeanReversion * MeanReversion) + (2 * Volatility * Volatility));
        if (gamma == 0)
        {
            return (0, years);
        }

        double decayed = Numerics.MeanReversion.Duration(gamma, years);
        double u = Volatility * Volatility * decayed / (gamma + MeanReversion);
        double logRatio = u < 1e-4 ? -1 - (u * (0.5 + (u * ((1.0 / 3) + (u / 4))))) : PortableMath.Log(1 - u) / u;
        return (-2 * MeanReversion * LongRunRate / (gamma + MeanReversion) * (years + (decayed * logRatio)), decayed / (1 - u));
    }
}
