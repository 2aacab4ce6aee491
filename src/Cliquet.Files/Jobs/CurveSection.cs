using Cliquet.Markets;

namespace Cliquet.Files.Jobs;

/// <summary>A job's curve, and what is worth showing of how it came about.</summary>
/// <param name="Curve">With its shift and shock.</param>
/// <param name="Compounding">The job's.</param>
/// <param name="Source">Such as "Zero rates from curve.csv".</param>
/// <param name="Alpha">Smith-Wilson's, if that is the method.</param>
internal sealed record CurveReading(YieldCurve Curve, Compounding Compounding, string Source, double? Alpha);

/// <summary>Reads <c>market.curve</c>: the quotes less the credit adjustment, then extrapolation, shift and shock, in that order.</summary>
internal static class CurveSection
{
    /// <summary>The same settings give the same object, by which a calibration knows that it has been done.</summary>
    public static YieldCurve Read(Section curve)
    {
        YieldCurve read = ReadInDetail(curve).Curve;
        return curve.Once(null, () => read);
    }

    public static CurveReading ReadInDetail(Section curve)
    {
        curve.Allow(
            "flat", "zero_rates", "swap_rates", "file", "sheet", "column", "date", "unit", "country", "volatility_adjustment",
            "compounding", "credit_adjustment", "extrapolation", "shift", "shock");
        Field source = curve.OneOf("flat", "zero_rates", "swap_rates", "file");
        Compounding compounding = curve.OrDefault("compounding", "annual").Choice("annual", "continuous") == "annual"
            ? Compounding.Annual
            : Compounding.Continuous;
        ShockDirection? shock = curve["shock"]?.Choice("up", "down", "none") switch { "up" => ShockDirection.Up, "down" => ShockDirection.Down, _ => null };
        YieldCurve Shifted(YieldCurve unshifted) => curve.OrDefault("shift", "0").Number(shift => unshifted.Shifted(shift, compounding));
        YieldCurve Finished(YieldCurve built, YieldCurve? basic) =>
            shock is { } direction ? InterestShocks.Apply(Shifted(built), direction, basic is null ? null : Shifted(basic)) : Shifted(built);

        if (source.Key == "flat")
        {
            return new CurveReading(Finished(source.Number(rate => YieldCurve.Flat(rate, compounding)), null), compounding, "A flat curve", null);
        }

        CurveQuotes quotes = CurveQuotes.Read(curve, source, compounding, needsBasic: shock is not null);
        if (!quotes.IsPublished && curve["credit_adjustment"]?.Number(value => Guard.Rate(value, -0.02, 0.02, "credit_adjustment")) is { } adjustment)
        {
            quotes = quotes with { Rates = [.. quotes.Rates.Select(quote => KeyValuePair.Create(quote.Key, quote.Value - adjustment))] };
        }

        (YieldCurve built, double? alpha) = source.Check(() => Build(quotes, curve["extrapolation"]));
        YieldCurve? basic = quotes.BasicRates is { } rates ? Build(quotes with { Rates = rates }, curve["extrapolation"]).Curve : null;
        return new CurveReading(curve.Check(() => Finished(built, basic)), compounding, quotes.Source, alpha);
    }

    private static (YieldCurve Curve, double? Alpha) Build(CurveQuotes quotes, Field? extrapolation)
    {
        if (extrapolation is null)
        {
            return (quotes.Interpolate(), null);
        }

        Section? details = extrapolation.IsSection
            ? extrapolation.Section().Allow("method", "ultimate_forward_rate", "alpha", "last_liquid_point", "convergence", "weights")
            : null;
        string method = (details?.Require("method", "smith-wilson") ?? extrapolation).Choice("constant-forward", "smith-wilson", "first-smoothing-point");
        if (details?["last_liquid_point"] is { } point)
        {
            quotes = quotes.Rates.Any(quote => quote.Key == point.Number())
                ? quotes with { Rates = [.. quotes.Rates.Where(quote => quote.Key <= point.Number())] }
                : throw point.Refuse($"`last_liquid_point` must be one of the quoted maturities, but is {Wording.Number(point.Number())}.");
        }

        if (method == "constant-forward")
        {
            return (quotes.Interpolate().WithLastForwardHeld(), null);
        }

        if (details is null)
        {
            throw extrapolation.Refuse(
                $"`{method}` needs more than its name, such as `extrapolation: {{ method: {method}, ultimate_forward_rate: 3.3% }}`.");
        }

        double ultimate = details.Require("ultimate_forward_rate", "3.3%").Number();
        if (method == "smith-wilson")
        {
            double? alpha = details["alpha"]?.Number();
            SmithWilson fit = details.Check(() => details.Once((string.Join(' ', quotes.Rates), quotes.AreSwaps, quotes.Compounding), () =>
                quotes.AreSwaps
                    ? SmithWilson.ThroughSwaps(quotes.Rates, ultimate, alpha)
                    : SmithWilson.ThroughZeroRates(quotes.Interpolate(), ultimate, alpha)));
            return (fit.Curve, fit.Alpha);
        }

        YieldCurve market = quotes.Interpolate();
        KeyValuePair<double, double>[] weights = details.Require("weights", "{ 20: 0.4, 30: 0.6 }").NumbersByNumber();
        return (details.Check(() => FirstSmoothingPoint.Extrapolate(market, ultimate, details.Require("convergence", "11%").Number(), weights)), null);
    }
}
