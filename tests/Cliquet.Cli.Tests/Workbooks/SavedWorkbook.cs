using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Cliquet.Cli.Tests.Workbooks;

/// <summary>The values in a workbook, as another library reads them.</summary>
internal sealed class SavedWorkbook
{
    static SavedWorkbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public SavedWorkbook(string path)
    {
        using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(File.OpenRead(path));
        do
        {
            Sheets[reader.Name] = Rows(reader, value => value);
        }
        while (reader.NextResult());
    }

    /// <summary>From the files that <see cref="LibreOffice.Recalculate"/> leaves.</summary>
    public SavedWorkbook(string folder, string workbook)
    {
        foreach (string path in Directory.GetFiles(folder, $"{workbook}-*.csv"))
        {
            var tabs = new ExcelReaderConfiguration { AutodetectSeparators = ['\t'], FallbackEncoding = Encoding.UTF8 };
            using IExcelDataReader reader = ExcelReaderFactory.CreateCsvReader(File.OpenRead(path), tabs);
            Sheets[Path.GetFileNameWithoutExtension(path)[(workbook.Length + 1)..]] =
                Rows(reader, value => value is string text && NumberIn(text) is { } number ? number : value);
        }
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

    private static double? NumberIn(string text) =>
        double.TryParse(text.TrimEnd('%'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number / (text.EndsWith('%') ? 100 : 1) : null;

    private static List<object[]> Rows(IExcelDataReader reader, Func<object, object> understand)
    {
        List<object[]> rows = [];
        while (reader.Read())
        {
            rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue).Select(understand)]);
        }

        return rows;
    }
}
