using Cliquet.Files.Tabular;

namespace Cliquet.Files.Tables;

/// <summary>Reads the CSV export of the Society of Actuaries' table database: for each table, labelled lines and then a block of rates.</summary>
internal static class SoaExportReader
{
    private const string TableStart = "table#";
    private const string RatesStart = @"row\column";

    public static bool Recognises(Grid grid) => grid.Rows.Any(row => Label(row) == TableStart) && grid.Rows.Any(row => Label(row) == RatesStart);

    public static SoaDocument Read(Grid grid)
    {
        GridRow[] rows = [.. grid.Rows];
        int[] starts = [.. Enumerable.Range(0, rows.Length).Where(i => Label(rows[i]) == TableStart), rows.Length];
        GridRow[] about = rows[..starts[0]];
        return new SoaDocument(
            grid.Place, Text(about, "tablename:"), Text(about, "contenttype:"), [.. starts.Zip(starts[1..], (from, to) => ReadTable(rows[from..to]))]);
    }

    private static SoaTable ReadTable(GridRow[] rows)
    {
        GridRow[] about = [.. rows.TakeWhile(row => Label(row) != RatesStart)];
        List<SoaAxis> axes = [.. Enumerable.Range(1, 3)
            .Select(i => new SoaAxis(
                Text(about, ">axisname:", i), Text(about, ">minscalevalue:", i), Text(about, ">maxscalevalue:", i), Text(about, ">increment:", i)))
            .Where(axis => axis.Name.Length > 0)];

        // Remarks that a person added stand in no numbered column.
        List<SoaCell> cells = [];
        foreach (GridRow row in rows.Skip(about.Length + 1))
        {
            foreach (Cell cell in row.Filled.Where(cell => cell.Address.Column > FirstColumn(rows[0]) && !cell.IsMissing)
                .Where(cell => cell.IsNumber || rows[about.Length][cell.Address.Column].IsNumber))
            {
                double rate = cell.IsNumber ? cell.Value : throw cell.NotANumber();
                cells.Add(new SoaCell(Key(row[FirstColumn(rows[0])]), Key(rows[about.Length][cell.Address.Column]), rate, () => cell.Place));
            }
        }

        return new SoaTable(Text(about, "tabledescription:"), Text(about, "scalingfactor:"), axes, cells);
    }

    private static int Key(Cell cell) => cell.Number() is >= 0 and < 10_000 and var key && double.IsInteger(key)
        ? (int)key
        : throw new InputException($"expected a whole age or year, but found {Wording.Quote(cell.Text)}.", cell.Place);

    private static int FirstColumn(GridRow row) => row.Filled.First().Address.Column;

    private static string Label(GridRow row) => Headings.Key(row.Filled.First().Text);

    private static string Text(GridRow[] rows, string label, int offset = 1) =>
        Array.Find(rows, row => Label(row).EndsWith(label, StringComparison.Ordinal)) is { } found ? found[FirstColumn(found) + offset].Text : "";
}
