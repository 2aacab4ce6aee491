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
        if (file.Table.SheetNames.Count <= 1 && SoaExportReader.Recognises(file.ReadGrid(null)))
        {
            return SoaRates.Read(SoaExportReader.Read(file.ReadGrid(null)), section, purpose);
        }

        Grid grid = file.ReadGrid(sheet);
        return InputException.At(grid.Place, () => new SheetRates(grid, section, purpose).Read());
    }
}
