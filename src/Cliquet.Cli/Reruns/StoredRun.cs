using System.Text.Json;
using Cliquet.Files;
using Cliquet.Files.Jobs;
using Cliquet.Files.Tabular;
using Cliquet.Reports;

namespace Cliquet.Cli.Reruns;

/// <summary>A JSON result file, read back.</summary>
internal sealed class StoredRun
{
    private const long Largest = 1000 * InputFiles.Megabyte;
    private const string HowToWrite = "`rerun` takes a file that `--output results.json` or `--format json` wrote.";

    private readonly Place place;
    private readonly JsonElement? job;

    public StoredRun(InputFiles files, string path)
    {
        InputFile file = files.Read(path, Largest);
        place = new Place(file.Name);
        Folder = Path.GetDirectoryName(files.Locate(path))!;
        Root = Parse(file);
        JsonElement format = Field(Root, "format_version", JsonValueKind.Number) ?? throw Damaged("it has no `format_version`");
        if (format.GetRawText() != $"{JsonReport.FormatVersion}")
        {
            throw !format.TryGetInt64(out long version) || version < JsonReport.FormatVersion
                ? Damaged($"there is no format version {Wording.Quote(format.GetRawText())}")
                : new InputException(
                    $"this has format version {version}, and Cliquet {RunRecord.Version} reads {JsonReport.FormatVersion}. Repeat it with a newer Cliquet.",
                    place);
        }

        JsonElement run = Field(Root, "run", JsonValueKind.Object) ?? throw Damaged("it has no `run`");
        Command = Text(run, "command") ?? throw Damaged("it has no `run.command`");
        (Version, JobFile, JobFolder) = (Text(run, "version"), Text(run, "job_file"), Text(run, "job_folder"));
        Arguments = [.. (Field(run, "arguments", JsonValueKind.Array) ?? throw Damaged("it has no `run.arguments`")).EnumerateArray()
            .Select(item => Plain("arguments", item))];
        Inputs = Hashes(run, "inputs") ?? throw Damaged("it has no `run.inputs`");
        BuiltInProducts = Hashes(run, "built_in_products") ?? [];
        job = Field(run, "job_as_written", JsonValueKind.Object)
            ?? (Field(run, "job", JsonValueKind.Object) is null ? null : throw Damaged("it has no `run.job_as_written`"));
    }

    /// <summary>The whole file.</summary>
    public JsonElement Root { get; }

    public Place Place => place;

    /// <summary>Where the file is now.</summary>
    public string Folder { get; }

    public string Command { get; }

    public string? Version { get; }

    public string? JobFile { get; }

    public string? JobFolder { get; }

    public IReadOnlyList<string> Arguments { get; }

    public IReadOnlyList<(string Path, string Sha256)> Inputs { get; }

    public IReadOnlyList<(string Name, string Sha256)> BuiltInProducts { get; }

    /// <summary>The recorded job, with its paths relative to this folder; null for a command without one.</summary>
    public MapSetting? Job(string folder) => job is { } settings ? (MapSetting)Setting(settings, new Place($"{place}, run.job_as_written"), folder) : null;

    /// <summary>A number among <c>run.options</c>; null if it is not there.</summary>
    public double? NumberOption(string name) =>
        Field(Root.GetProperty("run"), "options", JsonValueKind.Object) is { } options ? Field(options, name, JsonValueKind.Number)?.GetDouble() : null;

    public InputException Damaged(string cause) => new($"this is not a result file, or is damaged: {cause}. {HowToWrite}", place);

    private static Setting Setting(JsonElement value, Place at, string folder) => value.ValueKind switch
    {
        JsonValueKind.Object =>
            new MapSetting(at, [.. value.EnumerateObject().Select(entry => new SettingEntry(entry.Name, at, Setting(entry.Value, at, folder)))]),
        JsonValueKind.Array => new ListSetting(at, [.. value.EnumerateArray().Select(item => Setting(item, at, folder))]),
        JsonValueKind.Null => new ScalarSetting(at, null, folder),
        _ => new ScalarSetting(at, value.ValueKind == JsonValueKind.String ? value.GetString() : value.GetRawText(), folder),
    };

    // PowerShell saves redirected output as UTF-16.
    private JsonElement Parse(InputFile file)
    {
        if (file.Extension is ".xlsx" or ".parquet" or ".csv" or ".html" or ".yaml" or ".yml")
        {
            throw new InputException($"a `{file.Extension}` file cannot be repeated. {HowToWrite}", place);
        }

        try
        {
            var options = new JsonDocumentOptions { AllowDuplicateProperties = false };
            return file.Bytes is [(byte)'{', not 0, ..] && System.Text.Unicode.Utf8.IsValid(file.Bytes)
                ? JsonDocument.Parse(file.Bytes, options).RootElement
                : JsonDocument.Parse(TextDecoding.Decode(file.Name, file.Bytes), options).RootElement;
        }
        catch (JsonException fault)
        {
            throw Damaged(fault.LineNumber is { } line ? $"its JSON breaks off at line {line + 1}" : "its JSON repeats a key");
        }
    }

    private JsonElement? Field(JsonElement parent, string name, JsonValueKind kind) =>
        parent.ValueKind != JsonValueKind.Object || !parent.TryGetProperty(name, out JsonElement value) ? null
        : value.ValueKind == kind ? value
        : throw Unexpected(name, value);

    private string? Text(JsonElement parent, string name) => Field(parent, name, JsonValueKind.String) is { } value ? Plain(name, value) : null;

    private string Plain(string name, JsonElement value) =>
        value.ValueKind == JsonValueKind.String && value.GetString() is { } text && !text.Contains('\0', StringComparison.Ordinal)
            ? text
            : throw Unexpected(name, value);

    private (string, string)[]? Hashes(JsonElement run, string name) =>
        Field(run, name, JsonValueKind.Object)?.EnumerateObject().Select(entry => (entry.Name, Plain(name, entry.Value))).ToArray();

    private InputException Unexpected(string name, JsonElement value) => Damaged($"`{name}` holds {Wording.Quote(value.GetRawText())}");
}
