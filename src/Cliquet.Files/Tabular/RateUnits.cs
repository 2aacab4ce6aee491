using System.Text.RegularExpressions;

namespace Cliquet.Files.Tabular;

/// <summary>What a bare number in a column of rates stands for. Each value is the power of ten that turns it into a decimal.</summary>
internal enum RateUnit
{
    Decimal = 0,
    Percent = -2,
    PerMille = -3,
    BasisPoints = -4,
}

/// <summary>The rule on units: a cell's own sign, else the job's <c>unit</c>, else the heading's, else decimals if all are plausible as such.</summary>
internal static partial class RateUnits
{
    /// <summary>The value of a job's <c>unit</c>.</summary>
    public static RateUnit Parse(string text, Place? place) => Headings.Key(text) switch
    {
        "decimal" or "decimals" => RateUnit.Decimal,
        "percent" or "%" => RateUnit.Percent,
        "permille" or "‰" => RateUnit.PerMille,
        "bp" or "bps" or "basispoints" => RateUnit.BasisPoints,
        _ => throw new InputException($"`unit` must be `percent`, `per-mille`, `bp` or `decimal`, but is {Wording.Quote(text)}.", place),
    };

    /// <summary>The unit that a heading such as <c>rate (%)</c> states. The 34% of <c>loading 34%</c> is none.</summary>
    public static RateUnit? InHeading(string heading) =>
        PerMille().IsMatch(heading) ? RateUnit.PerMille
        : BasisPoints().IsMatch(heading) ? RateUnit.BasisPoints
        : Percent().IsMatch(heading) ? RateUnit.Percent
        : null;

    public static double ToDecimal(double bare, RateUnit unit) => NumberText.MovePoint(bare, (int)unit);

    /// <summary>The cells as decimals. Each must be a number.</summary>
    /// <param name="cells">A column or a matrix of one kind of rate.</param>
    /// <param name="unit">That of the job, else that of the heading; null if neither states one.</param>
    /// <param name="lowest">The lowest bare number that is plausible as a decimal.</param>
    /// <param name="highest">The highest.</param>
    /// <param name="otherRemedy">A sentence to add to the question for the unit.</param>
    public static double[] Read(IReadOnlyList<Cell> cells, RateUnit? unit, double lowest, double highest, string otherRemedy = "")
    {
        if (cells.FirstOrDefault(cell => !cell.IsNumber) is { } text)
        {
            throw text.NotANumber();
        }

        if (unit is null && cells.FirstOrDefault(cell => !cell.HasUnit && (cell.Value < lowest || cell.Value > highest)) is { } doubtful)
        {
            throw new InputException(
                $"is {Wording.Quote(doubtful.Text)} in percent? As a decimal it would be {Wording.Percent(doubtful.Value)}. "
                    + $"Say which with `unit`: `percent`, `per-mille`, `bp` or `decimal`.{otherRemedy}",
                doubtful.Place);
        }

        return [.. cells.Select(cell => cell.HasUnit ? cell.Value : ToDecimal(cell.Value, unit ?? RateUnit.Decimal))];
    }

    [GeneratedRegex(@"(?<![0-9]\s?)(%|(?<![a-z])(per\s?cent|pct|prozent|procent|pourcent))", RegexOptions.IgnoreCase)]
    private static partial Regex Percent();

    [GeneratedRegex(@"(?<![0-9]\s?)(‰|(?<![a-z])(per[\s_-]?mille?|promille|per[\s_]1,?000)(?![a-z0-9,]))", RegexOptions.IgnoreCase)]
    private static partial Regex PerMille();

    [GeneratedRegex(@"(?<![0-9]\s?)(?<![a-z])(bps?|basis[\s_]?points?|basispunkten?)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex BasisPoints();
}
