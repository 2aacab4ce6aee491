using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Markets.Dynamics;
using Cliquet.Simulation;
using Cliquet.Simulation.Paths;
using Cliquet.Valuation.Regression;

namespace Cliquet.Valuation.Portfolios;

/// <summary>A job with a portfolio, from its rows to its totals and the results that the job adds.</summary>
internal sealed class PortfolioValuation(Engine engine, ValuationJob job, FitCache fits)
{
    private readonly RowFaults faults = new(job.Portfolio!, engine.Workers);

    public ValuationResult Run(long paths)
    {
        var books = new PolicyBooks(job, faults);
        if (books.Open().Select(WhyOneByOne).FirstOrDefault(reason => reason is not null) is { } reason)
        {
            return new PolicyByPolicy(engine, job, fits, faults, books).Run(paths, reason);
        }

        var wanted = new WantedResults(job);
        PortfolioRun main = Checked(ref books, MarketVariation.None, wanted.Of);
        PathSource source = main.Paths(paths);
        (SampledResult[] totals, PortfolioResult details) = main.Estimate(engine, source);
        List<string> notes = [.. wanted.Notes, .. Omission(main.Omitted)];
        List<SampledResult> results = [.. totals];
        if (wanted.ValueAmong(results) is { } value)
        {
            results.AddRange(new AddedResults(value, variation =>
            {
                var varied = new PortfolioRun(
                    job, books, faults, variation with { IsCompiled = true }, product => product.Value is { } formula ? [formula] : []);
                return varied.Check()
                    ? varied.Estimate(engine, varied.Paths(paths)).Totals[0].Single
                    : throw new ValuationException("some rows have no value.");
            }).Wanted(wanted, notes));
        }

        return ValuationResult.Of(results, main.IsRandom ? source.Paths : 0, books.StepsPerYear, notes, details);
    }

    /// <summary>One row on one of the portfolio's paths, with the fund's totals as they are there.</summary>
    public Explanation Explain(long path, int row)
    {
        var books = new PolicyBooks(job, faults);
        Dictionary<Node, SampledResult> totals = [];
        PolicyBook BookOf(PolicyBooks all) => all.Open().FirstOrDefault(book => book.Rows.Contains(row))
            ?? throw new InputException($"{job.Portfolio!.Describe(row)} cannot be valued: {faults.Skipped.First(skipped => skipped.Row == row).Cause}");

        ProductGraph product = BookOf(books).Job.Product.Graph;
        if (product.HasFund)
        {
            Node[] written = [.. new Reach([.. product.Series.Select(series => series.Now), .. product.Constants.Select(constant => Node.Of(constant)),
                .. product.Results.Select(result => result.Formula)]).Nodes.Where(node => node.Operation == Operation.Total)];
            PortfolioRun run = Checked(ref books, MarketVariation.None with { IsCompiled = true }, each => each == product ? written.Select(AsResult) : []);
            PathSource all = run.Paths(SimulationSettings.MostPaths);
            totals = written.Zip(run.Estimate(engine, all is OnePath ? all : new OnePath(all, PathExplainer.Checked(path, all) - 1)).Totals).ToDictionary();
        }

        var contract = new Contract(BookOf(books).JobOf(row), MarketVariation.None, new KnownTotals(totals) { Horizon = books.Horizon });
        return new PathExplainer(
            new Pricer(engine, contract, job.Simulation.Paths ?? SimulationSettings.DefaultPaths, fits), path)
        { HasFundResults = false }.Explain();

        Result AsResult(Node total, int position) =>
            new($"total {position}", null, total.Place, total[1].Is(0) ? total : Node.Mean(total),
                total[1].Is(0) ? null : new StepSpan(1, Node.Of(product.Grid.FundLast)))
            { IsFund = true };
    }

    public static IEnumerable<string> Omission(IEnumerable<string> names) =>
        names.Any() ? [$"Left out, as they are not amounts that add up over policies: {Wording.List(names.Distinct(), "and")}."] : [];

    private PortfolioRun Checked(ref PolicyBooks books, MarketVariation variation, Func<ProductGraph, IEnumerable<Result>> resultsOf)
    {
        // Without its invalid rows a portfolio may have other totals and another horizon.
        for (; ; books = new PolicyBooks(job, faults))
        {
            var run = new PortfolioRun(job, books, faults, variation, resultsOf);
            if (run.Check())
            {
                return run;
            }
        }
    }

    private string? WhyOneByOne(PolicyBook book)
    {
        ProductGraph product = book.Job.Product.Graph;
        bool IsGiven(Parameter parameter) => book.Job.Parameters.ContainsKey(parameter.Name)
            || job.Portfolio!.Columns.Any(column => column.Parameter == parameter.Name && !column.Values.Contains(double.NaN));
        var aggregation = new Aggregation(book);
        bool IsOneByOne(Result result) => result.Steps is null && aggregation.Of(result) == Aggregate.OneByOne;
        string? reason = job.Surrender is not null ? "surrender"
            : job.Customer is not null ? "the customer's value"
            : product.Parameters.Any(parameter => parameter.Equation is not null && !IsGiven(parameter)) ? "a solved parameter"
            : new Reach(product.Results.Select(result => result.Formula)).First(Operation.ConditionalValue) is not null ? "a conditional value"
            : product.Results.FirstOrDefault(IsOneByOne) is { } result ? $"`{result.Name}`, which is not linear in its present values"
            : null;
        return reason is not null && product.HasFund
            ? throw new InputException($"{reason} is worked out for each policy alone, which cannot be done for policies that share a fund.")
            : reason;
    }

    private sealed class KnownTotals(Dictionary<Node, SampledResult> totals) : Book
    {
        public override Node Total(Node written, Func<Node> amount) =>
            written[1].Is(0) ? totals[written].Single.Value : new Function("total", step => totals[written].Values[(int)step[0] - 1].Value)[Node.Step];
    }
}
