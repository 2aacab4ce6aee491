namespace Cliquet.Files.Tabular;

/// <summary>
/// A user's table: delimited text, an Excel workbook or Parquet, told apart by content. Read it whole as a <see cref="Grid"/>,
/// or row by row under its headings as a <see cref="HeadedTable"/>.
/// </summary>
internal sealed class TableFile
{
    private readonly byte[] bytes;
    private readonly Workbook? workbook;

    /// <param name="name">The file as messages call it.</param>
    /// <param name="bytes">Its content.</param>
    public TableFile(string name, byte[] bytes)
    {
        Name = name;
        this.bytes = bytes;
        workbook = Workbook.Recognises(bytes) ? new Workbook(name, bytes) : null;
    }

    public string Name { get; }

    public bool IsParquet => bytes.AsSpan().StartsWith("PAR1"u8);

    /// <summary>Empty for a text file.</summary>
    public IReadOnlyList<string> SheetNames => workbook?.SheetNames ?? [];

    /// <summary>The rows that hold anything, from the top. A workbook with one visible sheet of numbers needs no <paramref name="sheet"/>.</summary>
    public RowReader Open(string? sheet = null)
    {
        if (workbook is not null)
        {
            return workbook.Open(sheet);
        }

        if (sheet is not null)
        {
            throw new InputException(
                $"this is a {(IsParquet ? "Parquet" : "text")} file, so it has no sheet {Wording.Quote(sheet)}. Leave out `sheet`.", new Place(Name));
        }

        return IsParquet ? ParquetRows.Open(Name, bytes) : DelimitedRows.Open(Name, bytes);
    }

    public Grid ReadGrid(string? sheet = null)
    {
        using RowReader rows = Open(sheet);
        return Grid.Read(rows);
    }
}
