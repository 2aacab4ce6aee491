using System.Text.RegularExpressions;
using Cliquet.Files.Tabular;
using Cliquet.Markets;
using Cliquet.Numerics;

namespace Cliquet.Files.Scenarios;

/// <summary>What a column or a file of scenarios holds: discount factors, an index, or zero rates of one maturity.</summary>
/// <param name="Name"><c>discount</c>, the index's name, or such as <c>zero_10</c>.</param>
/// <param name="Maturity">In years, for zero rates.</param>
internal sealed partial record ScenarioVariable(string Name, double? Maturity = null)
{
    public const string DiscountName = "discount";

    public bool IsDiscount => Name == DiscountName;

    public bool IsIndex => !IsDiscount && Maturity is null;

    /// <summary>Of rates; null where neither the heading nor the job says.</summary>
    public Compounding? Compounding { get; init; }

    /// <summary>Of rates; null where neither the heading nor the job says.</summary>
    public RateUnit? Unit { get; init; }

    /// <summary>The variable that a key of the job names.</summary>
    public static ScenarioVariable Named(string name) => ZeroRate(name) ?? new ScenarioVariable(name);

    /// <summary>The zero rate that a heading such as <c>zero_10</c>, <c>Zero rate 10Y (%)</c>, <c>spot_6m</c> or <c>zero_10_continuous</c> names.</summary>
    public static ScenarioVariable? ZeroRate(string heading)
    {
        if (ZeroRateHeading().Match(Headings.Key(heading)) is not { Success: true } match || TwoNumbers().IsMatch(heading)
            || !NumberText.TryParse(match.Groups[1].ValueSpan, out double term) || term is <= 0 or > 2400)
        {
            return null;
        }

        double years = match.Groups[2].Value.StartsWith('m') ? term / 12 : term;
        return new ScenarioVariable(ScenarioSet.ZeroRateName(years), years)
        {
            Compounding = match.Groups[3].Success ? Enum.Parse<Compounding>(match.Groups[3].ValueSpan, ignoreCase: true) : null,
            Unit = RateUnits.InHeading(heading),
        };
    }

    /// <summary>A cell's rate in this variable's unit, whatever sign the cell has. NaN for an empty cell.</summary>
    public double ReadRate(RowReader row, int column)
    {
        if (row.TryNumber(column, out double rate, out bool hasUnit) != Reading.Text)
        {
            return hasUnit ? NumberText.MovePoint(rate, -(int)(Unit ?? RateUnit.Decimal)) : rate;
        }

        Cell cell = row.CellAt(column);
        return cell.IsMissing ? double.NaN : throw cell.NotANumber();
    }

    /// <summary>A rate as the file has it, turned into a continuously compounded decimal.</summary>
    /// <exception cref="InputException">It is implausible. The caller adds the place.</exception>
    public double Intensity(double written)
    {
        double rate = RateUnits.ToDecimal(written, Unit ?? RateUnit.Decimal);
        if (!(rate > -1 && rate <= 10))
        {
            throw new InputException(
                $"a rate of {Wording.Percent(rate)} is not plausible. If these are not decimals, say what they are with `unit`: `percent` or `bp`.");
        }

        return Compounding == Markets.Compounding.Continuous ? rate : PortableMath.Log(1 + rate);
    }

    /// <summary>Refuses rates whose mean size shows that they are not the decimals that they were taken for.</summary>
    public void RequirePlausibleMean(ReadOnlySpan<double> written)
    {
        const double HighestMean = 0.3;
        (double sum, int count) = (0, 0);
        foreach (double rate in written)
        {
            (sum, count) = double.IsNaN(rate) ? (sum, count) : (sum + Math.Abs(rate), count + 1);
        }

        if (Unit is null && sum > HighestMean * count)
        {
            throw new InputException(
                $"as decimals, the rates of {Wording.Quote(Name)} would average {Math.Round(100 * sum / count)}%. "
                + "Say what they are with `unit`: `percent`, `bp` or `decimal`.");
        }
    }

    [GeneratedRegex(@"^(?:zero|spot)(?:rates?)?([0-9]{1,4}(?:\.[0-9]+)?)(y|yrs?|years?|m|months?)?(continuous|annual)?(?:[(\[]?(?:in)?(?:%|bps?)[)\]]?)?$")]
    private static partial Regex ZeroRateHeading();

    // A heading's key drops what stands between them, which would make zero_0_5 a rate for five years.
    [GeneratedRegex(@"[0-9][\s_-]+[0-9]")]
    private static partial Regex TwoNumbers();
}
