using System.Globalization;
using Parquet;
using Parquet.Schema;

namespace Cliquet.Files.Tabular;

/// <summary>The rows of a Parquet file, counted from 1, after a row 0 of the columns' names. A column is unpacked only if it is read.</summary>
internal sealed class ParquetRows : RowReader
{
    private const int MostRowsInGroup = 50_000_000;

    private readonly byte[] bytes;
    private readonly ParquetReader reader;
    private readonly DataField[] fields;
    private readonly ParquetColumn?[] columns;
    private readonly char[][] digits;
    private ParquetRowGroupReader? group;
    private int nextGroup;
    private int row;

    private ParquetRows(string name, byte[] bytes)
        : base(name)
    {
        this.bytes = bytes;
        reader = ParquetColumn.Guarded(name, () => ParquetReader.CreateAsync(new MemoryStream(bytes, writable: false)));
        fields = [.. reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray)];
        columns = new ParquetColumn?[fields.Length];
        digits = Array.ConvertAll(fields, _ => new char[32]);
        (Line, Width) = (-1, fields.Length);
    }

    // Numbers that are stored as text were written by a program, so they read as in a comma-separated file.
    public override char? Separator => ',';

    public override bool HoldsOnlyRecords => true;

    public override string RowWord => "row";

    public static RowReader Open(string name, byte[] bytes) => new ParquetRows(name, bytes);

    public override bool IsEmpty(int column) => ColumnAt(column)?.Numbers is { } numbers ? double.IsNaN(numbers[row]) : base.IsEmpty(column);

    public override ReadOnlySpan<char> Text(int column)
    {
        if (ColumnAt(column) is not { } cells)
        {
            return column < Width ? fields[column].Name.AsSpan().Trim() : [];
        }

        if (cells.Texts is { } texts)
        {
            return texts[row].AsSpan().Trim();
        }

        double number = cells.Numbers![row];
        int length = 0;
        _ = double.IsNaN(number) || (fields[column].ClrType == typeof(float)
            ? ((float)number).TryFormat(digits[column], out length, default, CultureInfo.InvariantCulture)
            : number.TryFormat(digits[column], out length, default, CultureInfo.InvariantCulture));
        return digits[column].AsSpan(0, length);
    }

    public override Reading TryNumber(int column, out double value, out bool hasUnit)
    {
        if (ColumnAt(column)?.Numbers is not { } numbers)
        {
            return base.TryNumber(column, out value, out hasUnit);
        }

        // A single-precision 0.035 means 0.035, not 0.03500000015.
        bool isSingle = fields[column].ClrType == typeof(float) && double.IsFinite(numbers[row]);
        (value, hasUnit) = (isSingle ? double.Parse(Text(column), CultureInfo.InvariantCulture) : numbers[row], false);
        return double.IsFinite(value) ? Reading.Number : Reading.Text;
    }

    public override RowReader Reopen() => new ParquetRows(Source, bytes);

    public override void Dispose()
    {
        group?.Dispose();
        reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        base.Dispose();
    }

    protected override bool ReadAny()
    {
        if (++Line == 0)
        {
            return true;
        }

        for (row++; group is null || row >= group.RowCount; row = 0)
        {
            if (nextGroup == reader.RowGroupCount)
            {
                return false;
            }

            group?.Dispose();
            group = ParquetColumn.Guarded(Source, () => Task.FromResult(reader.OpenRowGroupReader(nextGroup++)));
            Array.Clear(columns);
            if (group.RowCount > MostRowsInGroup)
            {
                throw Refusal($"a row group has {Wording.Count(group.RowCount)} rows; the limit is {Wording.Count(MostRowsInGroup)}.");
            }
        }

        return true;
    }

    private ParquetColumn? ColumnAt(int column) => Line == 0 || column >= Width ? null : columns[column] ??= Unpack(fields[column]);

    private ParquetColumn Unpack(DataField field) =>
        InputException.At(new Place(Source), () => ParquetColumn.Guarded(Source, () => ParquetColumn.ReadAsync(group!, field)));
}
