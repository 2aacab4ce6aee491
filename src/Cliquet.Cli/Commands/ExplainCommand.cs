using System.CommandLine;
using Cliquet.Files.Jobs;
using Cliquet.Products;
using Cliquet.Reports;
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
            "Show one simulated path step by step, with every series.",
            "cliquet explain job.yaml",
            "cliquet explain job.yaml --path 7 --output path.csv")
    {
        Add(path);
        Add(new Option<string>("--path") { HelpName = "N", Description = "Which path, from 1. By default the first." });
        Add(new Option<string>("--policy") { HelpName = "ID", Description = "Which row of a portfolio, by its id or else its line. By default the first." });
        Add(CommonOptions.All | CommonOptions.SkipInvalid);
    }

    public override ExitCode Execute(Invocation invocation)
    {
        long number = invocation.WholeNumber("--path", 1, SimulationSettings.MostPaths) ?? 1;
        JobReading reading = invocation.OpenJob(invocation.Parsed.GetRequiredValue(path));
        ValuationJob job = JobReader.Read(reading);
        int row = invocation.Text("--policy") is { } id ? RowOf(id, job.Portfolio) : 0;
        ReportOutput output = invocation.OpenOutput();

        Explanation explanation = invocation.Run(reading, valuer => valuer.Explain(job, number, row));

        var options = new Dictionary<string, object> { ["path"] = number };
        if (job.Portfolio?.Origin is { } origin)
        {
            options["policy"] = origin.IdOf(row);
            reading.Note($"This is {job.Portfolio.Describe(row)}.");
        }

        Product product = job.Portfolio?.Products is { } choice ? choice.Options[choice.Chosen[row]] : job.Product;
        return output.Write(ExplanationReport.Of(Report.TitleOf(product), explanation) with
        {
            Notes = reading.Notes,
            Run = invocation.Record(reading) with { Options = options, Simulation = job.Simulation },
        });
    }

    private static int RowOf(string id, Portfolio? portfolio) => portfolio?.Origin is not { } origin
        ? throw new InputException("--policy needs a job with a `portfolio`.")
        : Enumerable.Range(0, portfolio.Rows).FirstOrDefault(row => origin.IdOf(row) == id, -1) is >= 0 and var found
            ? found
            : throw new InputException($"the portfolio has no valid policy {Wording.Quote(id)}. Its first is {Wording.Quote(origin.IdOf(0))}.");
}
