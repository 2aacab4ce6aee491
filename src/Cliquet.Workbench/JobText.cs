using System.Text;
using Cliquet.Files;
using Cliquet.Files.Jobs;

namespace Cliquet.Workbench;

/// <summary>Changes a job as text, so that what is valued, what the editor shows and what is downloaded are one and the same.</summary>
internal static class JobText
{
    public static JobSettings Parse(string text) =>
        JobSettings.Load(new InputFiles(new Dictionary<string, byte[]> { [Workspace.JobName] = Encoding.UTF8.GetBytes(text) }), Workspace.JobName);

    /// <summary>Applies a <c>KEY=VALUE</c>. Comments and layout stay if only one value is replaced by another.</summary>
    public static string Set(string text, string assignment)
    {
        JobSettings before = Parse(text);
        string[] sides = assignment.Split('=', 2, StringSplitOptions.TrimEntries);
        if (sides is [var removed, "null"] && Find(before.Root, removed) is null)
        {
            return text;
        }

        MapSetting after = before.With(assignment).Root;
        string rewritten = Write(after);
        string? edited = (Find(before.Root, sides[0]), Find(after, sides[0])) is (ScalarSetting { Text: not null } old, ScalarSetting value)
            ? Replaced(text, old.Place, Inline(value))
            : null;

        // An alias, or a value over several lines, makes the edit mean something else.
        return edited is not null && Means(edited, rewritten) ? edited : rewritten;
    }

    public static string Write(MapSetting job) =>
        string.Join('\n', job.Entries.Select(entry => string.Concat(Lines(entry, "").Select(line => line + "\n"))));

    public static Setting? Find(MapSetting job, string dottedKey) =>
        dottedKey.Split('.').Aggregate((Setting?)job, (setting, key) => (setting as MapSetting)?.Find(key)?.Value);

    /// <summary>Every key at any depth, by its dotted path.</summary>
    public static IEnumerable<(string Path, SettingEntry Entry)> Entries(Setting? setting, string prefix = "") => setting is MapSetting map
        ? map.Entries.SelectMany(entry => Entries(entry.Value, $"{prefix}{entry.Key}.").Prepend((prefix + entry.Key, entry)))
        : [];

    // Null if the text has no such place, since YAML also ends a line at characters other than the line feed.
    private static string? Replaced(string text, Place place, string value)
    {
        string[] lines = text.Split('\n');
        (int row, int start) = (place.LineNumber - 1, place.Column - 1);
        if (lines.ElementAtOrDefault(row) is not { } line || start > line.Length)
        {
            return null;
        }

        lines[row] = line[..start] + value + line[Math.Min(start + place.Length, line.Length)..];
        return string.Join('\n', lines);
    }

    private static bool Means(string text, string rewritten)
    {
        try
        {
            return Write(Parse(text).Root) == rewritten;
        }
        catch (InputException)
        {
            return false;
        }
    }

    private static IEnumerable<string> Lines(SettingEntry entry, string indent) => entry.Value is MapSetting { Entries.IsEmpty: false } map
        ? map.Entries.SelectMany(inner => Lines(inner, indent + "  ")).Prepend($"{indent}{Scalar(entry.Key)}:")
        : [$"{indent}{Scalar(entry.Key)}: {Inline(entry.Value)}"];

    private static string Inline(Setting setting) => setting switch
    {
        ScalarSetting scalar => scalar.Text is null ? "null" : Scalar(scalar.Text),
        ListSetting list => $"[{string.Join(", ", list.Items.Select(Inline))}]",
        _ => $"{{{string.Join(", ", ((MapSetting)setting).Entries.Select(entry => $"{Scalar(entry.Key)}: {Inline(entry.Value)}"))}}}",
    };

    // A JSON string is a YAML string too.
    private static string Scalar(string text) =>
        text.Any(char.IsLetterOrDigit) && text[0] != '%' && !text.Equals("null", StringComparison.OrdinalIgnoreCase)
        && text.All(c => char.IsLetterOrDigit(c) || c is '_' or '-' or '.' or '/' or '%' or '+')
            ? text
            : $"\"{System.Text.Json.JsonEncodedText.Encode(text, System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";
}
