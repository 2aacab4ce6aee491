using System.Collections.Immutable;
using System.Globalization;
using Cliquet.Files.Tabular;
using Cliquet.Markets;
using Parquet;
using Parquet.Schema;

namespace Cliquet.Files.Scenarios;

/// <summary>The long layout in Parquet. It stands apart so that the library is loaded only when a file needs it.</summary>
internal static class ParquetScenarios
{
    private const int RowsInGroup = 1 << 19;

    public static LongRows Read(InputFile file, ColumnChoices choices) => ParquetColumn.Guarded(file.Name, () => ReadAsync(file, choices));

    public static void Write(ScenarioSet set, Stream stream, CancellationToken cancellationToken = default) =>
        WriteAsync(set, stream, cancellationToken).GetAwaiter().GetResult();

    private static async Task<LongRows> ReadAsync(InputFile file, ColumnChoices choices)
    {
        await using ParquetReader reader = await ParquetReader.CreateAsync(new MemoryStream(file.Bytes, writable: false));
        DataField[] fields = [.. reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray)];
        var columns = new LongColumns(new Headings([.. fields.Select(field => field.Name)], new Place(file.Name)), choices);
        Place PlaceOf(int row, int column) => new($"{file.Name}, row {row + 1}, column {Wording.Quote(fields[column].Name)}");
        var rows = new LongRows(columns, PlaceOf, capacity: 0);
        for (int i = 0; i < reader.RowGroupCount; i++)
        {
            using ParquetRowGroupReader group = reader.OpenRowGroupReader(i);
            ScenarioAssembly.RequireRoom((rows.Count + Math.Min(group.RowCount, int.MaxValue)) * columns.Variables.Length);
            if (group.RowCount == 0)
            {
                continue;
            }

            await ReadNames(group, fields[columns.Scenario], rows);
            foreach (double time in await ReadNumbers(group, fields[columns.Time]))
            {
                rows.AddTime(time);
            }

            for (int v = 0; v < columns.Variables.Length; v++)
            {
                rows.Values[v].AddRange(await ReadNumbers(group, fields[columns.Variables[v].Column]));
            }
        }

        return rows;
    }

    private static async Task ReadNames(ParquetRowGroupReader group, DataField field, LongRows rows)
    {
        ParquetColumn column = await ParquetColumn.ReadAsync(group, field);
        if (column.Texts is { } names)
        {
            Array.ForEach(names, name => rows.AddScenario(name));
            return;
        }

        (double last, string text) = (double.NaN, "");
        foreach (double number in column.Numbers!)
        {
            (last, text) = (number, number == last ? text : double.IsNaN(number) ? "" : number.ToString(CultureInfo.InvariantCulture));
            rows.AddScenario(text);
        }
    }

    private static async Task<double[]> ReadNumbers(ParquetRowGroupReader group, DataField field) =>
        (await ParquetColumn.ReadAsync(group, field)).Numbers
        ?? throw new InputException($"the column {Wording.Quote(field.Name)} must hold numbers, but holds text, dates or the like.");

    private static async Task WriteAsync(ScenarioSet set, Stream stream, CancellationToken cancellationToken)
    {
        List<(string Heading, ImmutableArray<double> Values)> variables = ScenarioWriter.Variables(set);
        DataField[] fields =
        [
            new DataField<int>(LongColumns.ScenarioName),
            new DataField<double>(LongColumns.TimeName),
            .. variables.Select(variable => new DataField<double>(variable.Heading)),
        ];
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream, cancellationToken: cancellationToken);
        int dates = set.Times.Length;
        int perGroup = Math.Max(RowsInGroup / dates, 1);
        for (int first = 0; first < set.Count; first += perGroup)
        {
            ReadOnlyMemory<T> Column<T>(Func<int, int, T> valueAt)
            {
                cancellationToken.ThrowIfCancellationRequested();
                var column = new T[Math.Min(perGroup, set.Count - first) * dates];
                for (int row = 0; row < column.Length; row++)
                {
                    column[row] = valueAt(first + (row / dates), row % dates);
                }

                return column;
            }

            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            await group.WriteAsync(fields[0], Column((s, _) => s + 1), cancellationToken: cancellationToken);
            await group.WriteAsync(fields[1], Column((_, k) => set.Times[k]), cancellationToken: cancellationToken);
            foreach ((DataField field, (_, ImmutableArray<double> values)) in fields[2..].Zip(variables))
            {
                await group.WriteAsync(field, Column((s, k) => values[(k * set.Count) + s]), cancellationToken: cancellationToken);
            }
        }
    }
}
