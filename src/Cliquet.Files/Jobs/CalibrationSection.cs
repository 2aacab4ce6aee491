using Cliquet.Files.Curves;
using Cliquet.Files.Tabular;
using Cliquet.Markets;

namespace Cliquet.Files.Jobs;

/// <summary>Reads <c>market.rates.calibrate_to</c>, and fits the model.</summary>
internal static class CalibrationSection
{
    public static HullWhiteCalibration Read(Section rates, YieldCurve? curve)
    {
        Field source = rates.Require("calibrate_to", "swaptions.csv");
        if (rates["volatility"] is { } volatility)
        {
            throw new InputException("`volatility` is what `calibrate_to` finds. Remove one of them.", volatility.KeyPlace);
        }

        Section? options = source.IsSection ? source.Section().Allow("file", "sheet", "unit", "kind") : null;
        InputFile file = (options?.Require("file", "swaptions.csv") ?? source).File();
        string? sheet = options?["sheet"]?.Text();
        RateUnit? unit = options?["unit"]?.Unit();
        bool isLognormal = options?.OrDefault("kind", "normal").Choice("normal", "lognormal") == "lognormal";
        (SwaptionQuote[] quotes, Cell[] gaps) = file.Parsed((sheet, unit, isLognormal), _ => SwaptionFile.Read(file.ReadGrid(sheet), unit, isLognormal));
        if (gaps.Length > 0)
        {
            rates.Reading.Note($"Swaptions without a quote were left out: {Wording.Count(gaps.Length)}, the first at {gaps[0].Place}.");
        }

        double? meanReversion = rates["mean_reversion"]?.Number(speed => new HullWhite(speed, 0).MeanReversion);
        if (meanReversion is { } speed)
        {
            rates.Reading.Note($"The mean reversion was held at {Wording.Number(speed)}, and only the volatility was calibrated.");
        }

        return source.Check(() => rates.Once(curve, () => new HullWhiteCalibration(
            curve ?? throw new InputException("a calibration needs `market.curve`, such as `curve: { flat: 3% }`."), quotes, meanReversion)));
    }
}
