namespace Cliquet.Reports.Workbooks;

/// <summary>One sheet of a workbook. Its rows are enumerated once, as they are written.</summary>
/// <param name="Name">As <see cref="SheetNames"/> gives it.</param>
/// <param name="Widths">Of the columns from the left, in characters.</param>
/// <param name="Rows">From the top.</param>
internal sealed record Sheet(string Name, IReadOnlyList<double> Widths, IEnumerable<SheetCell[]> Rows)
{
    // Excel's limits.
    public const int MostRows = 1_048_576;
    public const int MostColumns = 16_384;

    public int FrozenRows { get; init; }

    public int FrozenColumns { get; init; }

    /// <summary>The columns, from 0, that a reader can fold away.</summary>
    public IReadOnlyList<int> FoldableColumns { get; init; } = [];

    /// <summary>Ranges that turn red where a formula holds. The formula is written for the range's first cell.</summary>
    public IReadOnlyList<(string Range, string Formula)> Alerts { get; init; } = [];

    /// <summary>Cells that refuse a typed number outside these bounds, with a message.</summary>
    public IReadOnlyList<(string Cell, double Lowest, double Highest, string Message)> Bounds { get; init; } = [];

    /// <summary>Such as <c>AB</c>. Columns count from 0.</summary>
    public static string Letters(int column) => (column < 26 ? "" : Letters((column / 26) - 1)) + (char)('A' + (column % 26));
}

/// <summary>Text, a number or a formula. Text is never read as anything else. With a formula, it or the number is the value last computed.</summary>
internal readonly record struct SheetCell(string? Text, double? Number, Look Look)
{
    public string? Formula { get; init; }

    /// <summary>How many columns on the right it covers too. The row holds empty cells for them.</summary>
    public int Overhang { get; init; }

    public static SheetCell Of(string? text, Tone tone = Tone.Plain) => new(text, null, new Look(tone));

    public static SheetCell Of(double? number, string? format, Tone tone = Tone.Plain) => new(null, number, new Look(tone, format));

    public static SheetCell Wrapped(string? text, Tone tone = Tone.Plain) => new(text, null, new Look(tone) { Wraps = true });

    public static SheetCell Heading(string text, bool overNumbers = false) => new(text, null, new Look(Tone.Heading) { IsRight = overNumbers });

    /// <summary>This cell across so many columns.</summary>
    public SheetCell[] Across(int columns) => [this with { Overhang = columns - 1 }, .. Enumerable.Repeat(new SheetCell(null, null, Look), columns - 1)];
}

/// <summary>How a cell is shown.</summary>
/// <param name="Tone">Its colours and weight.</param>
/// <param name="Format">Excel's number format.</param>
internal readonly record struct Look(Tone Tone, string? Format = null)
{
    public bool Wraps { get; init; }

    public bool IsRight { get; init; }

    /// <summary>Text is indented, which sets it off from a number on its left.</summary>
    public bool IsText { get; init; }

    /// <summary>Whether a line runs down its left side.</summary>
    public bool StartsGroup { get; init; }
}

internal enum Tone
{
    Plain,
    Title,
    Heading,
    Strong,

    /// <summary>What is there for comparison or explanation.</summary>
    Quiet,

    /// <summary>A number that the reader may change.</summary>
    Changeable,

    /// <summary>A number from the engine that the sheet cannot recompute.</summary>
    Given,
    Verdict,

    /// <summary>A line of a text file, in letters of equal width.</summary>
    Listing,
}
