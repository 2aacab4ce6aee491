using System.CommandLine;
using System.Globalization;
using Cliquet.Cli.Reruns;
using Cliquet.Cli.Sharing;
using Cliquet.Files;
using Cliquet.Files.Jobs;
using Cliquet.Reports;
using Cliquet.Reports.Charts;
using Cliquet.Valuation;

namespace Cliquet.Cli;

/// <summary>One run of one command: its options, its files and its terminal.</summary>
internal sealed class Invocation(CliquetCommand command, ParseResult parsed, Terminal terminal, InputFiles files)
{
    private const int MostThreads = 1024;

    private readonly Recorder recorder = new(parsed.CommandResult, files);

    public ParseResult Parsed => parsed;

    public Terminal Terminal => terminal;

    public InputFiles Files => files;

    /// <summary>Whether the command comes from a stored run or another machine, and so may write no file.</summary>
    public bool IsRepeat { get; init; }

    /// <summary>The stored run that <c>rerun</c> is repeating, if any.</summary>
    public StoredRun? Repeated { get; init; }

    /// <summary>If set, <see cref="ComputeAndReport"/> gives the job to it and does nothing else.</summary>
    public Action<SharedJob>? TakeOver { get; init; }

    public int Threads => (int)(WholeNumber("--threads", 1, MostThreads) ?? Environment.ProcessorCount);

    /// <summary>What passes <see cref="Threads"/> on to a command that this one runs.</summary>
    public string[] ThreadsArguments => ["--threads", Threads.ToString(CultureInfo.InvariantCulture)];

    public bool WritesPage => Writes(".html");

    /// <summary>Whether <c>--output</c> names a file with this extension.</summary>
    public bool Writes(string extension) => Text("--output")?.EndsWith(extension, StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>The text of an option, or null if it was not given.</summary>
    public string? Text(string option) => command.Takes(option) ? parsed.GetValue<string>(option) : null;

    /// <summary>An <c>Option&lt;string&gt;</c> as a whole number, or null if it was not given.</summary>
    public long? WholeNumber(string option, long lowest, long highest) => Text(option) switch
    {
        null => null,
        var text when long.TryParse(text, CultureInfo.InvariantCulture, out long number) && number >= lowest && number <= highest => number,
        var text => throw new InputException(
            $"{option} takes a whole number from {Wording.Count(lowest)} to {Wording.Count(highest)}, but was given {Wording.Quote(text)}."),
    };

    /// <summary>Loads a job and applies <c>--set</c>.</summary>
    public JobReading OpenJob(string path) => Open(JobSettings.Load(Files, path));

    /// <summary>Applies <c>--set</c> to settings that the command has put together.</summary>
    public JobReading Open(JobSettings settings)
    {
        const string Skip = "--skip-invalid";
        settings = JobSettings.Recorded(files) ?? settings.With(parsed.GetValue<string[]>("--set") ?? []);
        if (command.Takes(Skip) && parsed.GetValue<bool>(Skip))
        {
            settings = settings.Root.Find("portfolio") is null
                ? throw new InputException($"{Skip} leaves out rows of a portfolio, but the job has no `portfolio`.")
                : settings.With("portfolio.skip_invalid", "true", new Place(Skip));
        }

        return JobReader.Open(settings);
    }

    /// <summary>Checks <c>--format</c> and <c>--output</c>. Call it once the inputs are read, and before any long work.</summary>
    public ReportOutput OpenOutput() =>
        new(Text("--format"), Text("--output") is { } path ? OpenFile(path) : null, terminal) { DefaultRecord = Record(null) };

    /// <summary>Checks that a file can be written, and is none of the inputs read so far.</summary>
    public OutputFile OpenFile(string path)
    {
        if (IsRepeat)
        {
            throw new InputException($"the stored run names the output {Wording.Quote(path)}, but a repeat writes no file.");
        }

        recorder.NoteOutput(path);
        var file = new OutputFile(path, terminal.CurrentFolder);
        file.RefuseAmong(Files.Paths);
        return file;
    }

    /// <summary>Shows a long run's progress until it is disposed.</summary>
    public ProgressDisplay ShowProgress() => new(terminal, TimeProvider.System);

    /// <summary>Runs the engine on the threads asked for, and shows its progress.</summary>
    public T Run<T>(JobReading reading, Func<Valuer, T> work)
    {
        using ProgressDisplay progress = ShowProgress();
        var valuer = new Valuer { Threads = Threads, Progress = progress };
        return reading.Check(() => work(valuer));
    }

    /// <summary>Does a command's work, here or where <see cref="SharingOptions"/> say, and writes its report.</summary>
    /// <param name="work">If the work is shared out, this is run several times, and its results may be pending until the last.</param>
    /// <param name="report">Is given the last results.</param>
    public ExitCode ComputeAndReport<T>(Func<Valuer, T> work, Func<T, Report> report)
    {
        if (TakeOver is not null || Array.Exists(SharingOptions.Names, name => Text(name) is not null))
        {
            return SharedRun.Execute(this, work, report);
        }

        ReportOutput output = OpenOutput();
        T result;
        using (ProgressDisplay progress = ShowProgress())
        {
            result = work(new Valuer { Threads = Threads, Progress = progress });
        }

        return output.Write(report(result));
    }

    /// <summary>Works out charts, but only if <c>--output</c> names a page, which alone can show them.</summary>
    public IReadOnlyList<ChartGroup> Charts(Func<Valuer, IReadOnlyList<ChartGroup>> draw) => WritesPage ? draw(new Valuer { Threads = Threads }) : [];

    /// <summary>A <c>--shock</c> as the record has it. Call it once the shock's files are read.</summary>
    public string RecordedShock(string shock, JobReading reading) => recorder.ShockFromJob(shock, reading.Settings.Folder);

    /// <summary>The record of this run, with the settings and files that have been read.</summary>
    public RunRecord Record(JobReading? reading) => recorder.Record(reading, Text("--output"));
}
