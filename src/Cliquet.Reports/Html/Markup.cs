using System.Runtime.CompilerServices;
using System.Text;

namespace Cliquet.Reports.Html;

/// <summary>
/// HTML, written as an interpolated string. Whatever fills a hole is escaped unless it is markup itself, so that no title, id or
/// comment can become a tag by an oversight.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Markup(int literalLength, int formattedCount)
{
    private readonly StringBuilder html = new(literalLength + (16 * formattedCount));

    public static Markup Empty => new(0, 0);

    public static Markup Of(Markup markup) => markup;

    /// <summary>For Cliquet's own scripts and styles alone.</summary>
    public static Markup Trusted(string html)
    {
        var markup = new Markup(html.Length, 0);
        markup.AppendLiteral(html);
        return markup;
    }

    public void AppendLiteral(string literal) => html.Append(literal);

    public void AppendFormatted(Markup? markup) => html.Append(markup?.html);

    public void AppendFormatted(IEnumerable<Markup> parts)
    {
        foreach (Markup part in parts)
        {
            html.Append(part.html);
        }
    }

    /// <summary>Fit for an element's content and for an attribute in double quotes.</summary>
    public void AppendFormatted(string? text)
    {
        foreach (char c in text ?? "")
        {
            _ = c switch
            {
                '<' => html.Append("&lt;"),
                '>' => html.Append("&gt;"),
                '&' => html.Append("&amp;"),
                '"' => html.Append("&quot;"),
                '\n' or '\t' => html.Append(c),
                _ => html.Append(Wording.IsPrintable(c) ? c : ' '),
            };
        }
    }

    public override string ToString() => html.ToString();
}
