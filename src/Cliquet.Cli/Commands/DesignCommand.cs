using System.CommandLine;
using Cliquet.Analysis.Designs;
using Cliquet.Files.Jobs;
using Cliquet.Reports;
using Cliquet.Reports.Charts;
using Cliquet.Valuation;

namespace Cliquet.Cli.Commands;

/// <summary>What <c>solve</c>, <c>sweep</c> and <c>optimize</c> share: a job to vary, a fairness, and one valuer for all its designs.</summary>
internal abstract class DesignCommand(string name, string description, params string[] examples) : CliquetCommand(name, description, examples)
{
    private readonly Argument<string> path = new("JOB") { Description = "The job file." };
    private readonly List<Option> recorded = [];

    public override ExitCode Execute(Invocation invocation)
    {
        JobReading reading = invocation.OpenJob(invocation.Parsed.GetRequiredValue(path));
        var variations = new JobVariations(reading);
        Fairness? fairness = DesignArguments.ReadFairness(variations, invocation.Text("--for"), invocation.Text("--target"));
        Func<DesignSpace, Report> search = Prepare(invocation, variations, fairness);
        Report Search(Valuer given)
        {
            // A sweep shares out whole points, so the valuations themselves are not split.
            var progress = new SearchProgress(given.Ledger is null ? given.Progress : null);
            var valuer = new Valuer { Threads = invocation.Threads, Progress = progress, ReusesScenarios = true };
            ValuationResult Value(ValuationJob job)
            {
                invocation.Terminal.Interruption.ThrowIfCancellationRequested();
                return reading.Check(() => valuer.Value(job, invocation.Terminal.Interruption));
            }

            return search(new DesignSpace(variations.JobAt, Value) { Progress = progress, Ledger = given.Ledger });
        }

        return invocation.ComputeAndReport(Search, report => report with
        {
            Notes = [.. reading.Notes, .. report.Notes],
            Run = invocation.Record(reading) with
            {
                Options = OptionsGiven(invocation.Parsed),
                Simulation = variations.Job.Simulation,
                Paths = report.Run.Paths,
            },
        });
    }

    /// <summary>Reads the command's own options, and gives the search that they ask for. Its report says how many paths were used.</summary>
    protected abstract Func<DesignSpace, Report> Prepare(Invocation invocation, JobVariations variations, Fairness? fairness);

    /// <summary>Finds the best design, or else the fair one, and reports it.</summary>
    protected static Report Find(Invocation invocation, JobVariations variations, DesignSpace space, Fairness? fairness, Optimization? optimization = null)
    {
        ValuationResult result = optimization?.Run(space) ?? fairness!.Solve(space);
        var charts = new DesignCharts(space, result, fairness, optimization);
        return Report.Of(Report.TitleOf(variations.Job.Product), result) with
        {
            Headlines = invocation.WritesPage ? charts.Headlines() : null,
            Charts = invocation.Charts(valuer => charts.Groups(valuer, invocation.Terminal.Interruption)),
            Run = new RunRecord { Paths = result.Paths },
        };
    }

    /// <summary>Adds the job, the command's own options and the shared ones.</summary>
    protected void AddAll(params Option[] own)
    {
        recorded.AddRange(own);
        recorded.Add(new Option<string>("--for")
        {
            HelpName = "KEY",
            Description = "The parameter, or any numeric key of the job by its dotted path, that is changed to meet the target.",
        });
        recorded.Add(new Option<string>("--target")
        {
            HelpName = "RESULT=NUMBER",
            Description = "What a result must equal: a number, a parameter or another result.",
        });
        Add(path);
        recorded.ForEach(Add);
        Add(CommonOptions.All);
    }

    private Dictionary<string, object> OptionsGiven(ParseResult parsed) => recorded.Where(option => parsed.GetResult(option) is not null).ToDictionary(
        option => option.Name.TrimStart('-'),
        object (option) => option is Option<string[]> list ? parsed.GetRequiredValue(list) : parsed.GetRequiredValue((Option<string>)option));
}
