using System.Globalization;
using Cliquet.Files.Tabular;

namespace Cliquet.Files.Jobs;

/// <summary>A job as written. Changing a key gives a new one that shares the rest, and the files already parsed.</summary>
/// <param name="Files">Where the job's files come from.</param>
/// <param name="Folder">What the job's own paths are relative to.</param>
/// <param name="Root">The settings.</param>
internal sealed record JobSettings(InputFiles Files, string Folder, MapSetting Root)
{
    /// <summary>The job file, if there is one.</summary>
    public InputFile? Source { get; private init; }

    /// <summary>A job without settings, for a command that is given a data file in place of a job.</summary>
    public static JobSettings Empty(InputFiles files) => new(files, files.CurrentFolder, new MapSetting(new Place("the command line"), []));

    /// <summary>The job of the stored run that is being repeated, if one is.</summary>
    public static JobSettings? Recorded(InputFiles files) => files.RecordedJob is { } root ? new(files, files.CurrentFolder, root) : null;

    public static JobSettings Load(InputFiles files, string path)
    {
        if (Recorded(files) is { } recorded)
        {
            return recorded;
        }

        if (Path.GetExtension(path).ToLowerInvariant() is ".cliquet" or ".csv" or ".xlsx" or ".xls" or ".xml" or ".parquet")
        {
            string advice = path.EndsWith(".cliquet", StringComparison.OrdinalIgnoreCase) ? $"`cliquet init {Wording.Printable(path)}`" : "`cliquet init`";
            throw new InputException(
                $"{Wording.Quote(path)} is not a job. A job is a YAML file that names the product and the market; {advice} writes one.");
        }

        InputFile file = files.Read(path, InputFiles.LargestText);
        string folder = Path.GetDirectoryName(files.Locate(path))!;
        Setting root = file.Parsed("job", _ => YamlReader.ReadFile(TextDecoding.Decode(file.Name, file.Bytes), file.Name, folder));
        return root is MapSetting map
            ? new JobSettings(files, folder, map with { Place = new Place(file.Name) }) { Source = file }
            : throw new InputException(
                "a job consists of keys and values, such as `product: german-smoothed`. `cliquet init` writes one to start from.", root.Place);
    }

    /// <summary>What stands after the <c>=</c> of a setting on the command line. Its paths are relative to <paramref name="folder"/>.</summary>
    public static Setting ValueOf(string text, Place place, string folder) => text is ['{' or '[' or '"' or '\'', ..]
        ? YamlReader.ReadValue(text, place, folder)
        : new ScalarSetting(place, text is "null" or "~" ? null : text, folder);

    /// <summary>Applies <c>--set KEY=VALUE</c>. The value may be a YAML map or list in brackets; <c>null</c> removes the key.</summary>
    public JobSettings With(string assignment, string option = "--set")
    {
        if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } key, { Length: > 0 } text])
        {
            throw new InputException($"{option} takes KEY=VALUE, such as `parameters.term=20`, but was given {Wording.Quote(assignment)}.");
        }

        return With(key, ValueOf(text, new Place($"{option} {Wording.Printable(key)}"), Files.CurrentFolder));
    }

    /// <summary>Applies several <c>--set</c>, in order.</summary>
    public JobSettings With(IEnumerable<string> assignments) => assignments.Aggregate(this, (job, assignment) => job.With(assignment));

    /// <summary>Sets a key to a word, or to a path that is relative to the current folder.</summary>
    public JobSettings With(string key, string text, Place place) => With(key, new ScalarSetting(place, text, Files.CurrentFolder));

    /// <summary>Sets a key to a number, exactly.</summary>
    public JobSettings With(string key, double number, Place place) => With(key, number.ToString("R", CultureInfo.InvariantCulture), place);

    /// <summary>Sets a key to a value that stands elsewhere in a job.</summary>
    public JobSettings With(string key, Setting value) => this with { Root = Overrides.Apply(Root, key, value) };
}
