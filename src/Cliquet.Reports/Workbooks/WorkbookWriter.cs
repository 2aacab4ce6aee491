using System.Drawing;
using System.Text;
using System.Text.RegularExpressions;
using SpreadCheetah;
using SpreadCheetah.ConditionalFormatting;
using SpreadCheetah.Styling;
using SpreadCheetah.Validations;
using SpreadCheetah.Worksheets;

namespace Cliquet.Reports.Workbooks;

/// <summary>Streams sheets into an .xlsx file. Nothing else touches SpreadCheetah, so it is loaded only when a workbook is written.</summary>
internal sealed partial class WorkbookWriter
{
    private const int LongestText = 32_767;
    private const double LineHeight = 15;

    // The characters that the indent and breaks between words take from a line.
    private const double WrappingLoss = 5;
    private const double TallestRow = 409;

    private static readonly Color Navy = Color.FromArgb(0x1F, 0x3A, 0x5F);

    private readonly Spreadsheet book;
    private readonly Dictionary<Look, StyleId> styles = [];

    private WorkbookWriter(Spreadsheet book) => this.book = book;

    /// <summary>Writes a workbook to a stream that can also be read and sought.</summary>
    /// <param name="sheets">From left to right.</param>
    /// <param name="names">Each defined name with the cells that it stands for.</param>
    /// <param name="output">It is left open.</param>
    public static void Write(IReadOnlyList<Sheet> sheets, IReadOnlyList<(string Name, string Cells)> names, Stream output)
    {
        int[] rowCounts = WriteAsync(sheets, output).GetAwaiter().GetResult();
        WorkbookFinish.Apply(output, sheets, rowCounts, names);
    }

    private static async Task<int[]> WriteAsync(IReadOnlyList<Sheet> sheets, Stream output)
    {
        var options = new SpreadCheetahOptions { WriteCellReferenceAttributes = true, PreserveStringWhitespace = true, DocumentProperties = null };
        using Spreadsheet book = await Spreadsheet.CreateNewAsync(output, options).ConfigureAwait(false);
        var writer = new WorkbookWriter(book);
        int[] rowCounts = new int[sheets.Count];
        for (int i = 0; i < sheets.Count; i++)
        {
            await writer.WriteAsync(sheets[i]).ConfigureAwait(false);
            rowCounts[i] = book.NextRowNumber - 1;
        }

        await book.FinishAsync().ConfigureAwait(false);
        return rowCounts;
    }

    private async Task WriteAsync(Sheet sheet)
    {
        await book.StartWorksheetAsync(sheet.Name, OptionsOf(sheet)).ConfigureAwait(false);
        foreach (SheetCell[] row in sheet.Rows)
        {
            int number = book.NextRowNumber;
            for (int column = 0; column < row.Length; column++)
            {
                if (row[column].Overhang > 0)
                {
                    book.MergeCells(FormattableString.Invariant($"{Sheet.Letters(column)}{number}:{Sheet.Letters(column + row[column].Overhang)}{number}"));
                }
            }

            await book.AddRowAsync(Array.ConvertAll(row, CellOf), HeightOf(row, sheet.Widths)).ConfigureAwait(false);
        }

        foreach ((string range, string formula) in sheet.Alerts)
        {
            var red = new ConditionalFormatStyle { Fill = { Color = Color.FromArgb(0xFA, 0xD4, 0xD4) }, Font = { Color = Color.FromArgb(0x9C, 0, 6) } };
            book.AddConditionalFormatRule(range, ConditionalFormatRule.MatchesFormula(new Formula(formula)).WithStyle(red));
        }

        foreach ((string cell, double lowest, double highest, string message) in sheet.Bounds)
        {
            DataValidation validation = DataValidation.DecimalBetween(lowest, highest);
            validation.ErrorMessage = Storable(message, 255);
            book.AddDataValidation(cell, validation);
        }
    }

    private static WorksheetOptions OptionsOf(Sheet sheet)
    {
        var options = new WorksheetOptions
        {
            FrozenRows = sheet.FrozenRows > 0 ? sheet.FrozenRows : null,
            FrozenColumns = sheet.FrozenColumns > 0 ? sheet.FrozenColumns : null,
            ShowGridlines = sheet.FrozenRows > 0,
        };
        for (int column = 0; column < sheet.Widths.Count; column++)
        {
            options.Column(column + 1).Width = Math.Min(sheet.Widths[column], 255);
        }

        foreach (int column in sheet.FoldableColumns)
        {
            options.Column(column + 1).OutlineLevel = 1;
        }

        return options;
    }

