using System.IO.Compression;
using System.Xml.Linq;

namespace Cliquet.Reports.Workbooks;

/// <summary>Adds to a written workbook what SpreadCheetah has no means for: defined names, recalculation on opening, and the page setup.</summary>
internal static class WorkbookFinish
{
    // A sheet is read back to set its page up, which is not worth the memory for one that nobody would print.
    private const int MostPrintedCells = 50_000;
    private const int WidestPage = 220;

    private static readonly XNamespace Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";

    public static void Apply(Stream workbook, IReadOnlyList<Sheet> sheets, int[] rowCounts, IReadOnlyList<(string Name, string Cells)> names)
    {
        workbook.Position = 0;
        using var package = new ZipArchive(workbook, ZipArchiveMode.Update, leaveOpen: true);
        XElement[] defined =
            [.. names.Select(name => Element("definedName", new XAttribute("name", name.Name), name.Cells)), .. sheets.SelectMany(PrintTitles)];
        Change(package, "xl/workbook.xml", root => root.Element(Main + "sheets")!.AddAfterSelf(
            defined.Length > 0 ? Element("definedNames", defined) : null,
            names.Count > 0 ? Element("calcPr", new XAttribute("fullCalcOnLoad", 1)) : null));
        for (int i = 0; i < sheets.Count; i++)
        {
            if ((long)rowCounts[i] * sheets[i].Widths.Count <= MostPrintedCells)
            {
                int pagesWide = (int)Math.Ceiling(sheets[i].Widths.Sum() / WidestPage);
                Change(package, FormattableString.Invariant($"xl/worksheets/sheet{i + 1}.xml"), root => SetPageUp(root, pagesWide));
            }
        }
    }

    // What is frozen on the screen is repeated on every page.
    private static IEnumerable<XElement> PrintTitles(Sheet sheet, int position)
    {
        if (sheet.FrozenRows > 0)
        {
            string columns = sheet.FrozenColumns > 0 ? $"'{sheet.Name}'!$A:${Sheet.Letters(sheet.FrozenColumns - 1)}," : "";
            string cells = FormattableString.Invariant($"{columns}'{sheet.Name}'!$1:${sheet.FrozenRows}");
            yield return Element("definedName", new XAttribute("name", "_xlnm.Print_Titles"), new XAttribute("localSheetId", position), cells);
        }
    }

    // The format fixes the order of elements: these two come first and, among those written here, last.
    private static void SetPageUp(XElement sheet, int pagesWide)
    {
        if (sheet.Element(Main + "sheetPr") is null)
        {
            sheet.AddFirst(Element("sheetPr"));
        }

        sheet.Element(Main + "sheetPr")!.Add(Element("pageSetUpPr", new XAttribute("fitToPage", 1)));
        sheet.Add(
            Element("pageSetup", new XAttribute("fitToWidth", pagesWide), new XAttribute("fitToHeight", 0), new XAttribute("orientation", "landscape")));
    }

    private static XElement Element(string name, params object[] content) => new(Main + name, content);

    private static void Change(ZipArchive package, string part, Action<XElement> change)
    {
        using Stream stream = package.GetEntry(part)!.Open();
        XDocument document = XDocument.Load(stream, LoadOptions.PreserveWhitespace);
        change(document.Root!);
        stream.SetLength(0);
        stream.Position = 0;
        document.Save(stream, SaveOptions.DisableFormatting);
    }
}
