using System.Collections.Immutable;
using Cliquet.Markets;
using Cliquet.Numerics;

namespace Cliquet.Analysis;

/// <summary>The volatilities and correlations that a market's scenarios should show. Each is null where no closed form gives it.</summary>
internal sealed class ModelMoments(Market? market)
{
    private const int Slices = 1000;

    /// <summary>
    /// The Black volatility of the index's forward price. Under Hull-White its variance is ∫(σ_S² + 2ρ σ_S σ B + σ² B²) du,
    /// with B the duration of the bond that ends at the option's expiry.
    /// </summary>
    public double? IndexVolatility(string name, double years)
    {
        if (Index(name) is not { } index || market!.Rates is not (null or HullWhite))
        {
            return null;
        }

        double variance = index.Variance(years);
        if (market.Rates is HullWhite rates)
        {
            double width = years / Slices;
            double correlation = Correlation(name, Market.RatesName);
            for (int i = 0; i < Slices; i++)
            {
                double bond = rates.Volatility * rates.Duration(years - ((i + 0.5) * width));
                variance += ((2 * correlation * Volatility(index, i * width, width) * bond) + (bond * bond)) * width;
            }
        }

        return Math.Sqrt(Math.Max(variance, 0) / years);
    }

    /// <summary>The normal volatility, up to a date, of the zero rate with so many years to run then.</summary>
    public double? RateVolatility(double maturity, double years) =>
        market?.Rates is HullWhite rates ? rates.Duration(maturity) / maturity * Math.Sqrt(rates.RateVariance(years) / years) : null;

    /// <summary>
    /// The correlation of two variables' steps, averaged over the steps in which both move. It is the instantaneous one, less a
    /// little where their weights within a step differ: by mean reversion, or by a volatility that changes.
    /// </summary>
    public double? StepCorrelation(string first, string second, ImmutableArray<double> times)
    {
        if (Weight(first) is not { } x || Weight(second) is not { } y)
        {
            return null;
        }

        const int Parts = 24;
        List<double> overlaps = [];
        for (int k = 1; k < times.Length; k++)
        {
            double width = (times[k] - times[k - 1]) / Parts;
            (double xx, double xy, double yy) = (0, 0, 0);
            for (int i = 0; i < Parts; i++)
            {
                double from = times[k - 1] + (i * width);
                (double a, double b) = (x(from, width, times[k]), y(from, width, times[k]));
                (xx, xy, yy) = (xx + (a * a), xy + (a * b), yy + (b * b));
            }

            if (xx * yy > 0)
            {
                overlaps.Add(xy / Math.Sqrt(xx * yy));
            }
        }

        return overlaps.Count == 0 ? null : Correlation(first, second) * overlaps.Average();
    }

    private static double Volatility(LognormalIndex index, double from, double width) =>
        Math.Sqrt(Math.Max(index.Variance(from + width) - index.Variance(from), 0) / width);

    // How much the Brownian motion over a short time (from, width) counts in the variable at the step's end.
    private Func<double, double, double, double>? Weight(string name) =>
        name == Market.RatesName && market?.Rates is HullWhite rates ? (from, _, end) => PortableMath.Exp(-rates.MeanReversion * (end - from))
        : Index(name) is { } index ? (from, width, _) => Volatility(index, from, width)
        : null;

    private LognormalIndex? Index(string name) => name == Market.EquityName ? market?.Equity : market?.Indices.GetValueOrDefault(name);

    private double Correlation(string first, string second) =>
        market!.Correlations.FirstOrDefault(pair => (pair.First, pair.Second) == (first, second) || (pair.First, pair.Second) == (second, first))?.Value
        ?? (second == Market.RatesName ? Index(first)!.RateCorrelation : 0);
}
