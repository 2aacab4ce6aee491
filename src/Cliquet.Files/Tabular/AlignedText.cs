using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Cliquet.Files.Tabular;

/// <summary>Columns that only spaces separate, as programs print them and as they come out of a PDF.</summary>
internal static partial class AlignedText
{
    /// <summary>A line's cells. A unit stays with its number: <c>3.5 %</c> and <c>10 years</c> are one cell each.</summary>
    public static List<string> Words(string line)
    {
        var words = new List<string>();
        foreach (string word in Word().Matches(line).Select(match => match.Value))
        {
            if (words is [.., [.., >= '0' and <= '9']] && Unit().IsMatch(word))
            {
                words[^1] += " " + word;
            }
            else
            {
                words.Add(word);
            }
        }

        return words;
    }

    /// <summary>The same lines with tabs between their cells.</summary>
    public static string WithTabs(string name, string text)
    {
        string[] lines = text.Split('\n');
        int width = lines.Take(200).Select(Words).Where(IsData).CountBy(words => words.Count).DefaultIfEmpty().MaxBy(count => count.Value).Key;
        var tabbed = new StringBuilder(text.Length);
        bool inData = false;
        for (int i = 0; i < lines.Length; i++)
        {
            List<string> words = Words(lines[i]);
            bool isComment = words is [['#', ..], ..];
            if (words.Count != width && inData && !isComment && IsData(words))
            {
                throw new InputException(
                    $"this line has {words.Count} cells where others have {width}, and spaces do not show which column is left out. "
                        + "Write NA in an empty cell.",
                    new Place(string.Create(CultureInfo.InvariantCulture, $"{name}, line {i + 1}")));
            }

            inData |= words.Count == width && IsData(words);
            bool isRule = lines[i].AsSpan().IndexOfAnyExcept("-= ") < 0;
            string[] cells = isRule ? [] : words.Count == width && !isComment ? [.. words] : Phrases(lines[i], width);
            tabbed.AppendJoin('\t', cells).Append('\n');
        }

        return tabbed.ToString();
    }

    private static bool IsData(List<string> words) =>
        2 * words.Count(word => word is [>= '0' and <= '9', ..] or [_, >= '0' and <= '9', ..]) > words.Count;

    // Headings of several words stand two spaces apart. Any other line is a title, and stays in one piece.
    private static string[] Phrases(string line, int width)
    {
        string[] phrases = line.Split("  ", StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        List<string> words = Words(line);
        return line.TrimStart().StartsWith('#') ? [line]
            : phrases.Length == width ? phrases
            : words.Count == width - 1 && line.StartsWith(' ') ? ["", .. words]
            : [line];
    }

    [GeneratedRegex("\"[^\"]*\"|[^ \\t]+")]
    private static partial Regex Word();

    [GeneratedRegex("^(%|‰|€|bps?|years?|yrs?|months?|mo|jahre?|ans?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Unit();
}
