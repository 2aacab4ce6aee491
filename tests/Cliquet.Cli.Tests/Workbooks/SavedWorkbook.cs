using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Cliquet.Cli.Tests.Workbooks;

/// <summary>The values in a workbook, as another library reads them: numbers, text, and null for an empty cell or an error.</summary>
internal sealed class SavedWorkbook
{
    public SavedWorkbook(string path)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using FileStream stream = File.OpenRead(path);
        using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(stream);
        do
        {
            List<object[]> rows = Sheets[reader.Name] = [];
            while (reader.Read())
            {
                rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)]);
            }
        }
        while (reader.NextResult());
    }

    public OrderedDictionary<string, List<object[]>> Sheets { get; } = [];

    /// <summary>The first row that starts with this text.</summary>
    public object[] Row(string sheet, string label) =>
        Sheets[sheet].Find(row => label.Equals(row[0])) ?? throw new KeyNotFoundException($"{sheet} has no row {label}.");

    /// <summary>The XML of all the sheets.</summary>
    public static string SheetXml(string path)
    {
        using ZipArchive package = ZipFile.OpenRead(path);
        return string.Concat(package.Entries.Where(IsSheet).Select(entry => new StreamReader(entry.Open()).ReadToEnd()));
    }

    public static bool IsSheet(ZipArchiveEntry entry) => entry.FullName.StartsWith("xl/worksheets/sheet", StringComparison.Ordinal);
}
