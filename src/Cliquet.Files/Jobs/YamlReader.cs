using System.Collections.Immutable;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Cliquet.Files.Jobs;

/// <summary>Builds settings from YamlDotNet's events. Its own object model would lose places and accept a repeated key.</summary>
internal sealed class YamlReader
{
    public const int DeepestNesting = 32;
    public const int MostValues = 100_000;

    private readonly Dictionary<string, Anchored> anchors = [];
    private readonly Parser parser;
    private readonly string[] lines;
    private readonly string name;
    private readonly string folder;
    private readonly Place? wholePlace;
    private int values;

    private YamlReader(string text, string name, string folder, Place? wholePlace)
    {
        // Text pasted from a web page or a word processor is spaced with no-break spaces.
        text = text.Replace('\u00A0', ' ').TrimEnd('\u001A');
        parser = new Parser(new StringReader(text));
        lines = text.Split('\n');
        this.name = name;
        this.folder = folder;
        this.wholePlace = wholePlace;
    }

    /// <summary>Reads a file's one document. Paths in it are relative to <paramref name="folder"/>.</summary>
    public static Setting ReadFile(string text, string name, string folder) => new YamlReader(text, name, folder, null).ReadDocument();

    /// <summary>Reads a value given on the command line, all parts of which have the one place.</summary>
    public static Setting ReadValue(string text, Place place, string folder) => new YamlReader(text, place.Label, folder, place).ReadDocument();

    private Setting ReadDocument()
    {
        try
        {
            parser.Consume<StreamStart>();
            Setting document = new ScalarSetting(wholePlace ?? new Place(name), null, folder);
            while (parser.TryConsume<DocumentStart>(out DocumentStart? start))
            {
                Setting next = ReadNode(depth: 0);
                if (next is not ScalarSetting { Text: null })
                {
                    document = document is ScalarSetting { Text: null }
                        ? next
                        : throw new InputException(
                            "a second document starts here, but a file holds one job. Remove `---`, or split the file.", PlaceOf(start));
                }

                parser.Consume<DocumentEnd>();
            }

            return document;
        }
        catch (YamlException fault)
        {
            throw Explain(fault.Start, fault.Message);
        }
        catch (ArgumentOutOfRangeException)
        {
            // The scanner does not check an escape such as "\U99999999" before it makes a character of it.
            throw Explain(parser.Current?.End ?? Mark.Empty, "an escape stands for no character");
        }
        catch (InvalidOperationException)
        {
            // The scanner reports some unclosed brackets this way, with no position.
            throw Explain(parser.Current?.Start ?? Mark.Empty, "a bracket or a quotation mark is not closed");
        }
    }

    private Setting ReadNode(int depth)
    {
        ParsingEvent first = parser.Consume<ParsingEvent>();
        Place place = PlaceOf(first);
        if (first is AnchorAlias alias)
        {
            Anchored target = anchors.GetValueOrDefault(alias.Value.Value)
                ?? throw new InputException($"no anchor {Wording.Quote("&" + alias.Value.Value)} is complete before this alias.", place);
            Count(target.Values, place);
            return target.Setting;
        }

        var node = (NodeEvent)first;
        if (!node.Tag.IsEmpty || depth > DeepestNesting)
        {
            string cause = node.Tag.IsEmpty ? $"settings are nested more than {DeepestNesting} deep." : "a job takes no YAML tags. Remove the word with `!`.";
            throw new InputException(cause, place);
        }

        int before = values;
        Count(1, place);
        Setting setting = node switch
        {
            Scalar scalar => new ScalarSetting(place, IsNull(scalar) ? null : scalar.Value, folder),
            MappingStart start => ReadMap(start, place, depth),
            _ => ReadList(place, depth),
        };
        if (!node.Anchor.IsEmpty)
        {
            anchors[node.Anchor.Value] = new Anchored(setting, values - before);
        }

        return setting;
    }

    private ListSetting ReadList(Place place, int depth)
    {
        var items = ImmutableArray.CreateBuilder<Setting>();
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(ReadNode(depth + 1));
        }

