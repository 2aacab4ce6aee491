using System.CommandLine;
using Cliquet.Files.Jobs;
using Cliquet.Reports;
using Cliquet.Simulation;
using Cliquet.Valuation;

namespace Cliquet.Cli.Commands;

internal sealed class ExplainCommand : CliquetCommand
{
    private readonly Argument<string> path = new("JOB") { Description = "The job file." };

    public ExplainCommand()
        : base(
            "explain",
            "Show one simulated path step by step, with every series.",
            "cliquet explain job.yaml",
            "cliquet explain job.yaml --path 7 --output path.csv")
    {
        Add(path);
        Add(new Option<string>("--path") { HelpName = "N", Description = "Which path, from 1. By default the first." });
        Add(CommonOptions.All);
    }

    public override ExitCode Execute(Invocation invocation)
    {
        long number = invocation.WholeNumber("--path", 1, SimulationSettings.MostPaths) ?? 1;
        JobReading reading = invocation.OpenJob(invocation.Parsed.GetRequiredValue(path));
        ValuationJob job = JobReader.Read(reading);
        ReportOutput output = invocation.OpenOutput();

        Explanation explanation = invocation.Run(reading, valuer => valuer.Explain(job, number));

        return output.Write(ExplanationReport.Of(Report.TitleOf(job.Product), explanation) with
        {
            Notes = reading.Notes,
            Run = invocation.Record(reading) with { Options = new Dictionary<string, object> { ["path"] = number }, Simulation = job.Simulation },
        });
    }
}
