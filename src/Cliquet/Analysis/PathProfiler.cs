using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Markets.Dynamics;
using Cliquet.Simulation;
using Cliquet.Simulation.Paths;
using Cliquet.Valuation;
using Cliquet.Valuation.Regression;

namespace Cliquet.Analysis;

/// <summary>Keeps a job's first few thousand paths to find its <see cref="PathProfile"/>. The limits hold it to about 150 MB.</summary>
internal sealed class PathProfiler
{
    private const int MostPaths = 4096;
    private const int MostSeries = 30;
    private const int MostDates = 120;
    private const int MostCashFlows = 4;

    private readonly Engine engine;
    private readonly Contract contract;
    private readonly Pricer pricer;
    private readonly PathSource source;
    private readonly int last;

    public PathProfiler(Engine engine, ValuationJob job)
    {
        this.engine = engine;
        contract = new Contract(job, MarketVariation.None);
        long paths = Math.Min(job.Simulation.Paths ?? MostPaths, MostPaths);
        pricer = new Pricer(engine, contract, paths, new FitCache());
        source = pricer.Source is ImportedPaths imported ? imported with { Count = Math.Min(imported.Count, MostPaths) } : pricer.Source;
        last = contract.CountSteps();
    }

    public PathProfile Run()
    {
        ProductGraph product = contract.Product;
        int stride = (last + MostDates - 1) / MostDates;
        int stepsInYear = Math.Max((int)Math.Round(contract.StepsPerYear), 1);
        Result[] series = [.. ChosenSeries().Select(each => new Result(each.Name, each.Description, each.Place, each.Now))];
        Result[] paying = [.. product.Results.Where(IsPaidInTime).OrderBy(result => result != product.Value).Take(MostCashFlows)];
        Payments? value = paying.Contains(product.Value) ? Payments.Of(product.Value!.Formula) : null;

        Result[] wanted =
        [
            .. series.Select(each => AtDates(each, each.Formula.Series.Start is null ? 1 : 0, stride, step => each.Formula.Series[step])),
            .. paying.Select(each => AtDates(each, 0, stepsInYear, step => PaidInYear(Payments.Of(each.Formula)!, step, stepsInYear))),
            .. value is null ? [] : new[] { product.Value! with { Formula = Node.Mean(contract.Lower(PresentValue(value))) } },
        ];
        double[][][] samples = OnEachPath(wanted);

        // What a result adds outside `pv` is no payment of any year, so with it the payoff can only be a present value.
        Spread SpreadOf(Result result, int at, int steps) => Spread.Of(result, Dates(samples[at].Length, steps), samples[at]);
        Spread[] cashFlows = [.. paying.Select((result, i) => SpreadOf(result, series.Length + i, stepsInYear))];
        Payoff? payoff = value is null ? null : PayoffOf(cashFlows[0], samples[series.Length], samples[^1][0], isAllDated: value.Undated.Is(0));
        int paths = samples.Length > 0 ? samples[0][0].Length : 1;
        return new PathProfile(paths, [.. series.Select((result, i) => SpreadOf(result, i, stride))], cashFlows, payoff);
    }

    private static Node PaidInYear(Payments payments, Node lastStep, int stepsInYear) => stepsInYear == 1
        ? payments.At(lastStep)
        : Node.Sum(Node.Max(((Node.Step - 1) * stepsInYear) + 1, 0), lastStep, payments.At);

    private static Payoff PayoffOf(Spread flows, double[][] byYear, double[] presentValues, bool isAllDated)
    {
        int[] years = [.. Enumerable.Range(0, byYear.Length).Where(year => Array.Exists(byYear[year], amount => amount != 0))];
        return isAllDated && years is [var only] ? new Payoff(byYear[only], flows.Years[only]) : new Payoff([.. presentValues.Order()], null);
    }

    // A gain over a fixed amount would only mirror the payments of another result.
    private bool IsPaidInTime(Result result) =>
        result.Steps is null && Payments.Of(result.Formula) is { } payments && (result == contract.Product.Value || payments.Undated.Is(0));

    private Node PresentValue(Payments payments) =>
        payments.Undated + Node.Sum(0, last, step => Node.Apply(Operation.Discount, step) * payments.At(step));

    // First what `value` pays, then what other results read, then what carries over from step to step.
    private IEnumerable<Series> ChosenSeries()
    {
        ProductGraph product = contract.Product;
        List<Series> needed = new Reach(product.Results.Select(result => result.Formula)).Series;
        (HashSet<Symbol?> byValue, HashSet<Symbol?> byAny) =
            (ReadBy(product.Results.Where(result => result == product.Value)), ReadBy(product.Results));
        return product.Series.Where(series => series.HasLaterSteps && needed.Contains(series))
            .OrderBy(series => byValue.Contains(series) ? 0 : byAny.Contains(series) ? 1 : series.Start is not null ? 2 : 3)
            .Take(MostSeries);
    }

    // Through constants, but not through the rules of series.
    private static HashSet<Symbol?> ReadBy(IEnumerable<Result> results)
    {
        HashSet<Symbol?> read = [];
        for (Stack<Node> open = new(results.Select(result => result.Formula)); open.TryPop(out Node? formula);)
        {
            foreach (Constant constant in formula.Parts().Select(part => part.Subject).Where(read.Add).OfType<Constant>())
            {
                open.Push(constant.Definition);
            }
        }

        return read;
    }

    // Date n is step n × stride, and the final one is the last step.
    private Result AtDates(Result result, int first, int stride, Func<Node, Node> atStep) => result with
    {
        Formula = Node.Mean(contract.Lower(atStep(stride == 1 ? Node.Step : Node.Min(Node.Step * stride, last)))),
        Steps = new StepSpan(first, (last + stride - 1) / stride),
    };

    private double[] Dates(int count, int stride) =>
        [.. Enumerable.Range(((last + stride - 1) / stride) + 1 - count, count).Select(date => Math.Min(date * stride, last) / contract.StepsPerYear)];

    private double[][][] OnEachPath(Result[] results)
    {
        double[] parameters = pricer.SolveAll();
        Model model = pricer.ModelOf(results, parameters);
        return model.IsRandom
            ? engine.Sample(model, parameters, source)
            : [.. engine.Estimate(model, parameters, source).Select(result => Array.ConvertAll(result.Values, one => new[] { one.Value }))];
    }
}
