namespace Cliquet.Files.Jobs;

/// <summary>One pass over a job's settings, which notes each setting and file as it is used.</summary>
internal sealed class JobReading
{
    private readonly OrderedDictionary<string, InputFile> inputs = [];
    private readonly List<string> notes = [];

    public JobReading(JobSettings settings)
    {
        Settings = settings;
        if (settings.Source is { } source)
        {
            inputs[Path.GetFileName(source.Name)] = source;
        }

        Root = new Section(this, "", settings.Root, settings.Root.Place);
    }

    public Section Root { get; }

    /// <summary>What is being read. Change a key in it and open that for another pass.</summary>
    public JobSettings Settings { get; }

    /// <summary>The files used, by their paths as <see cref="Section.Record"/> gives them.</summary>
    public IReadOnlyDictionary<string, InputFile> Inputs => inputs;

    /// <summary>What the user should know about how the input was understood.</summary>
    public IReadOnlyList<string> Notes => notes;

    public void Note(string note) => notes.Add(note);

    /// <summary>Records the files of another pass that is part of this run.</summary>
    public void AddInputsOf(JobReading other)
    {
        foreach ((string path, InputFile file) in other.inputs)
        {
            inputs[path] = file;
        }
    }

    /// <summary>
    /// Runs a valuation of this job. Some faults show only then, such as a curve that is too short, and the engine knows no place
    /// for them. They get that of the market's key which they speak of, or else the job's.
    /// </summary>
    public T Check<T>(Func<T> valuation)
    {
        try
        {
            return valuation();
        }
        catch (InputException refusal) when (refusal.Place is null)
        {
            string? key = Array.Find(["scenarios", "correlations", "curve"], name => refusal.Cause.Contains(name.TrimEnd('s'), StringComparison.Ordinal));
            throw new InputException(refusal.Cause, (key is null ? null : Root["market"]?.Section()[key]?.Place) ?? Root.Place);
        }
    }

    /// <summary>Reads a file. Its recorded path is relative to the job, so that the record is the same from any current folder.</summary>
    public InputFile Read(string path, string folder, long largest, out string recordedPath)
    {
        InputFile file = Settings.Files.Read(path, largest, folder);
        string fullPath = Settings.Files.Locate(path, folder);
        recordedPath = (Path.IsPathRooted(path) ? fullPath : Path.GetRelativePath(Settings.Folder, fullPath)).Replace('\\', '/');
        inputs[recordedPath] = file;
        return file;
    }
}
