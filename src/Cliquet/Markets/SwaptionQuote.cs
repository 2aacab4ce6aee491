namespace Cliquet.Markets;

/// <summary>The volatility of an at-the-money swaption with annual legs.</summary>
/// <param name="Expiry">In years.</param>
/// <param name="Tenor">The swap's length in years.</param>
/// <param name="Volatility">A year's, as a decimal.</param>
/// <param name="IsLognormal">Whether it is Black's and not a normal one.</param>
internal sealed record SwaptionQuote(double Expiry, int Tenor, double Volatility, bool IsLognormal)
{
    public double Expiry { get; } = Guard.Between(Expiry, 0.001, 100, "a swaption's expiry in years");

    public int Tenor { get; } = (int)Guard.Between(Tenor, 1, 100, "a swap's tenor in years");

    public double Volatility { get; } = IsLognormal
        ? Guard.Rate(Volatility, 0.001, 5, "a lognormal volatility")
        : Guard.Rate(Volatility, 0.0001, 0.1, "a normal volatility");

    /// <summary>Where it was read, for messages.</summary>
    public Place? Place { get; init; }
}

/// <summary>How a model meets one quote. Both volatilities are normal ones.</summary>
internal sealed record QuoteFit(SwaptionQuote Quote, double Forward, double Market, double Model);
