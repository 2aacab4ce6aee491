using Cliquet.Reports.Workbooks;

namespace Cliquet.Reports.Audit;

/// <summary>A sheet of the engine's numbers by one key or two. It lists the keys that formulas ask for, and any other gives #N/A.</summary>
internal sealed class Lookup
{
    private const int HeadingRow = 4;

    private readonly CellNames names;
    private readonly string name;
    private readonly string explanation;
    private readonly Func<double, double, double> value;
    private readonly Axis down;
    private readonly Axis? across;

    /// <param name="names">Of the workbook.</param>
    /// <param name="name">Of the range.</param>
    /// <param name="explanation">What the numbers are.</param>
    /// <param name="keys">What the rows and any columns run over.</param>
    /// <param name="value">By row key and column key; NaN where there is none.</param>
    public Lookup(CellNames names, string name, string explanation, string[] keys, Func<double, double, double> value)
    {
        (this.names, this.name, this.explanation, this.value) = (names, names.Take(name), explanation, value);
        Axis[] axes = [.. keys.Select(key => new Axis(key, names.Take($"{this.name}_{key}"), []))];
        (down, across) = (axes[0], axes.ElementAtOrDefault(1));
    }

    public SortedSet<double> RowKeys => down.Keys;

    public SortedSet<double> ColumnKeys => across!.Keys;

    public long Size => (long)down.Keys.Count * (across?.Keys.Count ?? 1);

    public Code this[Code row] => Code.Call("INDEX", new Code(name), Code.Position(row, new Code(down.Range)));

    public Code this[Code row, Code column] =>
        Code.Call("INDEX", new Code(name), Code.Position(row, new Code(down.Range)), Code.Position(column, new Code(across!.Range)));

    public static IEnumerable<double> Whole(double from, double to) => Enumerable.Range(0, (int)Math.Max(to - from + 1, 0)).Select(i => from + i);

    /// <summary>Defines the ranges too, so call it once, after all formulas are written.</summary>
    public Sheet ToSheet(SheetNames sheetNames)
    {
        double[] columns = across is { Keys.Count: > 0 } ? [.. across.Keys] : [0];
        (double Key, double[] Values)[] rows = [.. down.Keys.DefaultIfEmpty().Select(key => (key, Array.ConvertAll(columns, column => value(key, column))))];

        // Keys past the end of a curve or a table are left out, though a range needs at least one cell.
        int[] kept = [.. Enumerable.Range(0, columns.Length).Where(i => rows.Any(row => double.IsFinite(row.Values[i]))).DefaultIfEmpty()];
        rows = [.. rows.Where(row => row.Values.Any(double.IsFinite)).DefaultIfEmpty(rows[0])];
        if (kept.Length >= Sheet.MostColumns)
        {
            throw Workings.TooLarge($"`{name}` would have {Wording.Count(kept.Length)} columns");
        }

        string sheet = sheetNames.Take(name);
        names.Define(name, sheet, 1, HeadingRow + 1, kept.Length, rows.Length);
        names.Define(down.Range, sheet, 0, HeadingRow + 1, rows: rows.Length);
        if (across is not null)
        {
            names.Define(across.Range, sheet, 1, HeadingRow, columns: kept.Length);
        }

        IEnumerable<SheetCell> headings = across is null
            ? [SheetCell.Heading(name, overNumbers: true)]
            : kept.Select(i => SheetCell.Of(columns[i], null, Tone.Heading));
        string corner = (across is null ? down.Label : $"{down.Label} \\ {across.Label}").Replace('_', ' ');
        return new Sheet(sheet, [corner.Length + 4, .. kept.Select(_ => across is null ? Math.Max(name.Length + 3, 14) : 12.0)],
        [
            [SheetCell.Of(name, Tone.Title)],
            [SheetCell.Of(explanation, Tone.Quiet)],
            [],
            [SheetCell.Heading(corner, overNumbers: true), .. headings],
            .. rows.Select(row => (SheetCell[])[SheetCell.Of(row.Key, null), .. kept.Select(i => Given(row.Values[i], NumberFormats.Fixed(8)))]),
        ])
        {
            FrozenRows = HeadingRow,
            FrozenColumns = 1,
        };
    }

    /// <summary>A marked input. Where the engine has no number it is #N/A, since an empty cell would count as 0.</summary>
    public static SheetCell Given(double number, string? format) =>
        SheetCell.Of(number, format, Tone.Given) with { Formula = double.IsFinite(number) ? null : Code.Undefined.Text };

    private sealed record Axis(string Label, string Range, SortedSet<double> Keys);
}
