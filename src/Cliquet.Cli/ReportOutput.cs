using Cliquet.Reports;
using Cliquet.Reports.Html;
using Cliquet.Reports.Workbooks;

namespace Cliquet.Cli;

/// <summary>Where a command's report goes: to standard output as <c>--format</c> says, and to the file that <c>--output</c> names.</summary>
internal sealed class ReportOutput
{
    public static readonly string[] Formats = ["table", "json", "csv"];

    private static readonly Dictionary<string, Action<Report, Stream>> Writers = new()
    {
        [".json"] = JsonReport.Write,
        [".csv"] = CsvReport.Write,
        [".parquet"] = ParquetReport.Write,
        [".xlsx"] = ExcelReport.Write,
        [".html"] = HtmlReport.Write,
    };

    private readonly string format;
    private readonly OutputFile? file;
    private readonly Terminal terminal;

    public ReportOutput(string? format, OutputFile? file, Terminal terminal)
    {
        this.format = format?.ToLowerInvariant() ?? "table";
        this.file = file;
        this.terminal = terminal;
        if (!Formats.Contains(this.format))
        {
            throw new InputException(
                $"--format takes {Wording.List(Formats)}, but was given {Wording.Quote(this.format)}.{Wording.DidYouMean(this.format, Formats)}");
        }

        if (file is not null && !Writers.ContainsKey(file.Extension))
        {
            string found = file.Extension.Length > 0 ? $"not {Wording.Quote(file.Extension)}" : "but it has none";
            throw new InputException($"the extension of --output names its format, and must be {Wording.List(Writers.Keys)}, {found}.");
        }
    }

    /// <summary>The record for a report without a job, whose command then need not make one.</summary>
    public RunRecord? DefaultRecord { get; init; }

    /// <summary>Whether standard output is for a person.</summary>
    public bool IsTable => format == "table";

    /// <summary>Prints the report, then saves it, so that a full disk does not cost the run.</summary>
    /// <param name="report">It must not depend on <c>--format</c>, or a saved file could not be repeated.</param>
    /// <param name="forReader">What a terminal and a page show in its place, if it is laid out for programs.</param>
    public ExitCode Write(Report report, Report? forReader = null)
    {
        terminal.Interruption.ThrowIfCancellationRequested();
        if (report.Run is { Job: null } bare && DefaultRecord is { } record)
        {
            report = report with { Run = record with { Options = bare.Options, Simulation = bare.Simulation, Paths = bare.Paths } };
        }

        Report shown = forReader is null ? report : forReader with { Run = report.Run };
        if (IsTable)
        {
            int width = shown.Tables.Count + shown.ByStep.Count > 0 ? terminal.Width() : int.MaxValue;
            terminal.Print(output => TerminalReport.Write(shown, output, width));
        }
        else
        {
            Writers["." + format](report, terminal.Output);
        }

        // CSV has no room for notes.
        foreach (string note in format == "csv" ? report.Notes : [])
        {
            terminal.Error.WriteLine($"note: {Wording.Printable(note)}");
        }

        file?.Write(stream => Writers[file.Extension](file.Extension == ".html" ? shown : report, stream));
        return report.HasFailed ? ExitCode.Failed : ExitCode.Done;
    }
}
