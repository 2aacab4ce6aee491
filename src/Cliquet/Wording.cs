using System.Globalization;

namespace Cliquet;

/// <summary>The pieces that messages are made of, the same in every culture.</summary>
internal static class Wording
{
    private const int LongestQuotation = 80;

    public static string Number(double value) => value.ToString("G12", CultureInfo.InvariantCulture);

    public static string Percent(double value) => Number(value * 100) + "%";

    public static string Count(long value) => value.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>A user's text inside a message: in backticks, cut short and free of control characters.</summary>
    public static string Quote(string text) => $"`{Printable(Shortened(text))}`";

    /// <summary>Blanks control and direction characters, so that text cannot steer a terminal. The length stays.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => IsPrintable(c) ? c : ' '));

    public static bool IsPrintable(char c) => !char.IsControl(c) && c is not ((>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069'));

    /// <summary>Such as <c>`a`, `b` or `c`</c>.</summary>
    public static string List(IEnumerable<string> names, string conjunction = "or") => Joined([.. names.Select(Quote)], conjunction);

    /// <summary>Such as <c>a, b and c</c>.</summary>
    public static string Joined(string[] phrases, string conjunction = "and") =>
        phrases.Length <= 1 ? string.Concat(phrases) : $"{string.Join(", ", phrases[..^1])} {conjunction} {phrases[^1]}";

    /// <summary>A sentence to append, " Did you mean `x`?", or nothing if no name is close.</summary>
    public static string DidYouMean(string written, IEnumerable<string> names) =>
        Closest(written, names) is { } meant ? $" Did you mean {Quote(meant)}?" : "";

    /// <summary>The name that was probably meant: at most one slip in three letters, whatever the case.</summary>
    public static string? Closest(string written, IEnumerable<string> names)
    {
        int allowed = Math.Clamp(written.Length / 3, 1, 4);
        return names
            .Where(name => Math.Abs(name.Length - written.Length) <= allowed && name.Length <= 2 * LongestQuotation)
            .Select(name => (Name: name, Slips: Slips(written.ToUpperInvariant(), name.ToUpperInvariant())))
            .Where(candidate => candidate.Slips <= allowed && candidate.Slips < written.Length)
            .OrderBy(candidate => candidate.Slips)
            .Select(candidate => candidate.Name)
            .FirstOrDefault();
    }

    // Never between the halves of a surrogate pair, which would leave text that cannot be encoded.
    private static string Shortened(string text) =>
        text.Length <= LongestQuotation ? text : text[..(LongestQuotation - (char.IsLowSurrogate(text[LongestQuotation]) ? 1 : 0))] + "…";

    // Edit distance in which swapping two neighbours is one slip (optimal string alignment).
    private static int Slips(string a, string b)
    {
        int[,] cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
