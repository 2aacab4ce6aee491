using Cliquet.Language;
using Cliquet.Markets.Dynamics;
using Cliquet.Simulation;
using Cliquet.Simulation.Kernel;
using Cliquet.Simulation.Paths;

namespace Cliquet.Valuation.Portfolios;

/// <summary>Some results of a whole portfolio in one market: laid out, checked, simulated and estimated.</summary>
internal sealed class PortfolioRun
{
    // A ledger holds on to every run of a job.
    private const int MostStagesWithTapes = 3;

    private readonly Portfolio portfolio;
    private readonly RowFaults faults;
    private readonly PortfolioDetail detail;
    private readonly ColumnRegistry columns = new();
    private readonly List<CompiledBook> compiled = [];
    private readonly List<Result> totals = [];
    private readonly Contract contract;

    /// <param name="job">With its portfolio.</param>
    /// <param name="books">Its valid rows.</param>
    /// <param name="faults">The others.</param>
    /// <param name="variation">The market's. Only the job's own has breakdowns.</param>
    /// <param name="resultsOf">Chooses the results to compute of each product.</param>
    public PortfolioRun(ValuationJob job, PolicyBooks books, RowFaults faults, MarketVariation variation, Func<ProductGraph, IEnumerable<Result>> resultsOf)
    {
        (portfolio, this.faults) = (job.Portfolio!, faults);
        IsMain = variation == MarketVariation.None;
        detail = IsMain ? portfolio.Detail : PortfolioDetail.None;
        PolicyBook[] open = books.Open();
        Contract[] contracts = Array.ConvertAll(open, book => PolicyBooks.ContractOf(book, variation));
        contract = contracts[0];
        double CountWith(string name) => open.Where(book => book.Job.Product.ResultNames.Contains(name)).Sum(book => book.Rows.Sum(book.CountOf));

        foreach ((PolicyBook book, Contract own) in open.Zip(contracts))
        {
            var measures = new Measures(own, book, columns, detail);
            foreach (Result result in resultsOf(own.Product))
            {
                if (measures.Add(result, open.Length == 1, CountWith) is { } total)
                {
                    AddTotal(total);
                }
                else
                {
                    Omitted.Add(result.Name);
                }
            }

            compiled.Add(new CompiledBook(own, book, measures.List, books.Lasts));
        }
    }

    /// <summary>The totals of lowered samples over the rows of one product.</summary>
    public PortfolioRun(PolicyBooks books, RowFaults faults, Contract contract, PolicyBook book, IEnumerable<PlannedSample> samples, AdjointTuning tuning)
    {
        (portfolio, this.faults, this.contract) = (book.Job.Portfolio!, faults, contract);
        var measures = new Measures(contract, book, columns, PortfolioDetail.None);
        totals.AddRange(samples.Select(measures.AddSample));
        compiled.Add(new CompiledBook(contract, book, measures.List, books.Lasts, tuning));
    }

    /// <summary>The results that have no meaning for a whole portfolio.</summary>
    public List<string> Omitted { get; } = [];

    public bool IsRandom => compiled.Exists(book => book.Model.IsRandom);

    private bool IsMain { get; }

    /// <summary>False if rows were refused, and the portfolio must be laid out again without them.</summary>
    public bool Check() => compiled.TrueForAll(book => book.Check(faults));

    public PathSource Paths(long paths) => IsRandom && !contract.Variation.IsCertain ? contract.Paths(paths) : new OnePath(null, 0);

    public (SampledResult[] Totals, PortfolioResult Details) Estimate(Engine engine, PathSource source)
    {
        int blockPaths =
            compiled.Min(book => CompiledKernel.BlockPathsFor(book.Plan, book.Book.Horizon!.Value, book.MostOutputs, book.FundPolicies ?? 1));
        var plan = new PathPlan(source, source.Paths == 1 ? 8 : blockPaths);
        PortfolioSums NewSums() => new(portfolio, detail, byGroup: IsMain, columns, plan);
        PortfolioSums Part(Range segments) => Simulate(engine, source, NewSums().KeepingGroupMeans(segments), segments);

        PortfolioSums sums = NewSums();
        bool isPending = false;
        if (engine.Ledger is { } ledger && source.Paths > 1)
        {
            isPending = !SharedSums.Fill(ledger, sums, Part);
            if (ledger.Stages.Count > MostStagesWithTapes)
            {
                compiled.ForEach(book => book.ForgetTapes());
            }
        }
        else
        {
            Simulate(engine, source, sums, ..);
        }

        var details = new PortfolioDetails(portfolio, columns, sums, [.. compiled.Select(book => book.Book)]);
        var interpreter = new Interpreter(new Model([.. totals, .. details.Wanted], [], contract.Last, _ => false));
        interpreter.Start(compiled[0].Parameters);
        interpreter.Run(interpreter.Model.Series);
        if (isPending)
        {
            return (Jackknife.Pending(interpreter)[..totals.Count], new PortfolioResult { Skipped = [.. faults.Skipped] });
        }

        SampledResult[] found = new Jackknife(interpreter, sums.Tallies, statistic => (int)interpreter.Evaluate(statistic[0])).Estimate();
        return (found[..totals.Count], details.Read(found[totals.Count..], sums.Tallies, detail) with { Skipped = [.. faults.Skipped] });
    }

    // Products that have a result of the same name share its column, and so its formula.
    private void AddTotal(Result total)
    {
        if (totals.Find(other => other.Name == total.Name) is not { } same)
        {
            totals.Add(total);
        }
        else if (same.Formula.Operation != total.Formula.Operation || (same.Steps is null) != (total.Steps is null))
        {
            throw new InputException(
                $"`{total.Name}` is an amount in one of the portfolio's products and not in another, so they cannot be added.", total.Place);
        }
    }

    private PortfolioSums Simulate(Engine engine, PathSource source, PortfolioSums sums, Range segments)
    {
        Action<long> advance = engine.Workers.Tracker(sums.Tallies.Plan.PathsIn(segments) * compiled.Sum(book => (long)book.Book.Rows.Length));
        foreach (CompiledBook book in compiled)
        {
            new BookRun(book, sums, source, engine.Compiler).Simulate(segments, engine.Workers, faults, advance);
        }

        sums.Finish(segments);
        return sums;
    }
}
