namespace Cliquet.Valuation;

/// <summary>A customer who ranks outcomes by mean − (a/2) variance in the real world, and may have other risky wealth.</summary>
internal sealed record Customer(double RiskAversion, Wealth? Wealth)
{
    public double RiskAversion { get; } = Guard.Between(RiskAversion, 0, 1000, "risk_aversion");
}

/// <summary>Wealth that grows as a lognormal index with that continuous drift, correlated with equity.</summary>
internal sealed record Wealth(double Amount, double Drift, double Volatility, double Correlation)
{
    public double Amount { get; } = Guard.Between(Amount, 0, 1e15, "amount");

    public double Drift { get; } = Guard.Rate(Drift, -0.5, 0.5, "drift");

    public double Volatility { get; } = Guard.Rate(Volatility, 0, 1.5, "volatility");

    public double Correlation { get; } = Guard.Between(Correlation, -1, 1, "correlation");
}