    // Excel does not fit a row to merged cells, and other programs fit none.
    private static RowOptions? HeightOf(SheetCell[] row, IReadOnlyList<double> widths)
    {
        double lines = 1;
        for (int column = 0; column < row.Length; column++)
        {
            if (row[column] is { Look.Wraps: true, Text: { } text } cell)
            {
                double width = widths.Skip(column).Take(cell.Overhang + 1).Sum() - WrappingLoss;
                lines = Math.Max(lines, text.Split('\n').Sum(line => Math.Max(Math.Ceiling(line.Length / width), 1)));
            }
        }

        return lines > 1 ? new RowOptions { Height = Math.Min((lines * LineHeight) + 1, TallestRow) } : null;
    }

    private Cell CellOf(SheetCell cell)
    {
        Look look = cell.Look with { IsText = cell.Text is not null };
        if (!styles.TryGetValue(look, out StyleId? style))
        {
            styles[look] = style = book.AddStyle(StyleOf(look));
        }

        double? number = cell.Number is { } value && double.IsFinite(value) ? Rounding.WithoutNegativeZero(value) : null;
        return (cell.Formula, cell.Text) switch
        {
            (null, null) => new Cell(number, style),
            (null, { } text) => new Cell(Storable(text, LongestText), style),
            ({ } formula, null) => new Cell(new Formula(formula), number, style),
            ({ } formula, { } text) => new Cell(new Formula(formula), text, style),
        };
    }

    private static Style StyleOf(Look look) => new()
    {
        Format = look.Format is null ? null : NumberFormat.Custom(look.Format),
        Alignment =
        {
            WrapText = look.Wraps,
            Vertical = VerticalAlignment.Top,
            Horizontal = look.IsRight ? HorizontalAlignment.Right : look.IsText ? HorizontalAlignment.Left : HorizontalAlignment.None,
            Indent = look is { IsText: true, IsRight: false } ? 1 : 0,
        },
        Border = { Left = { BorderStyle = look.StartsGroup ? BorderStyle.Thin : BorderStyle.None, Color = look.StartsGroup ? Color.DarkGray : null } },
        Font =
        {
            Bold = look.Tone is Tone.Title or Tone.Heading or Tone.Strong or Tone.Verdict,
            Name = look.Tone == Tone.Listing ? "Courier New" : null,
            Size = look.Tone switch { Tone.Title => 15, Tone.Listing => 9, _ => 11 },
            Color = look.Tone switch
            {
                Tone.Title => Navy,
                Tone.Heading => Color.White,
                Tone.Quiet => Color.FromArgb(0x66, 0x66, 0x66),
                Tone.Changeable => Color.FromArgb(0, 0, 0xCC),
                Tone.Verdict => Color.FromArgb(0x1B, 0x5E, 0x20),
                _ => null,
            },
        },
        Fill =
        {
            Color = look.Tone switch
            {
                Tone.Heading => Navy,
                Tone.Changeable => Color.FromArgb(0xFF, 0xF8, 0xD6),
                Tone.Given => Color.FromArgb(0xE1, 0xE9, 0xF4),
                Tone.Verdict => Color.FromArgb(0xDC, 0xF0, 0xDC),
                _ => null,
            },
        },
    };

    // XML has no control characters or lone surrogates, and Excel would read _x0041_ as the letter A.
    private static string Storable(string text, int longest)
    {
        string cut = text.Length > longest ? text[..(longest - 1)] + "…" : text;
        if (!cut.AsSpan().ContainsAnyExceptInRange(' ', '~') && !cut.Contains("_x", StringComparison.Ordinal))
        {
            return cut;
        }

        string whole = Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(cut)).Replace('\uFFFE', ' ').Replace('\uFFFF', ' ');
        return EscapeLike().Replace(string.Join('\n', whole.Split('\n').Select(Wording.Printable)), "_x005F_");
    }

    [GeneratedRegex("_(?=x[0-9A-Fa-f]{4}_)")]
    private static partial Regex EscapeLike();
}
