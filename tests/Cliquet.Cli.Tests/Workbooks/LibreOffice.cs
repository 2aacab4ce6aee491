using System.Diagnostics;
using System.IO.Compression;
using System.Xml.Linq;

namespace Cliquet.Cli.Tests.Workbooks;

/// <summary>Recalculates workbooks with headless LibreOffice.</summary>
internal static class LibreOffice
{
    // Tabs, UTF-8 and unrounded numbers. It takes a fraction of the time that saving a workbook does.
    private const string EverySheetAsCsv = "csv:Text - txt - csv (StarCalc):9,34,76,,,,,,false,,,-1";

    private static readonly XNamespace Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";

    /// <summary>The script that comes with Calc; null where that is not installed.</summary>
    public static string Program { get; } = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, "localc")).FirstOrDefault(File.Exists);

    /// <summary>Copies a workbook with some named cells changed, and with no formula's stored value, so that each must be computed.</summary>
    public static void CopyWithoutValues(string from, string to, params (string Name, double Value)[] changes)
    {
        File.Copy(from, to);
        using ZipArchive package = ZipFile.Open(to, ZipArchiveMode.Update);
        XElement[] names = [];
        Change(package.GetEntry("xl/workbook.xml"), workbook =>
        {
            // Calc takes longer over the whole columns that are repeated in print than over all the formulas.
            names = [.. workbook.Descendants(Main + "definedName")];
            names.Where(defined => (string)defined.Attribute("name") == "_xlnm.Print_Titles").Remove();
        });
        foreach (ZipArchiveEntry entry in package.Entries.Where(SavedWorkbook.IsSheet))
        {
            Change(entry, sheet =>
            {
                sheet.Descendants(Main + "f").SelectMany(formula => formula.Parent.Elements(Main + "v")).Remove();
                foreach ((string name, double value) in entry.Name == "sheet1.xml" ? changes : [])
                {
                    string address = names.Single(defined => (string)defined.Attribute("name") == name).Value.Split('!')[1].Replace("$", "");
                    sheet.Descendants(Main + "c").Single(cell => (string)cell.Attribute("r") == address).ReplaceNodes(new XElement(Main + "v", value));
                }
            });
        }
    }

    /// <summary>Saves each sheet as WORKBOOK-SHEET.csv in a folder. Starting takes seconds, so give it all at once.</summary>
    public static void Recalculate(IEnumerable<string> paths, string outputFolder)
    {
        string profile = new Uri(Path.Combine(outputFolder, "profile")).AbsoluteUri;
        string[] arguments = [$"-env:UserInstallation={profile}", "--headless", "--convert-to", EverySheetAsCsv, "--outdir", outputFolder, .. paths];
        var start = new ProcessStartInfo(Program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        using Process process = Process.Start(start);
        Task<string>[] messages = [process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync()];
        if (!process.WaitForExit(TimeSpan.FromMinutes(4)))
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
        }

        Assert.True(process.ExitCode == 0, string.Concat(messages.Select(message => message.Result)));
    }

    private static void Change(ZipArchiveEntry entry, Action<XDocument> change)
    {
        using Stream stream = entry.Open();
        XDocument document = XDocument.Load(stream);
        change(document);
        stream.SetLength(0);
        stream.Position = 0;
        document.Save(stream, SaveOptions.DisableFormatting);
    }
}
