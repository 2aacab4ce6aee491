using System.Text;
using Parquet;
using Parquet.Schema;

namespace Cliquet.Reports;

/// <summary>A report's main table in Parquet, with the columns of its CSV. The file's metadata holds the rest of the report as JSON.</summary>
internal static class ParquetReport
{
    public const string MetadataKey = "cliquet";

    private const int RowsInGroup = 1 << 17;

    public static void Write(Report report, Stream output) => WriteAsync(report, output).GetAwaiter().GetResult();

    private static async Task WriteAsync(Report report, Stream output)
    {
        ReportTable table = SingleTable.Of(report);
        Column[] columns = [.. table.Columns.SelectMany(Flattened)];
        DataField[] fields = [.. columns.Zip(SingleTable.Headings(table), FieldOf)];
        using var rest = new MemoryStream();
        JsonReport.Write(report with { Tables = [], ByStep = [] }, rest);

        await using ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), output);
        writer.CustomMetadata = new Dictionary<string, string> { [MetadataKey] = Encoding.UTF8.GetString(rest.ToArray()) };
        for (int first = 0; first < table.RowCount; first += RowsInGroup)
        {
            T[] Part<T>(IReadOnlyList<T> cells) => [.. Enumerable.Range(first, Math.Min(RowsInGroup, cells.Count - first)).Select(row => cells[row])];

            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            for (int i = 0; i < columns.Length; i++)
            {
                await (columns[i] is TextColumn text
                    ? group.WriteAsync(fields[i], Part(text.Cells))
                    : group.WriteAsync<double>(fields[i], Part(((NumberColumn)columns[i]).Cells).AsMemory()));
            }
        }
    }

    private static DataField FieldOf(Column column, string name) => column is TextColumn ? new DataField<string>(name) : new DataField<double?>(name);

    private static Column[] Flattened(Column column) => column is EstimateColumn { Cells: var cells }
        ?
        [
            new NumberColumn(column.Name, new Cells<double?>(cells.Count, row => cells[row]?.Value)),
            new NumberColumn(column.Name, new Cells<double?>(cells.Count, row => cells[row]?.StandardError)),
        ]
        : [column];
}
