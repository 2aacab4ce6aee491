using Cliquet.Files;
using Cliquet.Products;

namespace Cliquet.Cli.Reruns;

/// <summary>Finds a stored run's inputs, and compares each with its recorded hash.</summary>
internal sealed class InputCheck
{
    private const int DeepestSearch = 2;
    private const int MostFoldersSearched = 1000;

    private readonly StoredRun stored;

    /// <param name="stored">The run.</param>
    /// <param name="currentFolder">Where the command was typed.</param>
    /// <param name="chosenFolder">Where the user says that the job was.</param>
    public InputCheck(StoredRun stored, string currentFolder, string? chosenFolder)
    {
        this.stored = stored;
        string folder = chosenFolder ?? FindFolder(currentFolder);
        Files = new InputFiles(folder) { RecordedJob = stored.Job(folder) };
        Inputs =
        [
            .. stored.Inputs.Select(input => new CheckedInput(input.Path, StateOf(Files, input)) { IsJob = input.Path == stored.JobFile }),
            .. stored.BuiltInProducts.Select(product => new CheckedInput(
                $"{product.Name} (built in)",
                !Product.BuiltInNames.Contains(product.Name) ? InputState.Missing
                : Recorder.HashOf(Files.BuiltInProduct(product.Name)) == product.Sha256 ? InputState.Same : InputState.Changed)),
        ];
    }

    /// <summary>The files as they were checked, so that the repeat uses these very bytes. Its current folder is the job's.</summary>
    public InputFiles Files { get; }

    public IReadOnlyList<CheckedInput> Inputs { get; }

    /// <summary>The inputs in this state that the run needs. It does not need the job file, whose settings are in the record.</summary>
    public string[] Needed(InputState state) => [.. Inputs.Where(input => input.State == state && !input.IsJob).Select(input => input.Name)];

    private static InputState StateOf(InputFiles files, (string Path, string Sha256) input)
    {
        try
        {
            return files.Read(input.Path, Array.MaxLength).Sha256 == input.Sha256 ? InputState.Same : InputState.Changed;
        }
        catch (InputException)
        {
            return File.Exists(Path.Combine(files.CurrentFolder, input.Path)) ? InputState.Changed : InputState.Missing;
        }
    }

    private static IEnumerable<string> FoldersBelow(string folder) => Directory
        .EnumerateDirectories(folder, "*", new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = DeepestSearch - 1 })
        .Take(MostFoldersSearched)
        .Order(StringComparer.Ordinal);

    // Output that was redirected does not say where its job was. A folder further off counts only if all its hashes match.
    private string FindFolder(string currentFolder)
    {
        (string Path, string Sha256)[] relative = [.. stored.Inputs.Where(input => !Path.IsPathRooted(input.Path))];
        (string Path, string Sha256)[] sought = relative.Length > 1 ? [.. relative.Where(input => input.Path != stored.JobFile)] : relative;
        string[] likely = [Path.GetFullPath(stored.JobFolder ?? ".", stored.Folder), stored.Folder, currentFolder];
        bool Has(string folder, string path) => File.Exists(Path.Combine(folder, path));

        return sought.Length == 0 ? likely[0]
            : Array.Find(likely, folder => Array.Exists(sought, input => Has(folder, input.Path)))
            ?? likely[1..].Distinct().SelectMany(FoldersBelow).Prepend(Path.GetFullPath("..", stored.Folder))
                .FirstOrDefault(folder =>
                    Array.TrueForAll(sought, input => Has(folder, input.Path) && StateOf(new InputFiles(folder), input) == InputState.Same))
            ?? likely[0];
    }
}

internal sealed record CheckedInput(string Name, InputState State)
{
    public bool IsJob { get; init; }
}

internal enum InputState
{
    Same,
    Changed,
    Missing,
}
