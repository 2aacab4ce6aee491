using Cliquet.Files.Jobs;
using Cliquet.Files.Tabular;

namespace Cliquet.Files.Tables;

/// <summary>Tells a table file's kind by its content, and hands it to that kind's reader.</summary>
internal static class TableFiles
{
    private const long LargestFile = 16 * InputFiles.Megabyte;

    public static TableContent Read(Section section, TablePurpose purpose)
    {
        InputFile file = section["file"]!.File(LargestFile);
        string? sheet = section["sheet"]?.Text();
        if (XtbmlReader.Recognises(file))
        {
            return SoaRates.Read(file.Parsed("xtbml", XtbmlReader.Read), section, purpose);
        }

        // In an SOA export, which has one sheet at most, `sheet` numbers the tables.
        TableFile table = file.Parsed("table", _ => new TableFile(file.Name, file.Bytes));
        Grid ReadGrid(string? name) => file.Parsed(("grid", name), _ => table.ReadGrid(name));
        if (table.SheetNames.Count <= 1 && SoaExportReader.Recognises(ReadGrid(null)))
        {
            return SoaRates.Read(SoaExportReader.Read(ReadGrid(null)), section, purpose);
        }

        Grid grid = ReadGrid(sheet);
        return InputException.At(grid.Place, () => new SheetRates(grid, section, purpose).Read());
    }

    public static RateUnit? ReadUnit(Section section) => section["unit"] is { } unit ? RateUnits.Parse(unit.Text(), unit.Place) : null;
}
