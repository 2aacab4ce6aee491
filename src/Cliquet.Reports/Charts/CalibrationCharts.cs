using Cliquet.Markets;

namespace Cliquet.Reports.Charts;

/// <summary>How closely a calibrated model meets its quotes.</summary>
internal static class CalibrationCharts
{
    private const int TenorsShown = 6;
    private const double BasisPoints = 1e4;

    private static readonly Scale Expiry = new("Expiry", "years");
    private static readonly Scale Tenor = new("Tenor", "years");

    public static Headline[] Headlines(HullWhiteCalibration calibration) =>
    [
        new("Volatility of the short rate", Scale.Percent("").Spell(calibration.Model.Volatility)),
        new("Mean reversion", new Scale("").Spell(calibration.Model.MeanReversion), "a year"),
        new("Root mean square error", Rounding.Fixed(BasisPoints * calibration.RmsError, 2), "bp of normal volatility"),
    ];

    public static ChartGroup[] Of(HullWhiteCalibration calibration)
    {
        QuoteFit[] fits = [.. calibration.Fits.OrderBy(fit => fit.Quote.Expiry).ThenBy(fit => fit.Quote.Tenor)];
        double[] expiries = [.. fits.Select(fit => fit.Quote.Expiry).Distinct()];
        double[] tenors = [.. fits.Select(fit => (double)fit.Quote.Tenor).Distinct().Order()];

        // A strip, such as the co-terminal swaptions, is one line.
        if (expiries.Length == fits.Length || expiries.Length == 1)
        {
            bool byExpiry = expiries.Length == fits.Length;
            return [new("The fit", [Fit("Market and model", fits, byExpiry ? Expiry : Tenor, quote => byExpiry ? quote.Expiry : quote.Tenor)])];
        }

        double? Error(double expiry, double tenor) =>
            Array.Find(fits, fit => fit.Quote.Expiry == expiry && fit.Quote.Tenor == tenor) is { } found
                ? BasisPoints * (found.Model - found.Market)
                : null;
        double?[][] errors = [.. expiries.Select(expiry => tenors.Select(tenor => Error(expiry, tenor)).ToArray())];
        var map = new HeatMap("Model less market", Expiry, Tenor, new Scale("Error", "bp"), expiries, tenors, errors)
        {
            IsSigned = true,
            HasContours = false,
            IsWide = true,
        };
        Plot[] byTenor = [.. tenors.Select(tenor =>
            Fit($"{Wording.Number(tenor)}-year swaps", [.. fits.Where(fit => fit.Quote.Tenor == tenor)], Expiry, quote => quote.Expiry))];
        return [new("The fit", [.. byTenor.Take(TenorsShown), map]), new("Further tenors", [.. byTenor.Skip(TenorsShown)]) { IsFolded = true }];
    }

    private static Plot Fit(string title, QuoteFit[] fits, Scale across, Func<SwaptionQuote, double> position) =>
        new(title, across, new Scale("Normal volatility", "bp"), [.. fits.Select(fit => position(fit.Quote))],
        [
            Trace.Of("Model", TraceKind.Line, fits.Select(fit => BasisPoints * fit.Model)),
            Trace.Of("Market", TraceKind.Points, fits.Select(fit => BasisPoints * fit.Market)) with { Colour = 1 },
        ]);
}
