using System.Text.Json;

namespace Cliquet.Cli.Reruns;

/// <summary>Compares two JSON reports: every number to the last bit, the text in their tables, and the settings in effect.</summary>
internal sealed class FigureComparison
{
    private const int MostListed = 1000;

    // Words for the reader, which a later version may put differently.
    private static readonly string[] Prose = ["format_version", "title", "notes", "run"];

    private readonly List<Difference> listed = [];

    public FigureComparison(JsonElement stored, JsonElement repeated)
    {
        foreach (string key in KeysOf(stored, repeated).Except(Prose))
        {
            Compare(key, Child(stored, key), Child(repeated, key));
        }

        CompareSettings("run.job", Child(Child(stored, "run"), "job"), Child(Child(repeated, "run"), "job"));
    }

    /// <summary>How many numbers were compared.</summary>
    public long Figures { get; private set; }

    /// <summary>How many numbers and texts differ, or stand on one side only.</summary>
    public long Differing { get; private set; }

    /// <summary>The first of them.</summary>
    public IReadOnlyList<Difference> Differences => listed;

    private static IEnumerable<string> KeysOf(params JsonElement[] sides) =>
        sides.Where(side => side.ValueKind == JsonValueKind.Object).SelectMany(side => side.EnumerateObject().Select(entry => entry.Name)).Distinct();

    private static JsonElement Child(JsonElement parent, string key) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(key, out JsonElement child) ? child : default;

    private static JsonElement[] Items(JsonElement list) => list.ValueKind == JsonValueKind.Array ? [.. list.EnumerateArray()] : [];

    private static double? Number(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) && double.IsFinite(number) ? number : null;

    private static string Shown(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Undefined => "(absent)",
        JsonValueKind.Object or JsonValueKind.Array => "(several)",
        _ => value.GetRawText(),
    };

    // A setting that the stored run lacks is one that a later version has added.
    private void CompareSettings(string path, JsonElement stored, JsonElement repeated)
    {
        if (stored.ValueKind == JsonValueKind.Object)
        {
            foreach (JsonProperty setting in stored.EnumerateObject())
            {
                CompareSettings($"{path}.{setting.Name}", setting.Value, Child(repeated, setting.Name));
            }
        }
        else if (stored.ValueKind != JsonValueKind.Undefined)
        {
            CompareValues(path, stored, repeated);
        }
    }

    private void CompareValues(string path, JsonElement stored, JsonElement repeated)
    {
        bool isSame = stored.ValueKind == repeated.ValueKind
            && (Number(stored) is { } number ? number == Number(repeated) : JsonElement.DeepEquals(stored, repeated));
        if (!isSame && ++Differing <= MostListed)
        {
            listed.Add(new Difference(path, Shown(stored), Shown(repeated)));
        }
    }

    private void Compare(string path, JsonElement stored, JsonElement repeated)
    {
        static bool IsOrIsAbsent(JsonElement value, JsonValueKind kind) => value.ValueKind == kind || value.ValueKind == JsonValueKind.Undefined;
        bool AreBoth(JsonValueKind kind) => IsOrIsAbsent(stored, kind) && IsOrIsAbsent(repeated, kind);

        if (AreBoth(JsonValueKind.Object))
        {
            foreach (string key in KeysOf(stored, repeated))
            {
                (JsonElement then, JsonElement now) = (Child(stored, key), Child(repeated, key));
                if (key != "description" || (then.ValueKind != JsonValueKind.String && now.ValueKind != JsonValueKind.String))
                {
                    Compare($"{path}.{key}", then, now);
                }
            }
        }
        else if (AreBoth(JsonValueKind.Array))
        {
            (JsonElement[] then, JsonElement[] now) = (Items(stored), Items(repeated));
            for (int i = 0; i < Math.Max(then.Length, now.Length); i++)
            {
                Compare(FormattableString.Invariant($"{path}[{i}]"), then.ElementAtOrDefault(i), now.ElementAtOrDefault(i));
            }
        }
        else
        {
            Figures += stored.ValueKind == JsonValueKind.Number || repeated.ValueKind == JsonValueKind.Number ? 1 : 0;
            CompareValues(path, stored, repeated);
        }
    }
}

/// <summary>A figure by its path in the JSON file, with every digit of both sides.</summary>
internal sealed record Difference(string Figure, string Stored, string Repeated);
