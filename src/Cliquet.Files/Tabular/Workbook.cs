using System.IO.Compression;
using System.Text;
using System.Xml;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace Cliquet.Files.Tabular;

/// <summary>An Excel workbook (.xlsx, .xlsm or .xls): its sheets by name.</summary>
internal sealed class Workbook
{
    private const long LargestExpansion = 2L << 30;
    private const long ExpansionAlwaysAllowed = 64 << 20;
    private const int LargestExpansionRatio = 100;
    private const long LargestCopy = 16 << 20;
    private const int RowsSurveyed = 1000;

    private readonly string name;
    private readonly byte[] bytes;

    // Each sheet's part in the zip archive, where the format shows it cheaply.
    private readonly Dictionary<string, string> parts = [];

    // The reader asks for code page 1252 whatever the file.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public Workbook(string name, byte[] bytes)
    {
        this.name = name;
        this.bytes = bytes;
        SheetNames = Guarded(name, () => (bytes[0] == 'P' ? NamesInArchive() : null) ?? Survey().ConvertAll(sheet => sheet.Name));
    }

    public IReadOnlyList<string> SheetNames { get; }

    public static bool Recognises(ReadOnlySpan<byte> bytes) => bytes is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>Runs a step of the Excel reader, which meets a damaged file with any kind of exception.</summary>
    public static T Guarded<T>(string name, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (InvalidPasswordException)
        {
            throw new InputException("this workbook is protected by a password. Save a copy without one.", new Place(name));
        }
        catch (Exception fault) when (fault is not (InputException or OperationCanceledException))
        {
            throw new InputException("this file is damaged, cut short or no Excel workbook. Save it again as .xlsx or CSV.", new Place(name));
        }
    }

    public RowReader Open(string? sheet)
    {
        string chosen = sheet is null ? OnlySheetOfNumbers() : Find(sheet);
        byte[] content = Guarded(name, () => WithoutOtherSheets(chosen));
        return new SheetRows($"{name}, sheet {Wording.Printable(chosen)}", () => Guarded(name, () =>
        {
            IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(content, writable: false));
            while (reader.Name != chosen)
            {
                if (!reader.NextResult())
                {
                    throw new InvalidDataException();
                }
            }

            return reader;
        }));
    }

    private static IEnumerable<XmlReader> Elements(ZipArchiveEntry part, string element)
    {
        using var xml = XmlReader.Create(part.Open(), new XmlReaderSettings { CloseInput = true });
        while (xml.Read())
        {
            if (xml.NodeType == XmlNodeType.Element && xml.LocalName == element)
            {
                yield return xml;
            }
        }
    }

    private string Find(string sheet) =>
        SheetNames.FirstOrDefault(known => known == sheet) ?? SheetNames.FirstOrDefault(known => Headings.Key(known) == Headings.Key(sheet))
        ?? throw new InputException(
            $"there is no sheet {Wording.Quote(sheet)}.{Wording.DidYouMean(sheet, SheetNames)} The workbook has {Wording.List(SheetNames, "and")}.",
            new Place(name));

    private string OnlySheetOfNumbers()
    {
        List<string> candidates = SheetNames.Count == 1
            ? [SheetNames[0]]
            : [.. Guarded(name, Survey).Where(sheet => sheet.ShowsNumbers).Select(sheet => sheet.Name)];
        return candidates is [var only]
            ? only
            : throw new InputException($"this workbook has several sheets. Choose one with `sheet`: {Wording.List(SheetNames)}.", new Place(name));
    }

    private List<(string Name, bool ShowsNumbers)> Survey()
    {
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes, writable: false));
        var sheets = new List<(string, bool)>();
        do
        {
            bool hasNumber = false;
            for (int row = 0; row < RowsSurveyed && !hasNumber && reader.Read(); row++)
            {
                hasNumber = Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)
                    .Any(value => value is double or int || (value is string text && NumberText.TryParse(text, out _)));
            }

            sheets.Add((reader.Name, hasNumber && reader.VisibleState is null or "visible"));
        }
        while (reader.NextResult());
        return sheets;
    }

    private List<string>? NamesInArchive()
    {
        using var archive = new ZipArchive(new MemoryStream(bytes, writable: false));
        long limit = Math.Clamp((long)LargestExpansionRatio * bytes.Length, ExpansionAlwaysAllowed, LargestExpansion);
        if (archive.Entries.Sum(entry => (double)entry.Length) > limit)
        {
            throw new InputException(
                $"this workbook unpacks to more than {Wording.Count(limit >> 20)} MB, the limit for its size. Save the sheet as CSV.", new Place(name));
        }

        if (archive.GetEntry("xl/workbook.xml") is not { } book || archive.GetEntry("xl/_rels/workbook.xml.rels") is not { } links)
        {
            string? cause = archive.GetEntry("content.xml") is not null ? "this is an OpenDocument file. Save it as .xlsx or CSV."
                : archive.GetEntry("xl/workbook.bin") is not null ? "this is a binary workbook (.xlsb). Save it as .xlsx or CSV."
                : archive.Entries.Any(entry => entry.FullName.StartsWith("xl", StringComparison.OrdinalIgnoreCase)) ? null
                : "this is a zip archive, not a workbook. Unpack it and name the file inside.";
            return cause is null ? null : throw new InputException(cause, new Place(name));
        }

        var targets = Elements(links, "Relationship").ToDictionary(link => link["Id"]!, link => link["Target"]!);
        var names = new List<string>();
        foreach (XmlReader sheet in Elements(book, "sheet"))
        {
            names.Add(sheet["name"]!);
            if (sheet["r:id"] is { } id && targets.TryGetValue(id, out string? target))
            {
                parts[names[^1]] = target.StartsWith('/') ? target[1..] : "xl/" + target;
            }
        }

        return names;
    }

    // The reader parses every sheet that it passes, and EIOPA puts 6 MB of empty cells before the curves. So it gets a copy without them.
    // The copy is written afresh, because deleting entries in place corrupts some archives.
    private byte[] WithoutOtherSheets(string chosen)
    {
        if (parts.Count <= 1 || !parts.TryGetValue(chosen, out string? wanted))
        {
            return bytes;
        }

        using var archive = new ZipArchive(new MemoryStream(bytes, writable: false));
        ZipArchiveEntry[] kept = [.. archive.Entries.Where(entry => entry.FullName == wanted
            || (Path.GetExtension(entry.Name) is ".xml" or ".rels" && entry.Name != "calcChain.xml" && !parts.ContainsValue(entry.FullName)))];
        if (kept.Sum(entry => entry.Length) > LargestCopy)
        {
            return bytes;
        }

        var copy = new MemoryStream();
        using (var smaller = new ZipArchive(copy, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (ZipArchiveEntry entry in kept)
            {
                using Stream from = entry.Open();
                using Stream to = smaller.CreateEntry(entry.FullName, CompressionLevel.NoCompression).Open();
                from.CopyTo(to);
            }
        }

        return copy.ToArray();
    }
}
