using System.Globalization;

namespace Cliquet;

/// <summary>Where something stands in the user's input.</summary>
/// <param name="Label">Such as <c>job.yaml:3:5</c>, <c>curve.xlsx, sheet Rates, cell B7</c> or <c>--set simulation.paths</c>.</param>
internal sealed record Place(string Label)
{
    private const int ExcerptWidth = 120;

    /// <summary>From 1; 0 outside a text file.</summary>
    public int LineNumber { get; init; }

    public string? Line { get; init; }

    public int Column { get; init; }

    public int Length { get; init; }

    /// <summary>A stretch of a text file. Line and column count from 1; messages show the line with carets under the stretch.</summary>
    public static Place InText(string file, int lineNumber, int column, string line, int length = 1)
    {
        string label = string.Create(CultureInfo.InvariantCulture, $"{file}:{lineNumber}:{column}");
        return new Place(label) { LineNumber = lineNumber, Line = line, Column = column, Length = length };
    }

    /// <summary>The full message for a fault at this place.</summary>
    public string Introduce(string cause)
    {
        if (Line is null)
        {
            return $"{Label}: {cause}";
        }

        int at = Math.Clamp(Column - 1, 0, Line.Length);
        int from = Line.Length > ExcerptWidth ? Math.Max(0, at - (ExcerptWidth / 2)) : 0;
        string excerpt = Line.Substring(from, Math.Min(ExcerptWidth, Line.Length - from));
        int carets = Math.Clamp(Length, 1, Math.Max(1, excerpt.Length - (at - from)));
        return $"{Label}: {cause}\n    {Wording.Printable(excerpt).TrimEnd()}\n    {new string(' ', at - from)}{new string('^', carets)}";
    }

    public override string ToString() => Label;
}
