using System.CommandLine;
using Cliquet.Files.Jobs;
using Cliquet.Reports;
using Cliquet.Reports.Audit;
using Cliquet.Simulation;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Cli.Commands;

internal sealed class ExplainCommand : CliquetCommand
{
    private readonly Argument<string> path = new("JOB") { Description = "The job file." };

    public ExplainCommand()
        : base(
            "explain",
            "Show one simulated path step by step, with every series. In .xlsx they are live formulas.",
            "cliquet explain job.yaml",
            "cliquet explain job.yaml --path 7 --output path.csv",
            "cliquet explain job.yaml --output audit.xlsx",
            "cliquet explain book.yaml --policy K007")
    {
        Add(path);
        Add(new Option<string>("--path") { HelpName = "N", Description = "Which path, from 1. By default the first." });
        Add(new Option<string>("--policy") { HelpName = "ID", Description = "Which policy, by its id or else its line. By default the first." });
        Add(CommonOptions.All | CommonOptions.SkipInvalid);
    }

    public override ExitCode Execute(Invocation invocation)
    {
        long number = invocation.WholeNumber("--path", 1, SimulationSettings.MostPaths) ?? 1;
        JobReading reading = invocation.OpenJob(invocation.Parsed.GetRequiredValue(path));
        ValuationJob job = JobReader.Read(reading);
        int row = RowOf(job.Portfolio, invocation.Text("--policy"));
        ReportOutput output = invocation.OpenOutput();

        Explanation explanation = invocation.Run(reading, valuer => valuer.Explain(job, number, row, invocation.Terminal.Interruption));

        var options = new Dictionary<string, object> { ["path"] = number };
        string title = Report.TitleOf(job.Portfolio?.Products is { } products ? products.Options[products.Chosen[row]] : job.Product);
        List<string> notes = [.. reading.Notes];
        if (job.Portfolio is { Origin: { } origin } portfolio)
        {
            options["policy"] = origin.IdOf(row);
            title += $", {(origin.HasIds ? "policy" : "line")} {origin.IdOf(row)}";
            if (portfolio.Counts?[row] is { } count and not 1)
            {
                notes.Add($"The figures are for one policy. Its row stands for {Wording.Number(count)}.");
            }
        }

        return output.Write(ExplanationReport.Of(title, explanation) with
        {
            Audit = invocation.Writes(".xlsx") ? reading.Check(() => new AuditWorkbook(explanation.InDetail())) : null,
            Notes = notes,
            Run = invocation.Record(reading) with { Options = options, Simulation = job.Simulation },
        });
    }

    private static int RowOf(Portfolio? portfolio, string? id)
    {
        if (id is null)
        {
            return 0;
        }

        PortfolioOrigin origin = portfolio?.Origin ?? throw new InputException("--policy chooses a row of a portfolio, but the job has no `portfolio`.");
        IEnumerable<int> rows = Enumerable.Range(0, portfolio.Rows);
        string leftOut = origin.RowsLeftOut > 0 ? " that is valid" : "";
        return rows.Where(row => origin.IdOf(row) == id.Trim()).Take(2).ToArray() switch
        {
            [var row] => row,
            [var first, var second] => throw new InputException($"--policy fits both {portfolio.Describe(first)} and {portfolio.Describe(second)}."),
            _ when origin.HasIds => throw new InputException(
                $"the portfolio has no policy {Wording.Quote(id)}{leftOut}.{Wording.DidYouMean(id, rows.Select(origin.IdOf))} "
                + $"Its first is {Wording.Quote(origin.IdOf(0))}."),
            _ => throw new InputException(
                $"the portfolio has no `id`, so --policy takes a policy's line in the file, from {origin.IdOf(0)} to {origin.IdOf(portfolio.Rows - 1)}, "
                + $"and there is none at {Wording.Quote(id)}{leftOut}."),
        };
    }
}
