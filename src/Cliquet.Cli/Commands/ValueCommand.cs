using System.CommandLine;
using Cliquet.Files.Jobs;
using Cliquet.Reports;
using Cliquet.Valuation;

namespace Cliquet.Cli.Commands;

internal sealed class ValueCommand : CliquetCommand
{
    private readonly Argument<string> path = new("JOB") { Description = "The job file." };
    private readonly Option<bool> greeks = new("--greeks") { Description = "Add equity_delta and rate_sensitivity." };

    public ValueCommand()
        : base(
            "value",
            "Value a job: each result of its product, with its standard error.",
            "cliquet value job.yaml",
            "cliquet value job.yaml --set parameters.guaranteed_rate=2% --set market.curve.shift=-0.5%",
            "cliquet value job.yaml --greeks --output results.json")
    {
        Add(path);
        Add(greeks);
        Add(CommonOptions.All);
    }

    public override ExitCode Execute(Invocation invocation)
    {
        JobReading reading = invocation.OpenJob(invocation.Parsed.GetRequiredValue(path));
        ValuationJob job = JobReader.Read(reading) with { Greeks = invocation.Parsed.GetValue(greeks) };
        ReportOutput output = invocation.OpenOutput();

        ValuationResult result = invocation.Run(reading, valuer => valuer.Value(job, invocation.Terminal.Interruption));

        return output.Write(Report.Of(Report.TitleOf(job.Product), result) with
        {
            Notes = [.. reading.Notes, .. result.Notes],
            Run = invocation.Record(reading) with
            {
                Options = new Dictionary<string, object> { ["greeks"] = job.Greeks },
                Simulation = job.Simulation,
                Paths = result.Paths,
            },
        });
    }
}
