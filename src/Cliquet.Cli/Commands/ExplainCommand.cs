using System.CommandLine;
using Cliquet.Files.Jobs;
using Cliquet.Reports;
using Cliquet.Reports.Audit;
using Cliquet.Simulation;
using Cliquet.Valuation;

namespace Cliquet.Cli.Commands;

internal sealed class ExplainCommand : CliquetCommand
{
    private readonly Argument<string> path = new("JOB") { Description = "The job file." };

    public ExplainCommand()
        : base(
            "explain",
            "Show one simulated path step by step, with every series. An .xlsx output has them as live formulas.",
            "cliquet explain job.yaml",
            "cliquet explain job.yaml --path 7 --output path.csv",
            "cliquet explain job.yaml --output audit.xlsx")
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

        Explanation explanation = invocation.Run(reading, valuer => valuer.Explain(job, number, cancellationToken: invocation.Terminal.Interruption));
        bool isWorkbook = invocation.Text("--output")?.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase) == true;

        return output.Write(ExplanationReport.Of(Report.TitleOf(job.Product), explanation) with
        {
            Audit = isWorkbook ? reading.Check(() => new AuditWorkbook(explanation.InDetail())) : null,
            Notes = reading.Notes,
            Run = invocation.Record(reading) with { Options = new Dictionary<string, object> { ["path"] = number }, Simulation = job.Simulation },
        });
    }
}
