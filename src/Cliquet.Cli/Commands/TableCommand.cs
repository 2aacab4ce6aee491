using System.CommandLine;
using Cliquet.Files.Jobs;
using Cliquet.Files.Tables;
using Cliquet.Reports;

namespace Cliquet.Cli.Commands;

internal sealed class TableCommand : CliquetCommand
{
    private const string DefaultName = "mortality";

    private static readonly (string Key, string Takes, string Description)[] FileKeys =
    [
        ("sheet", "NAME", "The sheet of a workbook, or the number of a table in an SOA file."),
        ("column", "HEADING", "The column of rates, by its heading or else its letter."),
        ("kind", "rates|survivors", "What the column holds."),
        ("unit", "UNIT", "percent, per-mille, bp or decimal."),
        ("select", "entry-age|attained-age", "Read the columns as policy years, and the rows as these ages."),
    ];

    private readonly Argument<string> path = new("JOB") { Description = "A job, or a table's own file: CSV, Excel or XTbML." };

    public TableCommand()
        : base(
            "table",
            "Show the rates that a job's tables, or one file, give to a product.",
            "cliquet table job.yaml",
            "cliquet table rates.xlsx --sheet Annuitants --column female",
            "cliquet table job.yaml --name mortality --output rates.csv")
    {
        Add(path);
        Add(new Option<string>("--name") { HelpName = "TABLE", Description = $"Only this table. A file is read as `{DefaultName}` by default." });
        foreach ((string key, string takes, string description) in FileKeys)
        {
            Add(new Option<string>("--" + key) { HelpName = takes, Description = description });
        }

        Add(CommonOptions.Set | CommonOptions.Report);
    }

    public override ExitCode Execute(Invocation invocation)
    {
        string file = invocation.Parsed.GetRequiredValue(path);
        string? name = invocation.Text("--name");
        bool isJob = Path.GetExtension(file).ToLowerInvariant() is ".yaml" or ".yml" or ".json";
        string section = $"tables.{name ?? DefaultName}";
        JobSettings settings = isJob
            ? JobSettings.Load(invocation.Files, file)
            : JobSettings.Empty(invocation.Files).With($"{section}.file", file, new Place("cliquet table"));
        foreach ((string key, _, _) in FileKeys)
        {
            settings = invocation.Text("--" + key) is { } value ? settings.With($"{section}.{key}", value, new Place("--" + key)) : settings;
        }

        JobReading reading = invocation.Open(settings);
        Field[] all = [.. reading.Root.Require("tables", "{ mortality: { file: rates.csv, column: male } }").Section().Fields];
        Field[] chosen = [.. all.Where(table => name is null || table.Key == name)];
        if (chosen.Length == 0)
        {
            throw new InputException(all.Length == 0
                ? "the job has no tables."
                : $"the job has no table {Wording.Quote(name!)}, only {Wording.List(all.Select(table => table.Key), "and")}.");
        }

        ReportTable[] tables = [.. chosen.Select(table => Show(table, isJob))];
        ReportOutput output = invocation.OpenOutput();
        bool isCsv = "csv".Equals(invocation.Text("--format"), StringComparison.OrdinalIgnoreCase) || invocation.Writes(".csv");
        return isCsv && tables.Length > 1
            ? throw new InputException($"CSV holds one table. Choose with --name: {Wording.List(tables.Select(table => table.Name))}.")
            : output.Write(new Report("Yearly rates") { Tables = tables, Notes = reading.Notes, Run = invocation.Record(reading) });
    }

    // A scale is no table for a product, but can be looked at by itself.
    private static ReportTable Show(Field table, bool isJob)
    {
        TableContent content = TablesSection.ReadContent(table);
        if (isJob || !content.IsImprovement)
        {
            return RateTableReport.Of(table.Key, content.Source, TablesSection.Complete(table, content));
        }

        table.RefuseUnused();
        return RateTableReport.Of(content.Source, content.AsScale);
    }
}
