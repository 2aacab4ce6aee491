using System.Globalization;
using System.Text.RegularExpressions;
using Cliquet.Files.Tabular;
using Cliquet.Tables;

namespace Cliquet.Files.Tables;

/// <summary>The ages or policy years that a row is for, as in <c>40</c>, <c>40 Jahre</c>, <c>40-44</c> or <c>110+</c>.</summary>
internal readonly partial record struct AgeBand(int From, int To)
{
    public IEnumerable<int> Ages => Enumerable.Range(From, To - From + 1);

    public static AgeBand? Of(Cell cell) =>
        !cell.IsNumber ? Parse(cell.Text)
        : !cell.HasUnit && double.IsInteger(cell.Value) && cell.Value is >= 0 and <= RateColumn.Highest ? new AgeBand((int)cell.Value, (int)cell.Value)
        : null;

    public static AgeBand? Parse(string text)
    {
        if (Label().Match(text) is not { Success: true } label)
        {
            return null;
        }

        int from = int.Parse(label.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
        int to = label.Groups[2].Success ? int.Parse(label.Groups[2].ValueSpan, CultureInfo.InvariantCulture) : from;
        return from <= to && to <= RateColumn.Highest ? new AgeBand(from, to) : null;
    }

    // Months, weeks and days are not years, so only words for years or for "and over" may follow.
    [GeneratedRegex(
        @"^([0-9]{1,3})(?:\s*(?:-|–|\.\.|to|bis)\s*([0-9]{1,3}))?\s*\+?(?:\s*(?:y|yrs?|years?|jahre?|jaar|ans?|anni|anno|años?))?"
            + @"(?:\s+(?:and|or|und|oder|et|en|e|y)\s[\p{L}\s]+)?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Label();
}
