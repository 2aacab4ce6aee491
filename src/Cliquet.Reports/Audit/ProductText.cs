using Cliquet.Products;
using Cliquet.Reports.Workbooks;

namespace Cliquet.Reports.Audit;

/// <summary>The product file, so that each Excel formula can be read against the line that it comes from.</summary>
internal sealed class ProductText(Product product)
{
    public const string Name = "Product";

    private readonly string[] lines = product.Text.Replace("\r\n", "\n", StringComparison.Ordinal).TrimEnd().Split('\n', '\r');

    /// <summary>The statement at a place, on one line and without its comments.</summary>
    public string? StatementAt(Place? place)
    {
        if (place is not { LineNumber: > 0 and int number } || number > lines.Length)
        {
            return null;
        }

        IEnumerable<string> statement = lines.Skip(number).TakeWhile(line => line is [' ' or '\t', ..]).Prepend(lines[number - 1]);
        return string.Join(' ', statement.SelectMany(line => line.Split('#')[0].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)));
    }

    public Sheet ToSheet() => new(Name, [7, 170], lines
        .Select((line, i) => new[] { SheetCell.Of(i + 1, null, Tone.Quiet), SheetCell.Of(line, Tone.Listing) })
        .Prepend([SheetCell.Heading("Line", overNumbers: true), SheetCell.Heading(Path.GetFileName(product.Name))]));
}
