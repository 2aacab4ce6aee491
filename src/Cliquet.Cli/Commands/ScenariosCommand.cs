using System.CommandLine;
using Cliquet.Analysis;
using Cliquet.Files.Jobs;
using Cliquet.Files.Scenarios;
using Cliquet.Files.Tabular;
using Cliquet.Language;
using Cliquet.Markets;
using Cliquet.Reports;
using Cliquet.Reports.Charts;
using Cliquet.Reports.Html;
using Cliquet.Reports.Workbooks;
using Cliquet.Simulation;
using Cliquet.Valuation;

namespace Cliquet.Cli.Commands;

internal sealed class ScenariosCommand : CliquetCommand
{
    private const string Years = "--years";
    private const string StepsPerYear = "--steps-per-year";
    private const string Maturities = "--maturities";

    private readonly Argument<string> path = new("JOB") { Description = "The job file. It needs no product." };

    public ScenariosCommand()
        : base(
            "scenarios",
            "Generate or import a job's scenarios, test them against market prices, and write them out.",
            "cliquet scenarios job.yaml",
            "cliquet scenarios job.yaml --years 50 --maturities 1,10,20 --set simulation.paths=4096 --output set.parquet",
            "cliquet scenarios job.yaml --set market.scenarios.file=vendor.csv")
    {
        Add(path);
        Add(new Option<string>(Years) { HelpName = "N", Description = "The horizon. By default the product's term, or 30." });
        Add(new Option<string>(StepsPerYear) { HelpName = "N", Description = "By default the product's, or 1." });
        Add(new Option<string>(Maturities) { HelpName = "1,5,10|none", Description = "Of the zero rates. By default the product's, or 1, 5 and 10." });
        Add(CommonOptions.All);
        Options.Single(option => option.Name == "--output").Description =
            "Write the scenarios to a .csv or .parquet file, or the tests to .json, .xlsx or .html.";
    }

    public override ExitCode Execute(Invocation invocation)
    {
        CancellationToken interruption = invocation.Terminal.Interruption;
        JobReading reading = invocation.OpenJob(invocation.Parsed.GetRequiredValue(path));
        ValuationJob? job = reading.Root["product"] is null ? null : JobReader.Read(reading);
        Market market = job?.Market ?? JobReader.ReadMarket(reading);
        var output = new ReportOutput(invocation.Text("--format"), null, invocation.Terminal);
        OutputFile? file = invocation.Text("--output") is { } name ? invocation.OpenFile(name) : null;
        if (file is { Extension: not (".csv" or ".parquet" or ".json" or ".xlsx" or ".html") })
        {
            throw new InputException("--output takes a `.csv` or `.parquet` file for the scenarios, or `.json`, `.xlsx` or `.html` for their tests.");
        }

        (ScenarioSet set, RunRecord run) = market.Scenarios is { } imported
            ? (Imported(invocation, imported), invocation.Record(reading))
            : Generate(invocation, reading, job, market);
        ScenarioVerdict verdict = ScenarioValidation.Test(set, market, interruption);

        Report Signed(Report report) => report with { Notes = [.. reading.Notes, .. report.Notes], Run = run };
        Report full = Signed(ScenarioReport.Full(set, verdict));
        ExitCode code = output.Write(output.IsTable ? Signed(ScenarioReport.Summary(set, verdict)) with { Run = new RunRecord() } : full);
        file?.Write(file.Extension switch
        {
            ".csv" => stream => ScenarioWriter.WriteCsv(set, stream, interruption),
            ".parquet" => stream => ParquetScenarios.Write(set, stream, interruption),
            ".html" => stream => HtmlReport.Write(ScenarioCharts.AddTo(Signed(ScenarioReport.Summary(set, verdict)), set, verdict), stream),
            ".xlsx" => stream => ExcelReport.Write(full, stream),
            _ => stream => JsonReport.Write(full, stream),
        });
        return code;
    }

    private static ScenarioSet Imported(Invocation invocation, ScenarioSet set) =>
        Array.Find([Years, StepsPerYear, Maturities], option => invocation.Text(option) is not null) is { } given
            ? throw new InputException($"{given} shapes a generated set, but this job imports one with `market.scenarios`.")
            : set;

    private static (ScenarioSet Set, RunRecord Run) Generate(Invocation invocation, JobReading reading, ValuationJob? job, Market market)
    {
        static double Positive(string text, string option) =>
            NumberText.TryParse(text, out double number) && number is > 0 and <= LanguageLimits.TermInYears
            ? number
            : throw new InputException($"{option} takes years above 0 and up to {LanguageLimits.TermInYears}, but was given {Wording.Quote(text)}.");

        SimulationSettings settings = job?.Simulation ?? SimulationSection.Read(reading.Root.Subsection("simulation"));
        ScenarioPlan usual = job is null ? ScenarioPlan.Default : ScenarioPlan.For(job);
        var plan = new ScenarioPlan(
            invocation.Text(Years) is { } years ? Positive(years, Years) : usual.Years,
            invocation.WholeNumber(StepsPerYear, 1, LanguageLimits.StepsPerYear) ?? usual.StepsPerYear,
            invocation.Text(Maturities) switch
            {
                null => usual.Maturities,
                "none" => [],
                var list => [.. list.Split(',').Select(maturity => Positive(maturity, Maturities)).Distinct().Order()],
            });

        ScenarioSet set = invocation.Run(reading, valuer => plan.Generate(valuer, market, settings, reading.Note, invocation.Terminal.Interruption));
        return (set, invocation.Record(reading) with
        {
            Options = new Dictionary<string, object>
            {
                ["years"] = plan.Years,
                ["steps_per_year"] = plan.StepsPerYear,
                ["maturities"] = set.ZeroRates.Keys.Cast<object>().ToArray(),
            },
            Simulation = settings,
            Paths = set.Count,
        });
    }
}
