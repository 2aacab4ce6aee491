using System.Globalization;

namespace Cliquet.Files.Jobs;

/// <summary>
/// A map of a job, being read. Call <see cref="Allow"/> first, so that a misspelt key is reported as such and not as a missing one.
/// Every value that is read, and every default that is taken, goes into <see cref="Record"/>.
/// </summary>
internal sealed class Section(JobReading reading, string path, MapSetting map, Place place)
{
    private readonly OrderedDictionary<string, Field> fields = Index(reading, path, map);

    public JobReading Reading => reading;

    /// <summary>The dotted path; empty for the job itself.</summary>
    public string Path => path;

    /// <summary>Where the section's own key stands.</summary>
    public Place Place => place;

    /// <summary>All keys, for a section whose keys are the user's own names.</summary>
    public IReadOnlyList<Field> Fields => fields.Values;

    private string Title => path.Length == 0 ? "the job" : Wording.Quote(path);

    /// <summary>The value of a key, or null if the job leaves it out.</summary>
    public Field? this[string key] => fields.GetValueOrDefault(key);

    /// <summary>Refuses any other key.</summary>
    public Section Allow(params string[] keys)
    {
        if (Fields.FirstOrDefault(field => !keys.Contains(field.Key)) is not { } unknown)
        {
            return this;
        }

        string advice = Wording.DidYouMean(unknown.Key, keys) is { Length: > 0 } meant ? meant
            : unknown.Key.Split('.') is [var head, _, ..] && keys.Contains(head) ? " In a file, write each part of a dotted key as a section of its own."
            : $" It takes {Wording.List(keys, "and")}.";
        throw new InputException($"{Title} has no key {Wording.Quote(unknown.Key)}.{advice}", unknown.KeyPlace);
    }

    /// <summary>The value of a key that must be there.</summary>
    /// <param name="key">The key.</param>
    /// <param name="example">A value that would do, for the message.</param>
    public Field Require(string key, string example) => this[key] ?? throw Refuse($"{Title} needs the key `{key}`, such as `{key}: {example}`.");

    /// <summary>The one key of several that must be there.</summary>
    public Field OneOf(params string[] keys) => Fields.Where(field => keys.Contains(field.Key)).ToArray() switch
    {
        [var one] => one,
        [var first, var second, ..] => throw new InputException($"{Title} takes either `{first.Key}` or `{second.Key}`, not both.", second.KeyPlace),
        _ => throw Refuse($"{Title} needs one of {Wording.List(keys)}."),
    };

    /// <summary>The value of a key, or a default as a job would spell it.</summary>
    public Field OrDefault(string key, string text) => this[key] ?? Add(key, new ScalarSetting(place, text, ""));

    public double Number(string key, double byDefault) => OrDefault(key, byDefault.ToString("R", CultureInfo.InvariantCulture)).Number();

    public bool Boolean(string key, bool byDefault) => OrDefault(key, byDefault ? "true" : "false").Boolean();

    /// <summary>The section under a key, which is empty if the job leaves it out.</summary>
    public Section Subsection(string key) => (this[key] ?? Add(key, new MapSetting(place, []))).Section();

    /// <summary>Runs a costly step once for as long as this section's settings stay the same. The step must not be the one to read them.</summary>
    /// <param name="others">What else the step depends on, compared by <c>Equals</c>.</param>
    /// <param name="step">Gives something immutable.</param>
    public T Once<T>(object? others, Func<T> step)
        where T : notnull => reading.Settings.Files.Fits.Get((map, others), step);

    public InputException Refuse(string cause) => new(cause, place);

    /// <summary>
    /// Runs a constructor that checks several of this section's values. A refusal points at the key that it names first, else at the
    /// section.
    /// </summary>
    public T Check<T>(Func<T> make)
    {
        try
        {
            return make();
        }
        catch (InputException refusal) when (refusal.Place is null)
        {
            throw new InputException(refusal.Cause, this[refusal.Cause.Split(' ')[0].Trim('`')]?.Place ?? place);
        }
    }

    /// <summary>Refuses a key, here or below, that is allowed but that no reader used: it would silently have no effect.</summary>
    public void RefuseUnused()
    {
        foreach (Field field in Fields)
        {
            field.RefuseUnused();
        }
    }

    /// <summary>The settings in effect, as dictionaries, numbers, Booleans and strings. Written as JSON, they are a valid job.</summary>
    public OrderedDictionary<string, object> Record()
    {
        var record = new OrderedDictionary<string, object>();
        foreach (Field field in Fields)
        {
            if (field.Record() is { } value)
            {
                record[field.Key] = value;
            }
        }

        return record;
    }

    private Field Add(string key, Setting value) => fields[key] = new Field(reading, path, new SettingEntry(key, place, value));

    private static OrderedDictionary<string, Field> Index(JobReading reading, string path, MapSetting map)
    {
        var fields = new OrderedDictionary<string, Field>();
        foreach (SettingEntry entry in map.Entries)
        {
            fields[entry.Key] = new Field(reading, path, entry);
        }

        return fields;
    }
}
