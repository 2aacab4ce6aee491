using System.CommandLine.Parsing;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Cliquet.Cli.Sharing;
using Cliquet.Files;
using Cliquet.Files.Jobs;
using Cliquet.Products;
using Cliquet.Reports;

namespace Cliquet.Cli.Reruns;

/// <summary>Records a run from its command line and the files that it read, so that any command can be repeated with no code of its own.</summary>
internal sealed class Recorder(CommandResult typed, InputFiles files)
{
    /// <summary>The options that bear on no number, and <c>--set</c>, which the recorded job has taken in.</summary>
    public static readonly string[] UnrecordedOptions = ["--set", "--format", "--output", "--threads", .. SharingOptions.Names];

    private readonly List<string> outputs = [];

    public static string HashOf(Product product) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(product.Text)));

    /// <summary>Keeps the option that names this file out of the record, since a repeat writes nothing.</summary>
    public void NoteOutput(string path) => outputs.Add(path);

    /// <param name="reading">Null for a command that has no job.</param>
    /// <param name="output">The value of <c>--output</c>.</param>
    public RunRecord Record(JobReading? reading, string? output)
    {
        string folder = reading?.Settings.Folder ?? files.CurrentFolder;
        return new RunRecord
        {
            Command = typed.Command.Name,
            Arguments = Arguments(folder),
            Job = reading?.Root.Record(),
            Product = reading?.Root["product"] is { } named && named.Record() is not null ? ProductSection.Read(named, files) : null,
            JobAsWritten = reading is null ? null : () => AsWritten(reading.Settings.Root, folder),
            JobFile = reading?.Settings.Source is { } source ? Path.GetFileName(source.Name) : null,
            JobFolder = output is not null && Relative(Path.GetDirectoryName(files.Locate(output))!, folder) is not "." and var elsewhere ? elsewhere : null,
            Inputs = Inputs(reading, folder),
            BuiltInProducts = files.BuiltInProducts.Select(product => KeyValuePair.Create(product.Name, HashOf(product))),
        };
    }

    /// <summary>A <c>--shock</c> as it was typed, unless its value names a file that has another path from the job's folder.</summary>
    public string ShockFromJob(string assignment, string folder)
    {
        string[] sides = assignment.Split('=', 2);
        Setting value = JobSettings.ValueOf(sides[^1].Trim(), new Place("--shock"), files.CurrentFolder);
        JsonNode? fromJob = AsWritten(value, folder);
        return JsonNode.DeepEquals(fromJob, AsWritten(value, files.CurrentFolder))
            ? assignment
            : $"{sides[0]}={(fromJob is JsonValue path ? path.GetValue<string>() : fromJob!.ToJsonString())}";
    }

    private static string Relative(string folder, string path) => Path.GetRelativePath(folder, path).Replace('\\', '/');

    // A file is named from the job's folder, so that the record is the same from any current folder.
    private string FromJob(string text, string writtenIn, string folder) =>
        !string.IsNullOrWhiteSpace(text) && !text.Contains('\0', StringComparison.Ordinal) && files.Locate(text, writtenIn) is var path
            && files.Paths.Contains(path)
            ? Relative(folder, path)
            : text;

    // The settings in effect would not do: a shock or a sweep changes the job as written, in which a default can mean something else.
    private JsonNode? AsWritten(Setting setting, string folder) => setting switch
    {
        MapSetting map => new JsonObject(map.Entries.Select(entry => KeyValuePair.Create(entry.Key, AsWritten(entry.Value, folder)))),
        ListSetting list => new JsonArray([.. list.Items.Select(item => AsWritten(item, folder))]),
        ScalarSetting { Text: { } text } value => value.Folder == folder || Path.IsPathRooted(text) ? text : FromJob(text, value.Folder, folder),
        _ => null,
    };

    private IEnumerable<string> Arguments(string folder)
    {
        IEnumerable<OptionResult> options = typed.Children.OfType<OptionResult>()
            .Where(given => !given.Implicit && !UnrecordedOptions.Contains(given.Option.Name) && !given.Tokens.Any(token => outputs.Contains(token.Value)));
        string Spelt(OptionResult given, Token token) => given.Option.Name == "--shock" ? ShockFromJob(token.Value, folder) : token.Value;
        IEnumerable<string> Words(OptionResult given) =>
            given.Tokens.Count == 0 ? [given.Option.Name] : given.Tokens.SelectMany(token => new[] { given.Option.Name, Spelt(given, token) });

        return typed.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens)
            .Select(token => FromJob(token.Value, files.CurrentFolder, folder))
            .Concat(options.SelectMany(Words));
    }

    private IEnumerable<KeyValuePair<string, string>> Inputs(JobReading? reading, string folder)
    {
        IReadOnlyDictionary<string, InputFile> ofJob = reading?.Inputs ?? new Dictionary<string, InputFile>();
        IEnumerable<KeyValuePair<string, InputFile>> others = files.Paths.Order(StringComparer.Ordinal)
            .Select(path => KeyValuePair.Create(Relative(folder, path), files.Read(path, long.MaxValue)))
            .Where(other => !ofJob.Values.Contains(other.Value));
        foreach ((string path, InputFile file) in ofJob.Concat(others))
        {
            yield return KeyValuePair.Create(path, file.Sha256);
        }
    }
}
