using Cliquet.Analysis.Designs;
using Cliquet.Files.Jobs;
using Cliquet.Reports;

namespace Cliquet.Cli.Commands;

internal sealed class SolveCommand : DesignCommand
{
    public SolveCommand()
        : base(
            "solve",
            "Find the value of one key at which a result meets a target, such as a fair guaranteed rate.",
            "cliquet solve job.yaml --for guaranteed_rate --target value=premium",
            "cliquet solve job.yaml --for market.equity.volatility --target value=10500") => AddAll();

    protected override Func<DesignSpace, Report> Prepare(Invocation invocation, JobVariations variations, Fairness? fairness) =>
        fairness is null ? throw Needs("--for and --target") : space => Find(invocation, variations, space, fairness);
}
