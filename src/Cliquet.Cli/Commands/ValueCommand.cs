using System.CommandLine;
using Cliquet.Cli.Sharing;
using Cliquet.Files.Jobs;
using Cliquet.Reports;
using Cliquet.Reports.Charts;
using Cliquet.Valuation;

namespace Cliquet.Cli.Commands;

internal sealed class ValueCommand : CliquetCommand
{
    private readonly Argument<string> path = new("JOB") { Description = "The job file." };
    private readonly Option<bool> greeks = new("--greeks") { Description = "Add equity_delta and rate_sensitivity." };
    private readonly Option<string[]> by = new("--by")
    {
        HelpName = string.Join('|', PortfolioReport.Views),
        Description = "Break the results down, or add cash flows by year. Repeatable; CSV and Parquet hold the first.",
        Arity = ArgumentArity.OneOrMore,
    };

    public ValueCommand()
        : base(
            "value",
            "Value a job: each result of its product, with its standard error.",
            "cliquet value job.yaml",
            "cliquet value job.yaml --set parameters.guaranteed_rate=2% --set market.curve.shift=-0.5%",
            "cliquet value job.yaml --greeks --output results.json",
            "cliquet value book.yaml --by policy --output policies.parquet")
    {
        Add(path);
        Add(greeks);
        Add(by);
        SharingOptions.AddTo(this);
        Add(CommonOptions.All | CommonOptions.SkipInvalid);
    }

    public override ExitCode Execute(Invocation invocation)
    {
        JobReading reading = invocation.OpenJob(invocation.Parsed.GetRequiredValue(path));
        ValuationJob job = JobReader.Read(reading) with { Greeks = invocation.Parsed.GetValue(greeks) };
        string[] views =
            [.. (invocation.Parsed.GetValue(by) ?? []).SelectMany(list => list.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries)).Distinct()];
        job = PortfolioReport.Prepare(job, views);
        return invocation.ComputeAndReport(valuer => reading.Check(() => valuer.Value(job, invocation.Terminal.Interruption)), result =>
        {
            Report report = Report.Of(Report.TitleOf(job), result) with
            {
                Charts = invocation.Charts(valuer => new ValuationCharts(valuer, job, invocation.Terminal.Interruption).All(result)),
                Notes = [.. reading.Notes, .. result.Notes],
                Run = invocation.Record(reading) with
                {
                    Options = new Dictionary<string, object> { ["greeks"] = job.Greeks },
                    Simulation = job.Simulation,
                    Paths = result.Paths,
                },
            };
            return PortfolioReport.AddTo(report, job.Portfolio, result.Portfolio, views);
        });
    }
}
