using System.Collections.Immutable;
using Cliquet.Numerics;

namespace Cliquet.Markets;

/// <summary>Today's risk-free discount factors. Forward rates are constant between maturities, and the curve ends at its last one.</summary>
public sealed class YieldCurve
{
    /// <summary>The longest maturity that can be quoted, in years.</summary>
    internal const double LongestMaturity = 1000;

    private readonly Func<double, double> logDiscount;
    private readonly bool hasConstantForwards;

    private YieldCurve(Func<double, double> logDiscount, ImmutableArray<double> maturities, double lastMaturity, bool hasConstantForwards)
    {
        this.logDiscount = logDiscount;
        this.hasConstantForwards = hasConstantForwards;
        Maturities = maturities;
        LastMaturity = lastMaturity;
    }

    /// <summary>The maturities that the curve was built from, in rising order.</summary>
    internal ImmutableArray<double> Maturities { get; }

    /// <summary>In years; infinite for a flat or an extrapolated curve.</summary>
    internal double LastMaturity { get; }

    /// <summary>The same zero rate at every maturity.</summary>
    public static YieldCurve Flat(double rate, Compounding compounding) =>
        FromZeroRates([KeyValuePair.Create(1.0, rate)], compounding).WithLastForwardHeld();

    /// <summary>The curve through these zero rates, which ends at the last of them.</summary>
    /// <param name="rates">Rates by maturity in years, in any order.</param>
    /// <param name="compounding">How the rates are quoted.</param>
    public static YieldCurve FromZeroRates(IEnumerable<KeyValuePair<double, double>> rates, Compounding compounding)
    {
        KeyValuePair<double, double>[] quotes = CheckQuotes(rates, "a zero rate");
        return Through([.. quotes.Select(quote => quote.Key)], [.. quotes.Select(quote => -quote.Key * Intensity(quote.Value, compounding))]);
    }

    /// <summary>The price today of 1 paid in so many years.</summary>
    public double Discount(double years) => PortableMath.Exp(LogDiscount(years));

    /// <summary>The curve with constant forwards from today through these points, whose maturities rise.</summary>
    internal static YieldCurve Through(ImmutableArray<double> maturities, ImmutableArray<double> logDiscounts) => new(
        years =>
        {
            int found = maturities.BinarySearch(years);
            int right = Math.Min(found >= 0 ? found : ~found, maturities.Length - 1);
            (double leftYears, double leftLog) = right == 0 ? (0, 0) : (maturities[right - 1], logDiscounts[right - 1]);
            double weight = (years - leftYears) / (maturities[right] - leftYears);
            return ((1 - weight) * leftLog) + (weight * logDiscounts[right]);
        },
        maturities,
        maturities[^1],
        hasConstantForwards: true);

    /// <summary>A curve without end, given by a formula for the logarithm of its discount factors.</summary>
    internal static YieldCurve FromFormula(ImmutableArray<double> maturities, Func<double, double> logDiscount) =>
        new(logDiscount, maturities, double.PositiveInfinity, hasConstantForwards: false);

    internal static double CheckMaturity(double years) => years is > 0 and <= LongestMaturity
        ? years
        : throw new InputException($"a maturity must lie above 0 and at most at {Wording.Number(LongestMaturity)} years, but is {Wording.Number(years)}.");

    internal static double CheckRate(double rate, string name) => Guard.Rate(rate, -0.2, 1, name);

    /// <summary>Rates by maturity, checked and sorted.</summary>
    internal static KeyValuePair<double, double>[] CheckQuotes(IEnumerable<KeyValuePair<double, double>> rates, string name)
    {
        KeyValuePair<double, double>[] quotes = [.. rates.OrderBy(quote => quote.Key)];
        for (int i = 0; i < quotes.Length; i++)
        {
            CheckMaturity(quotes[i].Key);
            CheckRate(quotes[i].Value, name);
            if (i > 0 && quotes[i].Key == quotes[i - 1].Key)
            {
                throw new InputException($"the maturity {Wording.Number(quotes[i].Key)} has two rates. Keep one.");
            }
        }

        return quotes.Length > 0 ? quotes : throw new InputException("a curve needs at least one rate.");
    }

    /// <summary>The continuous rate that equals this one.</summary>
    internal static double Intensity(double rate, Compounding compounding) => compounding == Compounding.Annual ? PortableMath.Log(1 + rate) : rate;

    internal double LogDiscount(double years) => years >= 0 && years <= LastMaturity + 1e-9
        ? logDiscount(years)
        : throw new InputException(years > 0
            ? $"the curve ends at {Wording.Number(LastMaturity)} years, but is needed at {Wording.Number(years)}. Give it longer maturities, "
                + "or say how to go on with `market.curve.extrapolation`: `constant-forward`, `smith-wilson` or `first-smoothing-point`."
            : $"the curve starts today, but is needed at {Wording.Number(years)} years.");

    internal double ZeroRate(double years, Compounding compounding) => ForwardRate(0, years, compounding);

    internal double ForwardRate(double fromYears, double toYears, Compounding compounding)
    {
        double intensity = (LogDiscount(fromYears) - LogDiscount(toYears)) / (toYears - fromYears);
        return compounding == Compounding.Annual ? PortableMath.Exp(intensity) - 1 : intensity;
    }

    /// <summary>The fixed rate of a swap with annual payments that is worth nothing today.</summary>
    internal double ParRate(double years) => (1 - Discount(years)) / ParSwaps.Periods(years).Sum(period => period.Length * Discount(period.End));

    /// <summary>The curve continued without end at its last forward rate.</summary>
    internal YieldCurve WithLastForwardHeld() => new(logDiscount, Maturities, double.PositiveInfinity, hasConstantForwards);

    /// <summary>Every zero rate, in this compounding, raised by the same amount.</summary>
    internal YieldCurve Shifted(double shift, Compounding compounding)
    {
        if (Guard.Rate(shift, -0.2, 0.2, "shift") == 0)
        {
            return this;
        }

        double Moved(double years) => years == 0 ? 0 : -years * Intensity(ZeroRate(years, compounding) + shift, compounding);
        return new YieldCurve(
            hasConstantForwards ? Through(Maturities, [.. Maturities.Select(Moved)]).logDiscount : Moved, Maturities, LastMaturity, hasConstantForwards);
    }
}
