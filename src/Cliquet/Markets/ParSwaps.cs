using Cliquet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Cliquet.Markets;

/// <summary>Swaps that are worth nothing today: annual fixed payments against the curve's own floating rate.</summary>
internal static class ParSwaps
{
    private const int MostSwaps = 2000;

    /// <summary>A swap's fixed periods, counted back from its end, so that only the first can be short of a year.</summary>
    public static IEnumerable<(double End, double Length)> Periods(double years)
    {
        for (int back = (int)Math.Ceiling(years - 1e-9) - 1; back >= 0; back--)
        {
            yield return (years - back, Math.Min(years - back, 1));
        }
    }

    /// <summary>The curve on which each swap is at par. Across a gap in the maturities the forward rate is constant.</summary>
    public static YieldCurve Bootstrap(IEnumerable<KeyValuePair<double, double>> swapRates)
    {
        KeyValuePair<double, double>[] quotes = YieldCurve.CheckQuotes(swapRates, "a swap rate");
        if (quotes.Length > MostSwaps)
        {
            throw new InputException($"a bootstrap takes up to {Wording.Count(MostSwaps)} swaps, but there are {Wording.Count(quotes.Length)}.");
        }

        YieldCurve? known = null;
        var maturities = new List<double>();
        var logDiscounts = new List<double>();
        foreach ((double years, double rate) in quotes)
        {
            (double last, double lastLog) = known is null ? (0, 0) : (maturities[^1], logDiscounts[^1]);
            double settled = Periods(years).Where(period => period.End <= last).Sum(period => period.Length * known!.Discount(period.End));
            double Excess(double forward)
            {
                double Discount(double at) => PortableMath.Exp(lastLog - (forward * (at - last)));
                return (rate * (settled + Periods(years).Where(period => period.End > last).Sum(period => period.Length * Discount(period.End))))
                    + Discount(years) - 1;
            }

            if (!(Excess(-0.5) > 0 && Excess(1) < 0) || !Brent.TryFindRoot(Excess, -0.5, 1, 1e-14, 500, out double forward))
            {
                throw new InputException(
                    $"no forward rate in -50%..100% leads from the shorter swaps to {Wording.Percent(rate)} at {Wording.Number(years)} years. "
                    + "Check that quote and the one before it.");
            }

            maturities.Add(years);
            logDiscounts.Add(lastLog - (forward * (years - last)));
            known = YieldCurve.Through([.. maturities], [.. logDiscounts]);
        }

        return known!;
    }
}
