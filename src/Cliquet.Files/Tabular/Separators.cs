using System.Text.RegularExpressions;

namespace Cliquet.Files.Tabular;

/// <summary>Finds what separates a text file's cells. Counting marks would not do, because a comma may also be a decimal mark.</summary>
internal static partial class Separators
{
    private const int SampleLines = 200;

    /// <summary>The separator that a first line <c>sep=;</c> declares, as Excel has it.</summary>
    public static char? Declared(ReadOnlySpan<char> line) =>
        line.Trim('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', (',' or ';' or '\t' or '|' or ':') and var separator, .. var rest]
            && rest.Trim(separator).IsWhiteSpace() ? separator : null;

    /// <summary>A comma, semicolon, tab or bar, or a space for aligned columns. A file of one column gets a tab.</summary>
    public static char Detect(string sample)
    {
        if (Declared(sample.AsSpan(0, Math.Max(0, sample.AsSpan().IndexOfAny('\r', '\n')))) is { } declared)
        {
            return declared;
        }

        // A quoted cell counts as one digit if it has any, so that marks inside it are out of the way.
        string[] lines = [.. Quoted().Replace(sample, cell => cell.Value.Any(char.IsAsciiDigit) ? "0" : "x")
            .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !string.IsNullOrWhiteSpace(line) && !line.StartsWith("# ", StringComparison.Ordinal))
            .Take(SampleLines)];

        char best = "\t;|,".MaxBy(separator => (DigitsInNumbers(lines, separator), lines.Count(line => line.Trim().Contains(separator))));
        if (best != ',' && lines.Any(line => line.Trim().Contains(best)))
        {
            return best;
        }

        string[] spaced = [.. lines.Where(IsSpacedNumbers)];
        if (best == ',' && lines.Any(line => line.Contains(',')) && !CommasAreDecimal(lines, spaced))
        {
            return ',';
        }

        return 2 * spaced.Count(line => AlignedText.Words(line).Count > 1) > spaced.Length ? ' ' : '\t';
    }

    // The right separator leaves whole numbers between its marks, and a wrong one leaves scraps.
    private static int DigitsInNumbers(string[] lines, char separator) => lines
        .Where(line => line.Trim().Contains(separator))
        .SelectMany(line => line.Split(separator))
        .Where(IsNumber)
        .Sum(cell => cell.Count(char.IsAsciiDigit));

    private static bool IsNumber(string text) =>
        NumberText.TryParse(text, DecimalMark.Point, out _, out _) || NumberText.TryParse(text, DecimalMark.Comma, out _, out _);

    // A line that ends in a number and has no comma outside its numbers.
    private static bool IsSpacedNumbers(string line)
    {
        List<string> words = AlignedText.Words(line);
        return words.Count > 0 && IsNumber(words[^1])
            && words.All(word => !word.Contains(',') || (word[^1] != ',' && NumberText.TryParse(word, DecimalMark.Comma, out _, out _)));
    }

    // 0,035 alone on a line is one number or two. The heading tells; without one, zeros that no whole number would have do.
    private static bool CommasAreDecimal(string[] lines, string[] spaced)
    {
        if (spaced.Length == 0 || spaced.Length <= lines.Count(line => !IsSpacedNumbers(line) && line.Split(',').Any(IsNumber)))
        {
            return false;
        }

        string[] withComma = [.. spaced.Where(line => line.Contains(','))];
        if (withComma.Length == 0 || withComma.All(line => AlignedText.Words(line).Count > 1))
        {
            return true;
        }

        int first = Array.IndexOf(lines, withComma[0]);
        return (first == 0 || !lines[first - 1].Contains(','))
            && (withComma.Any(line => PaddedDecimals().IsMatch(line))
                || (withComma.Length > 1 && withComma.All(line => line.StartsWith("0,", StringComparison.Ordinal))));
    }

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();

    [GeneratedRegex(",0[0-9]")]
    private static partial Regex PaddedDecimals();
}
