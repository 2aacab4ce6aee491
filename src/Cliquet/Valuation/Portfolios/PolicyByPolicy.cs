using Cliquet.Language;
using Cliquet.Simulation;
using Cliquet.Valuation.Regression;

namespace Cliquet.Valuation.Portfolios;

/// <summary>
/// Values each row as a job of its own, for what no shared kernel can do: solve, regress or surrender policy by policy. All rows
/// run on the same paths, so their errors add up group by group.
/// </summary>
internal sealed class PolicyByPolicy(Engine engine, ValuationJob job, FitCache fits, RowFaults faults, PolicyBooks books)
{
    private readonly Portfolio portfolio = job.Portfolio!;
    private readonly OrderedDictionary<string, Sum> sums = [];
    private readonly List<string> omitted = [];
    private long simulated;
    private bool isPending;

    public ValuationResult Run(long paths, string reason)
    {
        Action<long> advance = engine.Workers.Tracker(portfolio.Rows);
        Engine quiet = engine with { Workers = engine.Workers with { Progress = null }, Scenarios = engine.Scenarios ?? new ScenarioCache(), Ledger = null };
        foreach (PolicyBook book in books.Open())
        {
            var amounts = new Aggregation(book);
            ValuationResult Value(int position)
            {
                advance(1);
                return new ContractValuation(quiet, book.JobOf(book.Rows[position]), fits, new Book { Horizon = books.Horizon }).Run(paths);
            }

            Func<int, ValuationResult>? valued = engine.Ledger is { } ledger ? SharedValuations.Of(ledger, book.Rows.Length, Value) : Value;
            isPending |= valued is null;

            // While the rows are pending, the first valid one shows which results there will be.
            bool hasShape = false;
            faults.ForEach(book.Rows, () => position =>
            {
                if (valued is not null || !hasShape)
                {
                    Add(book, book.Rows[position], amounts, (valued ?? Value)(position));
                    hasShape = true;
                }
            }, onOneThread: true);
        }

        Sum[] all = [.. sums.Values];
        var details = new PortfolioResult
        {
            Skipped = [.. faults.Skipped],
            ByGroup = [.. all.Where(_ => portfolio.Groups is not null).Select(sum => sum.Breakdown(sum.Groups))],
            ByPolicy = [.. all.Where(_ => portfolio.Detail.HasFlag(PortfolioDetail.ByPolicy)).Select(sum => sum.Breakdown(sum.Policies))],
        };
        string missing = (portfolio.Detail & ~PortfolioDetail.ByPolicy) == 0 ? "" : ", so there are no results by scenario or by year";
        return ValuationResult.Of(
            [.. all.Select(sum => new SampledResult(sum.Result, 0, [isPending ? double.NaN : sum.Total.Outcome(sum.IsAverage)]))],
            simulated,
            books.StepsPerYear,
            [$"For {reason}, each policy is valued on its own{missing}.", .. PortfolioValuation.Omission(omitted)],
            details);
    }

    private void Add(PolicyBook book, int row, Aggregation amounts, ValuationResult valued)
    {
        simulated = Math.Max(simulated, valued.Paths);
        foreach (SampledResult found in valued.Sampled)
        {
            Result? own = book.Job.Product.Graph.Results.FirstOrDefault(result => result.Name == found.Result.Name);
            if (found.Result.Steps is not null || (own is not null && Aggregation.HasSpread(own.Formula)))
            {
                omitted.AddRange(omitted.Contains(found.Result.Name) ? [] : [found.Result.Name]);
                continue;
            }

            // The greeks are relative to the value, so that is their weight. The other added results are amounts.
            bool isGreek = own is null && AddedResults.GreekNames.Contains(found.Result.Name);
            bool isRate = own is not null && !amounts.IsAmount(own.Formula);
            if (!sums.TryGetValue(found.Result.Name, out Sum? sum))
            {
                Result result = isRate ? found.Result with { Description = $"{found.Result.Description} (average per policy)".Trim() } : found.Result;
                sums[result.Name] = sum = new Sum(result, isGreek || isRate, portfolio);
            }

            double weight = book.CountOf(row) * (isGreek ? valued[ProductGraph.ValueName].Value : 1);
            Part[] parts = [sum.Total, sum.Policies[row] = new Part(),
                .. portfolio.Groups is { } groups ? [sum.Groups[groups.Chosen[row]] ??= new Part()] : Array.Empty<Part>()];
            Array.ForEach(parts, part => (part.Value, part.Weight) = (part.Value + (weight * found.Single), part.Weight + weight));
        }
    }

    private sealed class Part
    {
        public Sampled Value { get; set; } = 0;

        public double Weight { get; set; }

        public Sampled Outcome(bool isAverage) => isAverage ? Value / Weight : Value;
    }

    private sealed class Sum(Result result, bool isAverage, Portfolio portfolio)
    {
        public Result Result { get; } = result;

        public bool IsAverage { get; } = isAverage;

        public Part Total { get; } = new();

        public Part?[] Groups { get; } = new Part?[portfolio.Groups?.Options.Length ?? 0];

        public Part?[] Policies { get; } = new Part?[portfolio.Rows];

        public Breakdown Breakdown(Part?[] parts) => new(
            Result.Name,
            Array.ConvertAll(parts, part => part?.Outcome(IsAverage).Value ?? double.NaN),
            Array.ConvertAll(parts, part => part?.Outcome(IsAverage).StandardError ?? double.NaN));
    }
}
