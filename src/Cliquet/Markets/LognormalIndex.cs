namespace Cliquet.Markets;

/// <summary>
/// A total-return index that starts at 1: dS/S = r dt + σ(t) dW for pricing, and with <see cref="Drift"/> in place of r in
/// the real world. It is simulated exactly on any grid.
/// </summary>
public sealed record LognormalIndex
{
    private const double HighestVolatility = 1.5;

    private readonly double[] terms;
    private readonly double[] variances;

    /// <summary>An index with one volatility, a year, for all terms.</summary>
    public LognormalIndex(double volatility)
        : this([KeyValuePair.Create(1.0, volatility)])
    {
    }

    /// <summary>An index with implied volatilities by term in years. Forward variance is constant between terms and beyond the last.</summary>
    internal LognormalIndex(IEnumerable<KeyValuePair<double, double>> volatilitiesByTerm)
    {
        KeyValuePair<double, double>[] quotes = [.. volatilitiesByTerm.OrderBy(quote => quote.Key)];
        if (quotes.Length == 0)
        {
            throw new InputException("volatility needs at least one term.");
        }

        terms = [0, .. quotes.Select(quote => Guard.Between(quote.Key, 1e-4, 1000, "a volatility's term"))];
        variances = [0, .. quotes.Select(quote => quote.Key * Guard.Rate(quote.Value, 0, HighestVolatility, "volatility") * quote.Value)];
        for (int i = 1; i < terms.Length; i++)
        {
            if (terms[i] == terms[i - 1])
            {
                throw new InputException($"the volatility at {Wording.Number(terms[i])} years is given twice.");
            }

            if (variances[i] < variances[i - 1])
            {
                throw new InputException(
                    $"volatility falls so fast from {Wording.Number(terms[i - 1])} to {Wording.Number(terms[i])} years "
                    + "that the variance between them is negative.");
            }
        }
    }

    /// <summary>The continuously compounded expected return in the real world. Only <c>real_world(…)</c> needs it.</summary>
    public double? Drift
    {
        get;
        init => field = value is { } drift ? Guard.Rate(drift, -0.5, 0.5, "drift") : null;
    }

    /// <summary>The correlation of the index with the short rate.</summary>
    public double RateCorrelation
    {
        get;
        init => field = Guard.Between(value, -1, 1, "rate_correlation");
    }

    internal bool HasTermStructure => terms.Length > 2;

    /// <summary>The implied volatility at the longest term.</summary>
    internal double LongestVolatility => Math.Sqrt(variances[^1] / terms[^1]);

    /// <summary>The same index with every implied volatility raised by the same amount.</summary>
    internal LognormalIndex Shifted(double shift) => new(terms.Skip(1).Select(term => KeyValuePair.Create(term, Math.Sqrt(Variance(term) / term) + shift)))
    {
        Drift = Drift,
        RateCorrelation = RateCorrelation,
    };

    /// <summary>∫σ² from today to so many years.</summary>
    internal double Variance(double years)
    {
        int found = Array.BinarySearch(terms, years);
        int right = Math.Clamp(found >= 0 ? found : ~found, 1, terms.Length - 1);
        double forward = (variances[right] - variances[right - 1]) / (terms[right] - terms[right - 1]);
        return variances[right - 1] + (forward * (years - terms[right - 1]));
    }
}
