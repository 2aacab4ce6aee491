using System.CommandLine;
using Cliquet.Analysis.Designs;
using Cliquet.Cli.Sharing;
using Cliquet.Files.Jobs;
using Cliquet.Reports;
using Cliquet.Reports.Charts;

namespace Cliquet.Cli.Commands;

internal sealed class SweepCommand : DesignCommand
{
    private readonly Option<string[]> vary = new("--vary")
    {
        HelpName = "KEY=FROM:TO:STEP",
        Description = "A parameter, or any numeric key of the job, and its values. Once or twice.",
        Arity = ArgumentArity.OneOrMore,
    };

    public SweepCommand()
        : base(
            "sweep",
            "Tabulate the results over one or two keys; with --for and --target, a curve of equal value.",
            "cliquet sweep job.yaml --vary guaranteed_rate=0%:5%:0.25%",
            "cliquet sweep job.yaml --vary term=10:30:10 --vary market.curve.shift=-1%:1%:0.5% --output grid.csv",
            "cliquet sweep job.yaml --vary market.equity.volatility=1%:5%:0.5% --for target_rate --target value=premium")
    {
        AddAll(vary);
        SharingOptions.AddTo(this);
    }

    protected override Func<DesignSpace, Report> Prepare(Invocation invocation, JobVariations variations, Fairness? fairness)
    {
        string[] axes = invocation.Parsed.GetValue(vary) is [_, ..] given ? given : throw Needs("--vary");
        var sweep = new Sweep([.. axes.Select(axis => DesignArguments.ReadAxis(variations, axis, needsStep: true))], fairness);
        return space =>
        {
            IReadOnlyList<SweepPoint> points = sweep.Run(space);
            SweepCharts? charts = invocation.WritesPage && points.Count > 0 ? new SweepCharts(sweep, points, variations.Job.Product.Graph) : null;
            return SweepReport.Of(Report.TitleOf(variations.Job.Product), sweep, points) with
            {
                Headlines = charts?.Headlines(),
                Charts = charts?.Groups() ?? [],
                Run = new RunRecord { Paths = points.Max(point => point.Result?.Paths) },
            };
        };
    }
}
