using System.Globalization;

namespace Cliquet.Files.Tabular;

/// <summary>What a cell turned out to be.</summary>
internal enum Reading
{
    /// <summary>No number, perhaps nothing at all.</summary>
    Text,

    Number,

    /// <summary>Such as 1,234 where nothing in the file shows whether the mark groups thousands.</summary>
    Ambiguous,
}

/// <summary>Where a cell stands. Lines count from 1 and columns from 0.</summary>
internal readonly record struct CellAddress(string Source, bool InSheet, int Line, int Column)
{
    public Place ToPlace() => new(InSheet
        ? string.Create(CultureInfo.InvariantCulture, $"{Source}, cell {RowReader.Letter(Column)}{Line}")
        : string.Create(CultureInfo.InvariantCulture, $"{Source}, line {Line}, column {RowReader.Letter(Column)}"));
}

/// <summary>One cell of a user's table.</summary>
/// <param name="Text">Trimmed and unquoted. A sheet's date reads yyyy-mm-dd, and its error values are empty.</param>
/// <param name="Reading">Whether it is a number.</param>
/// <param name="Value">The number, if so. An ambiguous mark counts as a decimal mark here, which is right for a rate or a maturity.</param>
/// <param name="HasUnit">Whether the cell says %, ‰ or bp, which <paramref name="Value"/> includes.</param>
/// <param name="Address">Where it stands.</param>
internal sealed record Cell(string Text, Reading Reading, double Value, bool HasUnit, CellAddress Address)
{
    public bool IsEmpty => Text.Length == 0;

    public bool IsNumber => Reading != Reading.Text;

    /// <summary>Empty, or one of the usual ways to write that there is no value.</summary>
    public bool IsMissing => Text.ToUpperInvariant() is "" or "NA" or "N/A" or "#N/A" or "#NV" or "NAN" or "NULL" or "-" or "–" or "—" or ".";

    /// <summary>What a message says was found. The Excel reader gives an error value as it gives an empty cell.</summary>
    public string Description => !IsEmpty ? Wording.Quote(Text)
        : Address.InSheet ? "an empty cell, an error such as #N/A, or a formula that Excel has not calculated"
        : "an empty cell";

    public Place Place => Address.ToPlace();

    /// <summary>The number, or a refusal that names the cell.</summary>
    public double Number() => Reading == Reading.Number ? Value : throw NotANumber();

    public InputException NotANumber() => new(
        Reading == Reading.Ambiguous
            ? $"{NumberText.BothReadings(Text)}, and nothing else in the file shows which. "
                + "Save it as a workbook, or without thousands separators and with other than three decimals."
            : $"expected a number, but found {Description}.",
        Place);
}
