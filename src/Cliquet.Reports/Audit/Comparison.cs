using Cliquet.Reports.Workbooks;

namespace Cliquet.Reports.Audit;

/// <summary>Sets formulas beside the engine's numbers, and counts those that differ.</summary>
internal sealed class Comparison(CellNames names)
{
    public const double Tolerance = 1e-9;

    public string ToleranceName { get; } = names.Take("tolerance");

    public string NoiseName { get; } = names.Take("rounding_noise");

    /// <summary>How many formulas have been set beside a number.</summary>
    public int Count { get; private set; }

    /// <summary>What rounding can leave when the largest amounts cancel, as in a guarantee that costs nothing on this path.</summary>
    public double Noise { get; private set; }

    /// <summary>The formula's cell, which holds the engine's number until it is recalculated, then that number and the difference.</summary>
    /// <param name="cell">With its formula, if it has one, and the engine's number.</param>
    /// <param name="column">Where it stands, from 0.</param>
    /// <param name="row">Its row, from 1.</param>
    public SheetCell[] Beside(SheetCell cell, int column, int row)
    {
        Count += cell.Formula is null ? 0 : 1;
        Noise = Math.Max(Noise, Rounding.Noise * Math.Abs(cell.Number!.Value));
        string difference = FormattableString.Invariant($"{Sheet.Letters(column)}{row}-{Sheet.Letters(column + 1)}{row}");
        SheetCell engine = SheetCell.Of(cell.Number, cell.Look.Format, Tone.Quiet);
        return [cell, engine, SheetCell.Of(null, NumberFormats.Scientific, Tone.Quiet) with { Formula = difference }];
    }

    /// <summary>How many of these rows differ.</summary>
    public Code Differing(string sheet, int column, int firstRow, int lastRow) =>
        lastRow < firstRow ? 0 : new Code($"SUMPRODUCT(--({Differs(sheet, column, firstRow, lastRow).Text}))");

    /// <summary>Turns the differences in these rows red where they are too large.</summary>
    public (string Range, string Formula) Alert(string sheet, int column, int firstRow, int lastRow) =>
        (Code.Cell(sheet, column + 2, firstRow, lastRow).On(sheet), Differs(sheet, column, firstRow, null).On(sheet));

    private Code Differs(string sheet, int column, int firstRow, int? lastRow)
    {
        Code Size(int offset) => Code.Call("ABS", Code.Cell(sheet, column + offset, firstRow, lastRow));
        return Code.Compare(Size(2), ">", (new Code(ToleranceName) * Size(1)) + new Code(NoiseName));
    }
}
