using Cliquet.Files.Tabular;

namespace Cliquet.Files.Jobs;

/// <summary>The value under one key of a job. Each method reads it as one kind of thing, or refuses it at its place.</summary>
internal sealed class Field(JobReading reading, string sectionPath, SettingEntry entry)
{
    private const double LargestWholeNumber = (1L << 53) - 1;

    // What the value was read as: a number, a Boolean, a string, several strings or a Section.
    private object? understood;
    private bool isIgnored;

    public string Key => entry.Key;

    /// <summary>The dotted path.</summary>
    public string Path => sectionPath.Length == 0 ? Key : $"{sectionPath}.{Key}";

    public Place KeyPlace => entry.KeyPlace;

    /// <summary>Where the value stands; for a map or a list, where its key does.</summary>
    public Place Place => entry.Value is ScalarSetting ? entry.Value.Place : KeyPlace;

    /// <summary>The value as it was written, to be put under another key.</summary>
    public Setting Setting => entry.Value;

    /// <summary>Whether it was set over the job file's own settings.</summary>
    public bool IsOverride => entry.IsOverride;

    public bool IsSection => entry.Value is MapSetting;

    public bool IsList => entry.Value is ListSetting;

    public bool IsNumber => Written is { } text && NumberText.TryParse(text, out _);

    /// <summary>Whether nothing stands under the key.</summary>
    public bool IsEmpty => entry.Value is ScalarSetting { Text: null } or MapSetting { Entries.IsEmpty: true };

    /// <summary>The text of a single value, without reading it as anything; else null.</summary>
    public string? Written => (entry.Value as ScalarSetting)?.Text;

    public double Number() => NumberText.TryParse(Scalar("a number"), out double number)
        ? Understand(number)
        : throw Refuse($"for {Wording.Quote(Path)}, {NumberText.WhyNot(Written!)}");

    /// <summary>Reads a number and hands it to a constructor, whose refusal then points at it.</summary>
    public T Number<T>(Func<double, T> make) => Check(() => make(Number()));

    public long WholeNumber() => Number() is var number && double.IsInteger(number) && Math.Abs(number) <= LargestWholeNumber
        ? Understand((long)number)
        : throw Mismatch("a whole number of up to 15 digits");

    /// <summary>The key itself as a number, in a map by years or ages.</summary>
    public double KeyAsNumber() => NumberText.TryParse(Key, out double number)
        ? number
        : throw new InputException($"the keys of {Wording.Quote(sectionPath)} must be numbers, but one is {Wording.Quote(Key)}.", KeyPlace);

    public bool Boolean() => Understand(Scalar("`true` or `false`").ToUpperInvariant() switch
    {
        "TRUE" or "YES" or "ON" => true,
        "FALSE" or "NO" or "OFF" => false,
        _ => throw Mismatch("`true` or `false`"),
    });

    public string Text() => Understand(Scalar("a word or a name"));

    public RateUnit Unit() => RateUnits.Parse(Text(), Place);

    /// <summary>A list of words or names. A single one counts as a list of one, and nothing as an empty list.</summary>
    public string[] Texts() => Understand<string[]>(entry.Value switch
    {
        ListSetting list => [.. list.Items.Select(item => (item as ScalarSetting)?.Text ?? throw Mismatch("a list of names, such as `[a, b]`")).Distinct()],
        ScalarSetting { Text: null } => [],
        _ => [Scalar("a name or a list of names")],
    });

    /// <summary>Accepts whatever stands here, because it is for another command.</summary>
    public void Ignore() => isIgnored = true;

    /// <summary>One of a few words, whatever its case and whether joined by hyphens, underscores or spaces. Gives it as spelt here.</summary>
    public string Choice(params string[] words)
    {
        string text = Written?.Trim().Replace('_', '-').Replace(' ', '-') ?? "";
        return Array.Find(words, word => word.Replace('_', '-').Equals(text, StringComparison.OrdinalIgnoreCase)) is { } chosen
            ? Understand(chosen)
            : throw Mismatch(Wording.List(words), Wording.DidYouMean(text, words));
    }

    /// <summary>The file that the value names.</summary>
    /// <param name="largest">The most bytes that it may have.</param>
    public InputFile File(long largest = InputFiles.LargestData) => Check(() =>
    {
        InputFile file = reading.Read(Scalar("the path of a file"), ((ScalarSetting)entry.Value).Folder, largest, out string recordedPath);
        understood = recordedPath;
        return file;
    });

    /// <summary>The keys under this one.</summary>
    public Section Section() => understood as Section ?? Understand(new Section(reading, Path, entry.Value switch
    {
        MapSetting map => map,
        ScalarSetting { Text: null } => new MapSetting(KeyPlace, []),
        _ => throw Mismatch("a section of keys and values", Written?.IndexOfAny([':', '=']) > 0 ? " Each key is followed by a colon and a space." : ""),
    }, KeyPlace));

    /// <summary>A map of numbers to numbers, such as years to rates, in the order written.</summary>
    /// <param name="check">Checks one value, and its refusal points at that value.</param>
    public KeyValuePair<double, double>[] NumbersByNumber(Func<double, double>? check = null)
    {
        var pairs = new OrderedDictionary<double, double>();
        foreach (Field point in Section().Fields)
        {
            if (!pairs.TryAdd(point.KeyAsNumber(), point.Number(check ?? (value => value))))
            {
                throw new InputException($"{Wording.Quote(Path)} gives {Wording.Number(point.KeyAsNumber())} twice. Keep one.", point.KeyPlace);
            }
        }

        return pairs.Count > 0 ? [.. pairs] : throw Refuse($"{Wording.Quote(Path)} is empty. It takes a map such as `{{ 1: 2%, 10: 3% }}`.");
    }

    /// <summary>Runs a step whose refusals have no place, and gives them this one.</summary>
    public T Check<T>(Func<T> step) => InputException.At(Place, step);

    public InputException Refuse(string cause) => new(cause, Place);

    /// <inheritdoc cref="Section.RefuseUnused"/>
    public void RefuseUnused()
    {
        if (understood is null && !IsEmpty && !isIgnored)
        {
            throw new InputException($"{Wording.Quote(Path)} has no effect with the keys beside it. Remove it.", KeyPlace);
        }

        (understood as Section)?.RefuseUnused();
    }

    /// <inheritdoc cref="Section.Record"/>
    public object? Record() => (understood as Section)?.Record() ?? understood;

    private T Understand<T>(T value)
        where T : notnull
    {
        understood = value;
        return value;
    }

    private string Scalar(string kind) => Written ?? throw Mismatch(kind);

    private InputException Mismatch(string kind, string advice = "")
    {
        string found = Written is { } text ? Wording.Quote(text) : IsEmpty ? "empty" : IsList ? "a list" : "a section";
        return Refuse($"{Wording.Quote(Path)} must be {kind}, but is {found}.{advice}");
    }
}
