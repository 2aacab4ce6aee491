using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using Cliquet.Files.Tabular;

namespace Cliquet.Files.Tables;

/// <summary>Reads XTbML, the XML format of the Society of Actuaries' table database.</summary>
internal static class XtbmlReader
{
    private const int DeepestNesting = 16;

    public static bool Recognises(InputFile file) => file.Parsed("is xml", _ =>
    {
        if (Workbook.Recognises(file.Bytes))
        {
            return false;
        }

        using TextReader text = TextDecoding.Open(file.Name, file.Bytes);
        char[] start = new char[256];
        return start.AsSpan(0, text.ReadBlock(start)).TrimStart() is ['<', ..];
    });

    public static SoaDocument Read(InputFile file)
    {
        XElement root = Parse(file);
        if (root.Name.LocalName != "XTbML")
        {
            throw new InputException(
                $"expected the SOA's XTbML, but this is a {Wording.Quote(root.Name.LocalName)} document. Save the table as CSV or .xlsx.",
                PlaceOf(file, root));
        }

        XElement? about = Children(root, "ContentClassification").FirstOrDefault();
        SoaTable[] tables = [.. Children(root, "Table").Select(table => ReadTable(file, table))];
        return new SoaDocument(new Place(file.Name), Text(about, "TableName"), Text(about, "ContentType"), tables);
    }

    private static XElement Parse(InputFile file)
    {
        string text = TextDecoding.Decode(file.Name, file.Bytes).TrimStart();
        XmlReader Open() => XmlReader.Create(new StringReader(text), new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null });
        try
        {
            // Building the tree takes time that grows with the square of its depth.
            using XmlReader scout = Open();
            while (scout.Read())
            {
                if (scout.Depth > DeepestNesting)
                {
                    throw new InputException($"this XML is nested more than {DeepestNesting} deep, which no table is.", new Place(file.Name));
                }
            }

            using XmlReader reader = Open();
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException fault)
        {
            throw text.Contains("<!DOCTYPE", StringComparison.OrdinalIgnoreCase)
                ? new InputException(
                    "this file has a DOCTYPE. XTbML needs none, and its entities could reach other files, so it is not read.", new Place(file.Name))
                : new InputException($"this XML is damaged or cut short: {Wording.Printable(fault.Message)}", new Place(file.Name));
        }
    }

    private static SoaTable ReadTable(InputFile file, XElement table)
    {
        XElement? about = Children(table, "MetaData").FirstOrDefault();
        List<SoaAxis> axes = [.. Children(about, "AxisDef").Select(axis => new SoaAxis(
            Text(axis, "AxisName") is { Length: > 0 } name ? name : axis.Attribute("id")?.Value ?? "",
            Text(axis, "MinScaleValue"),
            Text(axis, "MaxScaleValue"),
            Text(axis, "Increment")))];

        List<SoaCell> cells = [];
        foreach (XElement value in Children(table, "Values").Descendants()
            .Where(element => element.Name.LocalName == "Y" && !string.IsNullOrWhiteSpace(element.Value)))
        {
            int[] keys = [.. value.AncestorsAndSelf()
                .Where(element => element == value || element.Attribute("t") is not null).Reverse().Select(element => Key(file, element))];
            cells.Add(NumberText.TryParse(value.Value, DecimalMark.Point, out double rate, out _)
                ? new SoaCell(keys[0], keys.Length > 1 ? keys[1] : 0, rate, () => PlaceOf(file, value))
                : throw new InputException($"expected a number, but found {Wording.Quote(value.Value)}.", PlaceOf(file, value)));
        }

        return new SoaTable(Text(about, "TableDescription"), Text(about, "ScalingFactor"), axes, cells);
    }

    private static int Key(InputFile file, XElement element) =>
        int.TryParse(element.Attribute("t")?.Value, CultureInfo.InvariantCulture, out int key)
            ? key
            : throw new InputException(
                $"`t` must be a whole age or year, but is {Wording.Quote(element.Attribute("t")?.Value ?? "")}.", PlaceOf(file, element));

    private static IEnumerable<XElement> Children(XElement? parent, string name) =>
        parent?.Elements().Where(child => child.Name.LocalName == name) ?? [];

    private static string Text(XElement? parent, string name) => Children(parent, name).FirstOrDefault()?.Value.Trim() ?? "";

    private static Place PlaceOf(InputFile file, IXmlLineInfo node) => new($"{file.Name}:{node.LineNumber}:{node.LinePosition}");
}
