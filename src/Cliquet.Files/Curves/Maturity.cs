using System.Text.RegularExpressions;
using Cliquet.Files.Tabular;
using Cliquet.Markets;

namespace Cliquet.Files.Curves;

/// <summary>A span of time as markets write it: <c>1</c>, <c>0.5</c>, <c>2Y</c>, <c>6M</c>, <c>1Y6M</c> or <c>10 years</c>.</summary>
internal static partial class Maturity
{
    public const string Examples = "such as 1, 0.5, 6M or 10Y";

    /// <summary>In years, or null if the cell is no maturity. A bare number counts in <paramref name="perYear"/>ths of a year.</summary>
    public static double? Of(Cell cell, double perYear = 1) => cell.IsNumber ? cell.HasUnit ? null : Plausible(cell.Value / perYear) : OfLabel(cell.Text);

    /// <summary>A number with its unit.</summary>
    public static double? OfLabel(string text)
    {
        Match match = Label().Match(text);
        double years = 0;
        foreach ((Capture count, Capture unit) in match.Groups["count"].Captures.Zip(match.Groups["unit"].Captures))
        {
            if (!NumberText.TryParse(count.Value.Replace(',', '.'), out double number) || PerYear(unit.Value) is not { } perYear)
            {
                return null;
            }

            years += number / perYear;
        }

        return match.Success ? Plausible(years) : null;
    }

    /// <summary>Also finds it in a long heading, such as "residual maturity of 0.5 years".</summary>
    public static double? InHeading(Cell cell) => Of(cell) ?? (YearsInPhrase().Matches(cell.Text) is [var only] ? OfLabel(only.Value) : null);

    /// <summary>How many of a column's bare numbers make a year, going by a heading such as "term (months)".</summary>
    public static double PerYearUnder(string heading) =>
        Words().Matches(heading).Select(word => PerYear(word.Value)).LastOrDefault(count => count > 0) ?? 1;

    public static InputException Refusal(Cell cell) =>
        new($"expected a maturity of up to {Wording.Count((long)YieldCurve.LongestMaturity)} years, {Examples}, but found {cell.Description}.", cell.Place);

    private static double? Plausible(double years) => years is >= 0 and <= YieldCurve.LongestMaturity ? years : null;

    private static double? PerYear(string unit) => unit.ToLowerInvariant() switch
    {
        "y" or "yr" or "yrs" or "year" or "years" or "j" or "jahr" or "jahre" or "jahren" or "jaar" or "an" or "ans" or "anno" or "anni" => 1,
        "m" or "mo" or "mth" or "mths" or "month" or "months" or "monat" or "monate" or "monaten" or "mois" or "mesi" or "maanden" => 12,
        "w" or "wk" or "week" or "weeks" => 365 / 7.0,
        "d" or "day" or "days" or "tage" or "tagen" or "jours" or "giorni" or "dagen" => 365,
        _ => null,
    };

    [GeneratedRegex(@"^((?<count>[0-9]{1,5}([.,][0-9]+)?)[\s-]*(?<unit>[a-zA-Z]+)\.?\s*){1,2}$")]
    private static partial Regex Label();

    [GeneratedRegex(@"(?<![0-9.,])[0-9]{1,3}([.,][0-9]{1,3})?[ -](years?|Jahren?)\b")]
    private static partial Regex YearsInPhrase();

    [GeneratedRegex("[a-zA-Z]{3,}")]
    private static partial Regex Words();
}
