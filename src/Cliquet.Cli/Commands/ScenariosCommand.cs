using System.CommandLine;
using Cliquet.Analysis;
using Cliquet.Files.Jobs;
using Cliquet.Files.Scenarios;
using Cliquet.Markets;
using Cliquet.Reports;

namespace Cliquet.Cli.Commands;

internal sealed class ScenariosCommand : CliquetCommand
{
    private readonly Argument<string> path = new("JOB") { Description = "The job file. It needs no product." };

    public ScenariosCommand()
        : base(
            "scenarios",
            "Test a job's scenarios for consistency with market prices, and write them out.",
            "cliquet scenarios job.yaml",
            "cliquet scenarios job.yaml --set market.scenarios.file=vendor.csv --output set.parquet")
    {
        Add(path);
        Add(CommonOptions.All);
        Options.Single(option => option.Name == "--output").Description = "Write the scenarios to a .csv or .parquet file, or the tests to a .json file.";
    }

    public override ExitCode Execute(Invocation invocation)
    {
        CancellationToken interruption = invocation.Terminal.Interruption;
        JobReading reading = invocation.OpenJob(invocation.Parsed.GetRequiredValue(path));
        Market market = JobReader.ReadMarket(reading);
        OutputFile? file = invocation.Text("--output") is { } name ? invocation.OpenFile(name) : null;
        bool writesSet = file?.Extension is ".csv" or ".parquet";
        if (file is not null && !writesSet && file.Extension != ".json")
        {
            throw new InputException($"--output takes a `.csv` or `.parquet` file for the scenarios, or `.json` for their tests, not {Wording.Quote(file.Extension)}.");
        }

        var output = new ReportOutput(invocation.Text("--format"), null, invocation.Terminal);
        ScenarioSet set = market.Scenarios ?? throw new InputException("the job has no `market.scenarios` to test.");
        ScenarioVerdict verdict = ScenarioValidation.Test(set, PriceToday(market), market, interruption);

        Report Signed(Report report) => report with { Notes = [.. reading.Notes, .. report.Notes], Run = invocation.Record(reading) };
        Report full = Signed(ScenarioReport.Full(set, verdict));
        ExitCode code = output.Write(output.IsTable ? Signed(ScenarioReport.Summary(set, verdict)) : full);
        file?.Write(file.Extension switch
        {
            ".csv" => stream => ScenarioWriter.WriteCsv(set, stream, interruption),
            ".parquet" => stream => ParquetScenarios.Write(set, stream, interruption),
            _ => stream => JsonReport.Write(full, stream),
        });
        return code;
    }

    private static Func<double, double>? PriceToday(Market market) =>
        market.Curve is { } curve ? years => years <= curve.LastMaturity ? curve.Discount(years) : double.NaN : null;
}
