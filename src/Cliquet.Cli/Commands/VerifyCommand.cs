using System.CommandLine;
using Cliquet.Cli.Verification;
using Cliquet.Reports;
using Cliquet.Valuation;

namespace Cliquet.Cli.Commands;

internal sealed class VerifyCommand : CliquetCommand
{
    private readonly Argument<string[]> names = new("PAPER")
    {
        Description = $"Any of {string.Join(", ", Paper.Names)}. By default all.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    public VerifyCommand()
        : base(
            "verify",
            "Recompute the papers' tables, and compare each figure with the printed one and with an independent reference.",
            "cliquet verify",
            "cliquet verify german dutch --output figures.csv")
    {
        Add(names);
        Add(CommonOptions.Report | CommonOptions.Threads);
    }

    public override ExitCode Execute(Invocation invocation)
    {
        Paper[] papers = [.. (invocation.Parsed.GetValue(names) is [_, ..] chosen ? chosen.Distinct() : Paper.Names).Select(Paper.Named)];
        ReportOutput output = invocation.OpenOutput();
        var valuer = new Valuer { Threads = invocation.Threads, ReusesScenarios = true };
        double count = papers.Sum(paper => paper.Figures.Count);

        List<Comparison> comparisons = [];
        using (ProgressDisplay progress = invocation.ShowProgress())
        {
            foreach (Paper paper in papers)
            {
                var recomputation = new Recomputation(paper, job => valuer.Value(job, invocation.Terminal.Interruption));
                foreach (PaperFigure figure in paper.Figures)
                {
                    comparisons.Add(new Comparison(paper, figure, recomputation.Of(figure)));
                    progress.Report(comparisons.Count / count);
                }
            }
        }

        var options = new Dictionary<string, object> { ["papers"] = papers.Select(paper => paper.Name).ToArray() };
        Report data = VerificationReport.Of(comparisons, isForReader: false) with { Run = new RunRecord { Options = options } };
        return output.Write(data, VerificationReport.Of(comparisons, isForReader: true) with
        {
            Headlines = VerificationCharts.Headlines(comparisons),
            Charts = invocation.Charts(_ => VerificationCharts.Of(comparisons)),
        });
    }
}
