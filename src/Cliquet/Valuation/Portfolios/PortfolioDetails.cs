using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;

namespace Cliquet.Valuation.Portfolios;

/// <summary>Reads a portfolio's breakdowns out of its tallies.</summary>
internal sealed class PortfolioDetails(Portfolio portfolio, ColumnRegistry columns, PortfolioSums sums, PolicyBook[] books)
{
    /// <summary>Further results to estimate: each breakdown by group, then each cash flow by year.</summary>
    public IEnumerable<Result> Wanted =>
    [
        .. columns.Breakdowns.Select((result, i) => Means(result, sums.FirstGroupColumn + i, columns.Breakdowns.Count, sums.Groups)),
        .. columns.CashFlows.Select(result => Means(result, result.Column, 1, columns.WidthOf(result.Column))),
    ];

    public PortfolioResult Read(SampledResult[] wanted, Tallies tallies, PortfolioDetail detail)
    {
        int count = columns.Breakdowns.Count;
        return new PortfolioResult
        {
            ByGroup = [.. columns.Breakdowns.Take(sums.Groups > 0 ? count : 0).Select((result, i) => PerPolicy(
                result,
                new Breakdown(result.Name, Array.ConvertAll(wanted[i].Values, group => group.Value),
                    Array.ConvertAll(wanted[i].Values, group => group.StandardError)),
                row => portfolio.Groups!.Chosen[row]))],
            ByPolicy = [.. sums.ByPolicy.Select((breakdown, i) => PerPolicy(columns.Breakdowns[i], breakdown, row => row))],
            ByScenario = [.. columns.Plain.Where(_ => detail.HasFlag(PortfolioDetail.ByScenario)).Select(result => ByScenario(result, tallies))],
            CashFlows = [.. columns.CashFlows.Select((result, i) => CashFlowsOf(result, wanted[count + i], tallies))],
        };
    }

    private static Result Means(PlainResult result, int firstColumn, int stride, int count) =>
        new(result.Name, null, null, Node.Mean(firstColumn + (stride * Node.Step)), new StepSpan(0, count - 1));

    private static CashFlows CashFlowsOf(PlainResult result, SampledResult expected, Tallies tallies)
    {
        double[][] byYear = [.. expected.Values.Select((_, year) =>
        {
            var sorted = new SortedSample(tallies.Samples[result.Column + year]!, tallies.Plan);
            return CashFlows.Probabilities.Select(probability => sorted.Quantile(probability, tallies.Plan.Paths, null)).ToArray();
        })];
        return new CashFlows(
            result.Name,
            [.. expected.Values.Select(year => new Estimate(year.Value, year.StandardError))],
            [.. CashFlows.Probabilities.Select((_, i) => System.Collections.Immutable.ImmutableArray.CreateRange(byYear.Select(year => year[i])))]);
    }

    private Breakdown ByScenario(PlainResult result, Tallies tallies)
    {
        double count = result.IsAverage ? Counts(result, 1, _ => 0)[0] : 1;
        return new Breakdown(result.Name, Array.ConvertAll(tallies.Samples[result.Column]!, total => total / count), null);
    }

    // An average is its count-weighted sum over the count.
    private Breakdown PerPolicy(PlainResult result, Breakdown weighted, Func<int, int> positionOf)
    {
        double[] counts = result.IsAverage ? Counts(result, weighted.Values.Length, positionOf) : [];
        for (int i = 0; i < counts.Length; i++)
        {
            (weighted.Values[i], weighted.StandardErrors![i]) = (weighted.Values[i] / counts[i], weighted.StandardErrors[i] / counts[i]);
        }

        return weighted;
    }

    private double[] Counts(PlainResult result, int length, Func<int, int> positionOf)
    {
        double[] counts = new double[length];
        foreach (PolicyBook book in books.Where(book => book.Job.Product.ResultNames.Contains(result.Name)))
        {
            Array.ForEach(book.Rows, row => counts[positionOf(row)] += book.CountOf(row));
        }

        return counts;
    }
}
