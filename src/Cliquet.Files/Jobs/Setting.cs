using System.Collections.Immutable;

namespace Cliquet.Files.Jobs;

/// <summary>A node of a job as it was written, before anything is known of its meaning.</summary>
internal abstract record Setting(Place Place);

/// <summary>A number, a word or a path.</summary>
/// <param name="Place">Where it stands.</param>
/// <param name="Text">Null where a key has no value.</param>
/// <param name="Folder">What the text is relative to, should it be a path.</param>
internal sealed record ScalarSetting(Place Place, string? Text, string Folder) : Setting(Place);

internal sealed record ListSetting(Place Place, ImmutableArray<Setting> Items) : Setting(Place);

internal sealed record MapSetting(Place Place, ImmutableArray<SettingEntry> Entries) : Setting(Place)
{
    public SettingEntry? Find(string key) => Entries.FirstOrDefault(entry => entry.Key == key);
}

/// <summary>A key of a map and its value.</summary>
internal sealed record SettingEntry(string Key, Place KeyPlace, Setting Value)
{
    /// <summary>Whether it was set over the job file's own settings.</summary>
    public bool IsOverride { get; init; }
}
