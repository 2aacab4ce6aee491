using System.Collections.Immutable;

namespace Cliquet.Files.Jobs;

/// <summary>Sets one key of a job by its dotted path.</summary>
internal static class Overrides
{
    // Sections that take one source out of several. Setting another source drops the job's, with the keys that described it.
    private static readonly Alternatives[] Choices =
    [
        new(path => path is ["market", "curve"], Sources: ["flat", "zero_rates", "swap_rates", "file"], Kept: ["compounding", "shift", "shock"]),
        new(path => path is ["tables", _], Sources: ["rates", "makeham", "file"], Kept: ["scale"]),
    ];

    public static MapSetting Apply(MapSetting root, string dottedKey, Setting value)
    {
        string[] path = dottedKey.Split('.', StringSplitOptions.TrimEntries);
        if (path.Contains("") || path.Length > YamlReader.DeepestNesting)
        {
            throw new InputException("a key is a few words joined by dots, such as `market.equity.volatility`.", value.Place);
        }

        // The last dot of market.curve.zero_rates.0.5 is a decimal point.
        if (path is [.. var sections, var whole, var fraction] && (whole + fraction).All(char.IsAsciiDigit))
        {
            path = [.. sections, $"{whole}.{fraction}"];
        }

        return Set(root, path, 0, value);
    }

    private static MapSetting Set(MapSetting map, string[] path, int depth, Setting value)
    {
        string key = path[depth];
        SettingEntry? old = map.Find(key);
        bool isLast = depth == path.Length - 1;
        if (value is ScalarSetting { Text: null } && (isLast || old is null))
        {
            return old is not null
                ? map with { Entries = map.Entries.Remove(old) }
                : throw new InputException(
                    $"the job has no such key to remove.{Wording.DidYouMean(key, map.Entries.Select(entry => entry.Key))}", value.Place);
        }

        Setting changed = isLast ? value : Set(SectionOf(old, path, depth, value.Place), path, depth + 1, value);
        if (old is not null)
        {
            SettingEntry entry = old with { KeyPlace = isLast ? value.Place : old.KeyPlace, Value = changed, IsOverride = true };
            return map with { Entries = map.Entries.Replace(old, entry) };
        }

        var added = new SettingEntry(key, value.Place, changed) { IsOverride = true };
        return map with { Entries = WithoutRivals(map.Entries, path[..depth], key).Add(added) };
    }

    private static MapSetting SectionOf(SettingEntry? entry, string[] path, int depth, Place place) => entry?.Value switch
    {
        MapSetting section => section,
        null or ScalarSetting { Text: null } => new MapSetting(place, []),
        _ when IsSource(path[..(depth + 1)], path[depth + 1]) is not null => new MapSetting(place, []),
        ScalarSetting when path[..(depth + 1)] is ["tables", _] => new MapSetting(place, [entry with { Key = "rates" }]),
        _ => throw new InputException(
            $"{Wording.Quote(string.Join('.', path[..(depth + 1)]))} is not a section in this job, "
                + $"so it has no key {Wording.Quote(path[depth + 1])}. Set it as a whole.",
            place),
    };

    private static ImmutableArray<SettingEntry> WithoutRivals(ImmutableArray<SettingEntry> entries, string[] section, string key) =>
        IsSource(section, key) is { } choice
            ? entries.RemoveAll(entry => choice.Sources.Contains(entry.Key) || !(entry.IsOverride || choice.Kept.Contains(entry.Key)))
            : entries;

    private static Alternatives? IsSource(string[] section, string key) =>
        Array.Find(Choices, choice => choice.IsSection(section) && choice.Sources.Contains(key));

    private sealed record Alternatives(Func<string[], bool> IsSection, string[] Sources, string[] Kept);
}
