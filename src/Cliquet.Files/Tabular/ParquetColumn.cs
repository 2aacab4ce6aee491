using System.Globalization;
using System.Numerics;
using Parquet;
using Parquet.Schema;

namespace Cliquet.Files.Tabular;

/// <summary>One column of one row group of a Parquet file.</summary>
/// <param name="Numbers">Null unless the column's type is a number. NaN stands for a null.</param>
/// <param name="Texts">Set for any other type, and for whole numbers that have more digits than a double.</param>
internal sealed record ParquetColumn(double[]? Numbers, string?[]? Texts)
{
    /// <summary>Runs a step of the Parquet library, which meets a damaged file with any kind of exception.</summary>
    public static T Guarded<T>(string name, Func<Task<T>> step)
    {
        try
        {
            return step().GetAwaiter().GetResult();
        }
        catch (Exception fault) when (fault is not (InputException or OutOfMemoryException))
        {
            throw new InputException($"this Parquet file is damaged or cut short: {Wording.Printable(fault.Message)}", new Place(name));
        }
    }

    public static Task<ParquetColumn> ReadAsync(ParquetRowGroupReader group, DataField field) => Type.GetTypeCode(field.ClrType) switch
    {
        TypeCode.Double => ReadNumbers<double>(group, field),
        TypeCode.Single => ReadNumbers<float>(group, field),
        TypeCode.Decimal => ReadNumbers<decimal>(group, field),
        TypeCode.Int64 => ReadNumbers<long>(group, field),
        TypeCode.Int32 => ReadNumbers<int>(group, field),
        TypeCode.Int16 => ReadNumbers<short>(group, field),
        TypeCode.SByte => ReadNumbers<sbyte>(group, field),
        TypeCode.UInt64 => ReadNumbers<ulong>(group, field),
        TypeCode.UInt32 => ReadNumbers<uint>(group, field),
        TypeCode.UInt16 => ReadNumbers<ushort>(group, field),
        TypeCode.Byte => ReadNumbers<byte>(group, field),
        TypeCode.Boolean => ReadAsText<bool>(group, field, truth => truth ? "TRUE" : "FALSE"),
        TypeCode.DateTime => ReadAsText<DateTime>(group, field, SheetRows.DateText),
        _ when field.ClrType == typeof(DateOnly) => ReadAsText<DateOnly>(group, field, date => date.ToString("O", CultureInfo.InvariantCulture)),
        _ when field.ClrType == typeof(Guid) => ReadAsText<Guid>(group, field, id => id.ToString()),
        _ when field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>) => ReadTexts(group, field),
        _ => throw new InputException($"the column {Wording.Quote(field.Name)} holds neither numbers nor text."),
    };

    private static async Task<ParquetColumn> ReadTexts(ParquetRowGroupReader group, DataField field)
    {
        string?[] texts = new string?[group.RowCount];
        await group.ReadAsync(field, texts.AsMemory());
        return new ParquetColumn(null, texts);
    }

    private static async Task<ParquetColumn> ReadAsText<T>(ParquetRowGroupReader group, DataField field, Func<T, string> write)
        where T : struct => new(null, await Read<T, string?>(group, field, write, null));

    private static async Task<ParquetColumn> ReadNumbers<T>(ParquetRowGroupReader group, DataField field)
        where T : struct, INumber<T>
    {
        double[] numbers = await Read<T, double>(group, field, double.CreateTruncating, double.NaN);
        bool losesDigits = typeof(T) != typeof(double) && typeof(T) != typeof(float) && Array.Exists(numbers, number => Math.Abs(number) >= 1e15);
        return new ParquetColumn(
            numbers, losesDigits ? await Read<T, string?>(group, field, whole => whole.ToString(null, CultureInfo.InvariantCulture), null) : null);
    }

    private static async Task<TOut[]> Read<T, TOut>(ParquetRowGroupReader group, DataField field, Func<T, TOut> convert, TOut none)
        where T : struct
    {
        if (field.IsNullable)
        {
            var optional = new T?[group.RowCount];
            await group.ReadAsync<T>(field, optional.AsMemory());
            return Array.ConvertAll(optional, value => value is { } present ? convert(present) : none);
        }

        var values = new T[group.RowCount];
        await group.ReadAsync<T>(field, values.AsMemory());
        return typeof(T) == typeof(TOut) ? (TOut[])(object)values : Array.ConvertAll(values, convert.Invoke);
    }
}
