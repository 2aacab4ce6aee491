using System.Collections.Immutable;

namespace Cliquet.Markets;

internal enum ShockDirection
{
    Up,
    Down,
}

/// <summary>The standard formula's shocks to annual zero rates: Delegated Regulation (EU) 2015/35, articles 166 and 167.</summary>
internal static class InterestShocks
{
    private const double LeastRise = 0.01;

    // In percent of the rate, for 1 to 20 years; from there linear to 20 at 90 years.
    private static ReadOnlySpan<byte> Rises => [70, 70, 64, 59, 55, 52, 49, 47, 44, 42, 39, 37, 35, 34, 33, 31, 30, 29, 27, 26];

    private static ReadOnlySpan<byte> Falls => [75, 65, 56, 50, 46, 42, 39, 36, 33, 31, 30, 29, 28, 28, 27, 28, 28, 28, 29, 29];

    /// <summary>The curve shocked at each whole year and each of its own maturities, with constant forwards between them.</summary>
    /// <param name="curve">The curve to shock.</param>
    /// <param name="direction">Up or down.</param>
    /// <param name="basic">The same curve without its volatility adjustment, if it has one. That sets the shock's size.</param>
    public static YieldCurve Apply(YieldCurve curve, ShockDirection direction, YieldCurve? basic = null)
    {
        int wholeYears = (int)Math.Min(curve.LastMaturity, YieldCurve.LongestMaturity);
        ImmutableArray<double> maturities = [.. Enumerable.Range(1, wholeYears).Select(year => (double)year).Union(curve.Maturities).Order()];
        return YieldCurve.Through(maturities, [.. maturities.Select(years =>
        {
            double rate = (basic ?? curve).ZeroRate(years, Compounding.Annual);
            double change = direction == ShockDirection.Up
                ? Math.Max(Share(Rises, years) * Math.Abs(rate), LeastRise)
                : -Share(Falls, years) * Math.Max(rate, 0);
            return -years * YieldCurve.Intensity(curve.ZeroRate(years, Compounding.Annual) + change, Compounding.Annual);
        })]);
    }

    private static double Share(ReadOnlySpan<byte> percents, double years)
    {
        years = Math.Clamp(years, 1, 90);
        int left = Math.Min((int)years, 20);
        (double right, double rightPercent) = left < 20 ? (left + 1, percents[left]) : (90, 20.0);
        return (percents[left - 1] + ((rightPercent - percents[left - 1]) * (years - left) / (right - left))) / 100;
    }
}
