using System.CommandLine;
using Cliquet.Analysis.Sensitivities;
using Cliquet.Cli.Reruns;
using Cliquet.Files.Jobs;
using Cliquet.Markets;
using Cliquet.Reports;
using Cliquet.Valuation;

namespace Cliquet.Cli.Commands;

internal sealed class SensitivitiesCommand : CliquetCommand
{
    private const string Sweep = "sweep";

    private readonly Argument<string> path = new("JOB") { Description = "The job file." };
    private readonly Option<string> result = new("--result") { Description = "The result to differentiate. By default value.", HelpName = "NAME" };
    private readonly Option<bool> differences = new("--differences") { Description = "Use central differences throughout, as a check." };

    public SensitivitiesCommand()
        : base(
            "sensitivities",
            "Differentiate a result by every parameter, point of the curve, volatility and table.",
            "cliquet sensitivities job.yaml",
            "cliquet sensitivities job.yaml --result guarantee --output report.html")
    {
        Add(path);
        Add(result);
        Add(differences);
        Add(CommonOptions.All | CommonOptions.SkipInvalid);
    }

    public override ExitCode Execute(Invocation invocation)
    {
        JobReading reading = invocation.OpenJob(invocation.Parsed.GetRequiredValue(path));
        ValuationJob job = JobReader.Read(reading);
        ReportOutput output = invocation.OpenOutput();
        (string name, bool byDifferences) = (invocation.Parsed.GetValue(result) ?? "value", invocation.Parsed.GetValue(differences));
        bool isContinuous = reading.Root["market"]!.Section()["curve"]?.Section()["compounding"]?.Record() is "continuous";
        SweepEdition edition = invocation.Repeated is { } stored ? EditionOf(stored) : SweepEdition.Sparse;

        SensitivityOutcome outcome = invocation.Run(reading, valuer =>
        {
            var analysis = new SensitivityAnalysis(valuer, invocation.Terminal.Interruption) { UsesDifferences = byDifferences, Edition = edition };
            return analysis.Run(job, name, isContinuous ? Compounding.Continuous : Compounding.Annual);
        });

        Report report = SensitivityReport.Of(Report.TitleOf(job), outcome);
        return output.Write(report with
        {
            Charts = invocation.Charts(_ => SensitivityReport.Charts(outcome)),
            Notes = [.. reading.Notes, .. report.Notes],
            Run = invocation.Record(reading) with
            {
                Options = new Dictionary<string, object> { ["result"] = name, ["differences"] = byDifferences, [Sweep] = (double)edition },
                Simulation = job.Simulation,
                Paths = outcome.Paths,
            },
        });
    }

    private static SweepEdition EditionOf(StoredRun stored) => stored.NumberOption(Sweep) switch
    {
        null or (int)SweepEdition.Plain => SweepEdition.Plain,
        (int)SweepEdition.Fast => SweepEdition.Fast,
        (int)SweepEdition.Sparse => SweepEdition.Sparse,
        _ => throw new InputException($"Cliquet {RunRecord.Version} does not know this run's `{Sweep}`. Repeat it with a newer Cliquet.", stored.Place),
    };
}
