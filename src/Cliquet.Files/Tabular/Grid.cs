namespace Cliquet.Files.Tabular;

/// <summary>A small table held whole. Its rows are those that hold anything; columns keep their places, from 0.</summary>
internal sealed class Grid
{
    private const int MostCells = 2_000_000;

    private Grid(string source, bool isSheet, List<GridRow> rows)
    {
        Place = new Place(source);
        IsSheet = isSheet;
        Rows = rows;
        Width = rows.Max(row => row.Width);
    }

    /// <summary>The file, and the sheet if there is one.</summary>
    public Place Place { get; }

    public bool IsSheet { get; }

    /// <summary>At least one.</summary>
    public IReadOnlyList<GridRow> Rows { get; }

    public int Width { get; }

    /// <summary>Reads to the end, or only so many rows.</summary>
    public static Grid Read(RowReader reader, int mostRows = int.MaxValue)
    {
        var rows = new List<GridRow>();
        long width = 0;
        while (rows.Count < mostRows && reader.Read())
        {
            width = Math.Max(width, reader.Width);
            if (width * (rows.Count + 1) > MostCells)
            {
                throw new InputException($"this table has more than {Wording.Count(MostCells)} cells, the limit for its kind.", new Place(reader.Source));
            }

            var row = new Cell[reader.Width];
            for (int column = 0; column < row.Length; column++)
            {
                row[column] = reader.CellAt(column);
            }

            rows.Add(new GridRow(row));
        }

        return rows.Count > 0
            ? new Grid(reader.Source, reader.Separator is null, rows)
            : throw new InputException("the table is empty.", new Place(reader.Source));
    }
}

/// <summary>A row of a <see cref="Grid"/>. Cells past its end are empty.</summary>
internal sealed class GridRow(Cell[] cells)
{
    /// <summary>The line in a text file or the row number in a sheet, from 1.</summary>
    public int Line => cells[0].Address.Line;

    public int Width => cells.Length;

    /// <summary>The cells that hold anything; at least one.</summary>
    public IEnumerable<Cell> Filled => cells.Where(cell => !cell.IsEmpty);

    public Cell this[int column] => column < cells.Length ? cells[column] : new Cell("", Reading.Text, 0, false, cells[0].Address with { Column = column });
}
