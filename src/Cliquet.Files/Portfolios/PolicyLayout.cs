using System.Text.RegularExpressions;
using Cliquet.Files.Tabular;

namespace Cliquet.Files.Portfolios;

/// <summary>What a job wants from a policy file. Columns are named by heading, else by letter.</summary>
internal sealed partial record PolicyLayout(string? Sheet, string? Id, string? Count)
{
    /// <summary>Every parameter that a column could set.</summary>
    public IReadOnlyList<ParameterSource> Parameters { get; init; } = [];

    /// <summary>The columns that choose tables or products.</summary>
    public IReadOnlyList<string> Choosers { get; init; } = [];

    /// <summary>Columns, or the parameters that they set.</summary>
    public IReadOnlyList<string> GroupBy { get; init; } = [];

    /// <summary>Columns that set no parameter, whatever their headings.</summary>
    public IReadOnlyList<string> Ignored { get; init; } = [];

    /// <summary>Equal for layouts that read a file alike.</summary>
    public string Key => string.Join(
        '\n',
        [
            Sheet, Id, Count, .. Parameters.Select(source => $"{source.Name}\t{source.Heading}\t{(int?)source.Unit}\t{source.IsRate}"),
            "", .. Choosers, "", .. GroupBy, "", .. Ignored,
        ]);

    public string[] ExpectedHeadings =>
        [.. new[] { Id, Count }.OfType<string>(), .. Parameters.Select(source => source.Heading ?? source.Name), .. Choosers, .. GroupBy];

    /// <summary>The column that sets a parameter: the one that the job names, else one of its own name that is not put to another use.</summary>
    public int? Find(ParameterSource source, Headings headings, Place file)
    {
        if (source.Heading is { } chosen)
        {
            return headings.Choose(chosen);
        }

        if (headings.Find(source.Name) is not { } column
            || Ignored.Concat(Parameters.Select(other => other.Heading).OfType<string>()).Any(taken => headings.Choose(taken) == column))
        {
            return null;
        }

        // A heading matches whatever unit it ends in, but months are not years and thousands are not ones.
        string heading = headings[column];
        return Headings.Key(heading) != Headings.Key(source.Name) && OtherScale().IsMatch(heading)
            ? throw new InputException(
                $"the column {Wording.Quote(heading)} may not be in the unit of the parameter `{source.Name}`. Convert it, "
                    + "or name it under `portfolio.columns` to use it as it stands.",
                file)
            : column;
    }

    [GeneratedRegex(
        @"[(\[].*(month|mth|monat|mois|mesi|maand|days|tage|000|thousand|tsd|mio|million|\b[kmt]\s?(eur|usd|gbp|chf|[€$£])|\b[km]\b)",
        RegexOptions.IgnoreCase)]
    private static partial Regex OtherScale();
}

/// <summary>Where a parameter's values come from.</summary>
/// <param name="Name">The parameter.</param>
/// <param name="Heading">Its column, if the job names one.</param>
/// <param name="Unit">That of bare numbers, if the job states one.</param>
/// <param name="IsRate">Whether the product writes it with a percent sign.</param>
internal sealed record ParameterSource(string Name, string? Heading, RateUnit? Unit, bool IsRate);
