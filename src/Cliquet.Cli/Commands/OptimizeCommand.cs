using System.CommandLine;
using Cliquet.Analysis.Designs;
using Cliquet.Files.Jobs;
using Cliquet.Reports;

namespace Cliquet.Cli.Commands;

internal sealed class OptimizeCommand : DesignCommand
{
    private readonly Option<string> maximize = new("--maximize", "--maximise")
    {
        HelpName = "RESULT",
        Description = "The result to make as large as can be.",
    };
    private readonly Option<string> minimize = new("--minimize", "--minimise")
    {
        HelpName = "RESULT",
        Description = "Or the result to make as small as can be.",
    };
    private readonly Option<string[]> vary = new("--vary")
    {
        HelpName = "KEY=FROM:TO",
        Description = "A parameter, or any numeric key of the job, and its interval. With :STEP, only those steps. Repeatable.",
        Arity = ArgumentArity.OneOrMore,
    };

    public OptimizeCommand()
        : base(
            "optimize",
            "Find the best design over one or more keys; with --for and --target, the best fair one.",
            "cliquet optimize job.yaml --maximize dividends --vary book_share=0:1",
            "cliquet optimize job.yaml --maximize customer_value --vary guaranteed_rate=0%:5% --for participation --target value=premium")
    {
        AddAll(maximize, minimize, vary);
    }

    protected override Func<DesignSpace, Report> Prepare(Invocation invocation, JobVariations variations, Fairness? fairness)
    {
        Objective objective = (invocation.Parsed.GetValue(maximize), invocation.Parsed.GetValue(minimize)) switch
        {
            ({ } result, null) => new Objective(result),
            (null, { } result) => new Objective(result, IsMinimized: true),
            _ => throw Needs("either --maximize or --minimize"),
        };
        string[] axes = invocation.Parsed.GetValue(vary) is [_, ..] given ? given : throw Needs("--vary");
        var optimization = new Optimization(objective, [.. axes.Select(axis => DesignArguments.ReadAxis(variations, axis, needsStep: false))], fairness);
        return space => Find(invocation, variations, space, fairness, optimization);
    }
}
