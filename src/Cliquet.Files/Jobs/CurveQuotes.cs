using Cliquet.Files.Curves;
using Cliquet.Files.Tabular;
using Cliquet.Markets;

namespace Cliquet.Files.Jobs;

/// <summary>The rates that a job's curve is built from, whether they stand in the job, in a table or in EIOPA's workbook.</summary>
/// <param name="Rates">By maturity in years.</param>
/// <param name="AreSwaps">Par swap rates, or else zero rates.</param>
/// <param name="Compounding">That of zero rates.</param>
/// <param name="Source">Where they come from, in words.</param>
internal sealed record CurveQuotes(KeyValuePair<double, double>[] Rates, bool AreSwaps, Compounding Compounding, string Source)
{
    /// <summary>Whether they are EIOPA's, from which the credit adjustment has been taken already.</summary>
    public bool IsPublished { get; private init; }

    /// <summary>The rates without the volatility adjustment, where these have one and a shock needs both.</summary>
    public KeyValuePair<double, double>[]? BasicRates { get; private init; }

    public static CurveQuotes Read(Section curve, Field source, Compounding compounding, bool needsBasic)
    {
        bool areSwaps = source.Key == "swap_rates";
        string kind = areSwaps ? "Swap rates" : "Zero rates";
        if (source.IsList || source.IsNumber)
        {
            throw source.Refuse(
                $"{Wording.Quote(source.Path)} takes a file or a map of years to rates, such as `{{ 1: 2%, 10: 3% }}`. A single rate goes under `flat`.");
        }

        if (source.IsSection && source.Key != "file" && source.Section()["file"] is null)
        {
            return new CurveQuotes(InJob(source, areSwaps ? "a swap rate" : "a zero rate"), areSwaps, compounding, $"{kind} from the job");
        }

        // The keys that describe a file stand beside it: in the curve, or in a map of their own.
        Section options = source.IsSection && source.Key != "file" ? source.Section().Allow("file", "sheet", "column", "date", "unit") : curve;
        InputFile file = (options["file"] ?? source).File();
        bool isEiopa = EiopaSheet.IsWorkbook(file.Table);
        if (!isEiopa && file.ReadGrid(options["sheet"]?.Text()) is var grid && EiopaSheet.Of(grid) is null)
        {
            if (!areSwaps && source.Key == "file" && Path.GetFileName(file.Name).Contains("swap", StringComparison.OrdinalIgnoreCase))
            {
                curve.Reading.Note($"{file.Name} was read as zero rates. If it holds swap rates, as its name suggests, give it under `swap_rates`.");
            }

            return new CurveQuotes(InTable(grid, options, areSwaps), areSwaps, compounding, $"{kind} from {file.Name}");
        }

        if (areSwaps)
        {
            throw source.Refuse("EIOPA publishes zero rates, not swap rates. Give its file under `file`.");
        }

        if (compounding == Compounding.Continuous)
        {
            curve.Reading.Note("EIOPA's rates are annual and were read so. `compounding: continuous` applies only to `shift` and to rates that are shown.");
        }

        return isEiopa ? FromWorkbook(curve, file, needsBasic) : FromEiopaSheet(curve, file.ReadGrid(options["sheet"]?.Text()));
    }

    /// <summary>The curve with constant forwards, which ends at the last quote.</summary>
    public YieldCurve Interpolate() => AreSwaps ? ParSwaps.Bootstrap(Rates) : YieldCurve.FromZeroRates(Rates, Compounding);

    private static KeyValuePair<double, double>[] InJob(Field map, string name) => map.Check(() => YieldCurve.CheckQuotes(
        map.Section().Fields.Select(point => KeyValuePair.Create(
            InputException.At(point.KeyPlace, () => YieldCurve.CheckMaturity(Maturity.OfLabel(point.Key) ?? point.KeyAsNumber())),
            point.Number(rate => YieldCurve.CheckRate(rate, name)))),
        name));

    private static KeyValuePair<double, double>[] InTable(Grid grid, Section options, bool areSwaps)
    {
        RateUnit? unit = options["unit"]?.Unit();
        if (CurveFile.Across(grid) is not { } across)
        {
            return CurveFile.ReadDown(grid, options["column"]?.Text(), unit, areSwaps);
        }

        if (CurveFile.IsTreasuryTable(across))
        {
            options.Reading.Note(areSwaps
                ? "The US Treasury's par yields have half-yearly coupons. "
                    + "Read as annual swap rates, they give rates that are too low by about y²/4: 6 bp at 5%."
                : throw new InputException(
                    "this is the US Treasury's table of par yields, which are not zero rates. To bootstrap them, give the file under `swap_rates`, "
                        + "with `date` and `unit: percent`.",
                    grid.Place));
        }

        return CurveFile.ReadAcross(grid, across, options["date"]?.Text(), unit);
    }

    private static CurveQuotes FromWorkbook(Section curve, InputFile file, bool needsBasic)
    {
        if ((curve["sheet"] ?? curve["column"]) is { } stray)
        {
            throw new InputException(
                $"EIOPA's workbook takes no `{stray.Key}`. Choose its curve with `country` and `volatility_adjustment`, and a shocked one with `shock`.",
                stray.KeyPlace);
        }

        bool isAdjusted = curve.Boolean("volatility_adjustment", false);
        CurveQuotes quotes = FromEiopaSheet(curve, file.ReadGrid(isAdjusted ? EiopaSheet.WithAdjustment : EiopaSheet.WithoutAdjustment));
        return quotes with
        {
            Source = $"{quotes.Source}, {(isAdjusted ? "with" : "without")} the volatility adjustment",
            BasicRates = isAdjusted && needsBasic ? FromEiopaSheet(curve, file.ReadGrid(EiopaSheet.WithoutAdjustment)).Rates : null,
        };
    }

    private static CurveQuotes FromEiopaSheet(Section curve, Grid grid)
    {
        EiopaSheet sheet = EiopaSheet.Of(grid)
            ?? throw new InputException("this sheet lacks EIOPA's layout: countries, their curves' names, then the row `Coupon_freq`.", grid.Place);
        Field country = curve.OrDefault("country", "Euro");
        int column = country.Check(() => sheet.Column(country.Text()));
        string source = $"EIOPA's curve {sheet.Identifier(column)}";
        return new CurveQuotes(sheet.Rates(column), AreSwaps: false, Compounding.Annual, source) { IsPublished = true };
    }
}
