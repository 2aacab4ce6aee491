using System.Globalization;

namespace Cliquet.Files.Tabular;

/// <summary>
/// A table's rows one at a time, without empty rows and comments. Columns count from 0, and those past a row's end are empty.
/// Reading a number allocates nothing.
/// </summary>
internal abstract class RowReader(string source) : IDisposable
{
    private DecimalMarks? marks;
    private bool pastLeadingComments;

    /// <summary>The file, and the sheet if there is one, as messages call them.</summary>
    public string Source { get; } = source;

    /// <summary>The row's line in a text file or its number in a sheet, from 1.</summary>
    public int Line { get; protected set; }

    public int Width { get; protected set; }

    /// <summary>The row's first column that holds anything.</summary>
    public int FirstFilled { get; private set; }

    /// <summary>The first character in that column.</summary>
    public char Initial { get; private set; }

    /// <summary>What separates the cells of a text file; null for a sheet.</summary>
    public abstract char? Separator { get; }

    /// <summary>Whether the format itself says that the first row is the headings and every other a record, so that nothing is guessed.</summary>
    public virtual bool HoldsOnlyRecords => false;

    /// <summary>What a message calls <see cref="Line"/>.</summary>
    public virtual string RowWord => Separator is null ? "row" : "line";

    /// <summary>Such as A, Z or AB.</summary>
    public static string Letter(int column) => (column < 26 ? "" : Letter((column / 26) - 1)) + (char)('A' + (column % 26));

    public bool Read()
    {
        while (ReadAny())
        {
            FirstFilled = NextFilled(0);
            if (FirstFilled == Width)
            {
                continue;
            }

            ReadOnlySpan<char> first = Text(FirstFilled);
            Initial = first[0];
            if (HoldsOnlyRecords || !IsComment(first))
            {
                pastLeadingComments = true;
                return true;
            }

            // numpy and gnuplot write the headings as a comment.
            if (!pastLeadingComments && NextFilled(FirstFilled + 1) < Width && !HasNumber())
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Trimmed and unquoted. Valid until the next <see cref="Read"/>.</summary>
    public abstract ReadOnlySpan<char> Text(int column);

    public virtual bool IsEmpty(int column) => Text(column).IsEmpty;

    /// <summary>The cell's number, or a refusal that names the cell.</summary>
    public double Number(int column) =>
        TryNumber(column, out double value, out _) == Reading.Number ? value : throw CellAt(column).NotANumber();

    /// <summary>
    /// <paramref name="hasUnit"/> tells whether the cell says %, ‰ or bp, which is then applied.
    /// For an ambiguous cell, <paramref name="value"/> takes the mark for a decimal mark.
    /// </summary>
    public virtual Reading TryNumber(int column, out double value, out bool hasUnit)
    {
        ReadOnlySpan<char> text = Text(column);
        bool withPoint = NumberText.TryParse(text, DecimalMark.Point, out value, out hasUnit);
        if (withPoint && !DecimalMarks.CouldGroupThousands(text))
        {
            return Reading.Number;
        }

        if (!NumberText.TryParse(text, DecimalMark.Comma, out double commaValue, out hasUnit))
        {
            return withPoint ? Reading.Number : Reading.Text;
        }

        DecimalMark written = text.Contains(',') ? DecimalMark.Comma : DecimalMark.Point;
        DecimalMark? mark = !withPoint ? DecimalMark.Comma
            : value == commaValue || text.Contains('%') ? written
            : (marks ??= new DecimalMarks(Reopen())).Of(column, written);
        value = (mark ?? written) == DecimalMark.Comma ? commaValue : value;
        return mark is null ? Reading.Ambiguous : Reading.Number;
    }

    /// <summary>A copy of the cell that outlives the row.</summary>
    public Cell CellAt(int column)
    {
        Reading reading = TryNumber(column, out double value, out bool hasUnit);
        return new Cell(Text(column).ToString(), reading, value, hasUnit, AddressOf(column));
    }

    public CellAddress AddressOf(int column) => new(Source, Separator is null, Line, column);

    public Place PlaceOf(int column) => AddressOf(column).ToPlace();

    /// <summary>Whether any cell of the row is a number.</summary>
    public bool HasNumber()
    {
        for (int column = 0; column < Width; column++)
        {
            if (TryNumber(column, out _, out _) != Reading.Text)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The first column from this one on that holds anything, or <see cref="Width"/>.</summary>
    public int NextFilled(int column)
    {
        while (column < Width && IsEmpty(column))
        {
            column++;
        }

        return Math.Min(column, Width);
    }

    /// <summary>Another reader of the same table, at its top.</summary>
    public abstract RowReader Reopen();

    public virtual void Dispose() => marks?.Dispose();

    /// <summary>Moves to the next row, whatever it holds, and sets <see cref="Line"/> and <see cref="Width"/>.</summary>
    protected abstract bool ReadAny();

    protected InputException Refusal(string cause) => new(cause, new Place(string.Create(CultureInfo.InvariantCulture, $"{Source}, line {Line}")));

    // #17 and #N/A beside other cells are data: dropping them would lose a row in silence.
    private bool IsComment(ReadOnlySpan<char> first) => first switch
    {
        ['/', '/', ..] or ['`', '`', '`', ..] or ['#', ' ' or '\t', ..] or ['#', '#', ' ', ..] => true,
        ['#', ..] and not ['#', 'N', '/', 'A'] and not [.., '!' or '?'] => NextFilled(FirstFilled + 1) == Width,
        _ => false,
    };
}