        return new ListSetting(place, items.ToImmutable());
    }

    private MapSetting ReadMap(MappingStart start, Place place, int depth)
    {
        var entries = ImmutableArray.CreateBuilder<SettingEntry>();
        var seen = new Dictionary<string, Place>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            Setting keyNode = ReadNode(depth + 1);
            string key = (keyNode as ScalarSetting)?.Text ?? throw new InputException("a key must be a word or a number.", keyNode.Place);
            Setting value = ReadNode(depth + 1);
            if (start.Style == MappingStyle.Flow && value is ScalarSetting { Text: null })
            {
                RefuseSplitValue(entries.LastOrDefault()?.Value, key, keyNode.Place);
            }

            if (!seen.TryAdd(key, keyNode.Place))
            {
                string firstPlace = wholePlace is null ? $", first at {seen[key]}" : "";
                throw new InputException($"the key {Wording.Quote(key)} is given twice{firstPlace}. Keep one.", keyNode.Place);
            }

            entries.Add(new SettingEntry(key, keyNode.Place, value is ScalarSetting { Text: null } ? value with { Place = keyNode.Place } : value));
        }

        return new MapSetting(place, entries.ToImmutable());
    }

    // To YAML, { volatility: 7,5% } is a volatility of 7 and an empty key "5%", and { flat:4% } is one empty key.
    private static void RefuseSplitValue(Setting? previous, string key, Place keyPlace)
    {
        if (previous is ScalarSetting { Text: [.., >= '0' and <= '9'] whole } && key is [>= '0' and <= '9', ..] && !key.Contains(':', StringComparison.Ordinal))
        {
            string thousands = key.Length == 3 && char.IsAsciiDigit(key[2]) ? $" if that is a decimal comma, or else {Wording.Quote(whole + key)}" : "";
            string advice = $"Write {Wording.Quote($"{whole}.{key}")}{thousands}.";
            throw new InputException(
                $"inside braces a comma ends the value, so {Wording.Quote($"{whole},{key}")} is not one number. {advice}", previous.Place);
        }

        if (key.IndexOfAny([':', '=']) is > 0 and int at)
        {
            throw new InputException(
                $"a key is followed by a colon and a space. Write {Wording.Quote($"{key[..at].TrimEnd()}: {key[(at + 1)..].TrimStart()}")}.", keyPlace);
        }
    }

    private static bool IsNull(Scalar scalar) => scalar.Style == ScalarStyle.Plain && scalar.Value is "" or "~" or "null" or "Null" or "NULL";

    private void Count(int more, Place place)
    {
        values += more;
        if (values > MostValues)
        {
            throw new InputException(
                $"the job has more than {Wording.Count(MostValues)} keys and values, with aliases written out. Long tables belong in a file.", place);
        }
    }

    private InputException Explain(Mark mark, string complaint)
    {
        int number = (int)Math.Clamp(mark.Line, 1, lines.Length);
        for (int near = Math.Max(1, number - 1); near <= Math.Min(lines.Length, number + 1); near++)
        {
            string line = lines[near - 1];
            if (line.IndexOf('\t', StringComparison.Ordinal) is >= 0 and int tab && line.AsSpan(0, tab).IsWhiteSpace() && !string.IsNullOrWhiteSpace(line))
            {
                return new InputException("this line is indented with a tab, and YAML allows only spaces.", PlaceAt(near, tab + 1, 1));
            }
        }

        string advice = complaint switch
        {
            _ when lines[number - 1].StartsWith("```", StringComparison.Ordinal) => "Remove the lines of backticks that were copied with it.",
            _ when complaint.Contains("escape", StringComparison.Ordinal) =>
                "Inside double quotes a backslash is special: use single quotes, or `/` in a path.",
            _ when complaint.Contains("flow", StringComparison.Ordinal) => "Check that each bracket is closed and that commas separate the entries.",
            _ when complaint.Contains("quoted", StringComparison.Ordinal) => "Check that each quotation mark is closed.",
            _ => "Check that keys of one section are indented alike, and that each is followed by a colon and a space.",
        };
        return new InputException($"this is not valid YAML ({Wording.Printable(complaint).TrimEnd('.')}). {advice}", PlaceAt(number, (int)mark.Column, 1));
    }

    private Place PlaceOf(ParsingEvent node) =>
        PlaceAt((int)node.Start.Line, (int)node.Start.Column, node.End.Line == node.Start.Line ? (int)(node.End.Column - node.Start.Column) : 1);

    private Place PlaceAt(int line, int column, int length) =>
        wholePlace ?? Place.InText(name, line, column, lines[Math.Clamp(line, 1, lines.Length) - 1], length);

    private sealed record Anchored(Setting Setting, int Values);
}
