using System.CommandLine;
using Cliquet.Analysis.Stress;
using Cliquet.Cli.Sharing;
using Cliquet.Files.Jobs;
using Cliquet.Reports;
using Cliquet.Reports.Charts;
using Cliquet.Valuation;

namespace Cliquet.Cli.Commands;

internal sealed class StressCommand : CliquetCommand
{
    private readonly Argument<string> path = new("JOB") { Description = "The job file." };
    private readonly Option<bool> standard =
        new("--standard") { Description = "Apply Solvency II's shocks beside the named ones. With none named, they are the default." };
    private readonly Option<string[]> shocks = new("--shock")
    {
        HelpName = "[NAME:]KEY=VALUE",
        Description = "A shock to a key of the job. Repeatable; those of one name act together.",
        Arity = ArgumentArity.OneOrMore,
    };

    public StressCommand()
        : base(
            "stress",
            "Revalue a job under your own shocks or Solvency II's, on the same paths.",
            "cliquet stress job.yaml",
            "cliquet stress job.yaml --shock market.curve.shift=-1% --shock market.equity.volatility=12%",
            "cliquet stress job.yaml --shock crisis:market.curve.shift=-1% --shock crisis:market.equity.volatility=12% --standard")
    {
        Add(path);
        Add(shocks);
        Add(standard);
        SharingOptions.AddTo(this);
        Add(CommonOptions.All | CommonOptions.SkipInvalid);
    }

    public override ExitCode Execute(Invocation invocation)
    {
        var settings = JobSettings.Load(invocation.Files, invocation.Parsed.GetRequiredValue(path));
        settings = invocation.Parsed.GetValue(standard) ? settings.With("stress.standard", "true", new Place(standard.Name)) : settings;
        JobReading reading = invocation.Open(settings);
        string[] written = invocation.Parsed.GetValue(shocks) ?? [];
        StressPlan plan = StressSection.Read(reading, written);

        // A shock without a name goes by its text, which must be the same when the run is repeated from the job's folder.
        JobShock Named(JobShock shock) => written.Contains(shock.Name) ? shock with { Name = invocation.RecordedShock(shock.Name, reading) } : shock;
        plan = plan with { Shocks = [.. plan.Shocks.Select(Named)] };

        StressResult Work(Valuer valuer) => reading.Check(() => StressTest.Run(plan, job => valuer.Value(job, invocation.Terminal.Interruption)));
        return invocation.ComputeAndReport(Work, result =>
        {
            Report report = StressReport.Of(Report.TitleOf(plan.Job), result);
            report = report with { Notes = [.. reading.Notes, .. report.Notes] };
            return PortfolioReport.WithRows(report, plan.Job.Portfolio, result.Base.Portfolio?.Skipped ?? []) with
            {
                Headlines = StressCharts.Headlines(result),
                Charts = invocation.Charts(_ => StressCharts.Of(result, plan.Job.Product.Graph)),
                Run = invocation.Record(reading) with
                {
                    Options = new Dictionary<string, object> { ["shock"] = written },
                    Simulation = plan.Job.Simulation,
                    Paths = result.Base.Paths,
                },
            };
        });
    }
}
