using Cliquet.Numerics;

namespace Cliquet.Markets;

/// <summary>Today's risk-free discount factors. Forward rates are constant between maturities, and the curve ends at its last one.</summary>
public sealed class YieldCurve
{
    private readonly double[] maturities;
    private readonly double[] logDiscounts;

    private YieldCurve(double[] maturities, double[] logDiscounts, double lastMaturity)
    {
        this.maturities = maturities;
        this.logDiscounts = logDiscounts;
        LastMaturity = lastMaturity;
    }

    /// <summary>In years; infinite for a flat curve.</summary>
    internal double LastMaturity { get; }

    /// <summary>The same zero rate at every maturity.</summary>
    public static YieldCurve Flat(double rate, Compounding compounding) =>
        new([0, 1], [0, -Intensity(rate, compounding)], double.PositiveInfinity);

    /// <summary>The price today of 1 paid in so many years.</summary>
    public double Discount(double years) => PortableMath.Exp(LogDiscount(years));

    internal double LogDiscount(double years)
    {
        if (!(years >= 0 && years <= LastMaturity + 1e-9))
        {
            throw new InputException($"the curve ends at {Wording.Number(LastMaturity)} years, but is needed at {Wording.Number(years)}.");
        }

        int found = Array.BinarySearch(maturities, years);
        int right = Math.Clamp(found >= 0 ? found : ~found, 1, maturities.Length - 1);
        double weight = (years - maturities[right - 1]) / (maturities[right] - maturities[right - 1]);
        return ((1 - weight) * logDiscounts[right - 1]) + (weight * logDiscounts[right]);
    }

    private static double Intensity(double rate, Compounding compounding)
    {
        Guard.Rate(rate, -0.2, 1, "a zero rate");
        return compounding == Compounding.Annual ? PortableMath.Log(1 + rate) : rate;
    }
}
