namespace Cliquet.Markets;

/// <summary>How interest rates move: <see cref="HullWhite"/> or <see cref="CoxIngersollRoss"/>.</summary>
public abstract class RateModel
{
    private protected RateModel()
    {
    }
}

/// <summary>Lognormal forward swap rates (Black, 1976). It prices <c>swaption(…)</c> in closed form and simulates nothing.</summary>
internal sealed class Black(double volatility) : RateModel
{
    public double Volatility { get; } = Guard.Rate(volatility, 0, 3, "volatility");
}

/// <summary>Normal forward swap rates, which may be negative. It prices <c>swaption(…)</c> in closed form and simulates nothing.</summary>
internal sealed class Bachelier(double volatility) : RateModel
{
    public double Volatility { get; } = Guard.Rate(volatility, 0, 0.1, "volatility");
}
