using SpreadCheetah;
using SpreadCheetah.Styling;

namespace Cliquet.Files.Tests.Tabular;

/// <summary>A number with an Excel number format.</summary>
internal sealed record Formatted(double Value, string Format);

/// <summary>Makes small workbooks from strings, numbers and nulls.</summary>
internal static class Workbooks
{
    public static byte[] Of(params (string Name, object[][] Rows)[] sheets) => WriteAsync(sheets).GetAwaiter().GetResult();

    private static async Task<byte[]> WriteAsync((string Name, object[][] Rows)[] sheets)
    {
        var stream = new MemoryStream();
        await using Spreadsheet book = await Spreadsheet.CreateNewAsync(stream);
        foreach ((string name, object[][] rows) in sheets)
        {
            await book.StartWorksheetAsync(name);
            foreach (object[] row in rows)
            {
                await book.AddRowAsync(row.Select(value => value switch
                {
                    Formatted cell => new Cell(cell.Value, book.AddStyle(new Style { Format = NumberFormat.Custom(cell.Format) })),
                    double number => new Cell(number),
                    int number => new Cell(number),
                    _ => new Cell((string)value),
                }).ToList());
            }
        }

        await book.FinishAsync();
        return stream.ToArray();
    }
}
