using BenchmarkDotNet.Attributes;
using Cliquet.Markets;
using Cliquet.Products;
using Cliquet.Valuation;
using QLNet;

namespace Cliquet.Benchmarks;

/// <summary>Paths of Hull-White with correlated equity on one thread. Times are for one path and year. QLNet draws no discount factor.</summary>
public class HullWhiteBenchmarks
{
    private const int Years = 30;
    private const int Paths = 65_536;
    private const int SlowPaths = 2048;

    private readonly Valuer valuer = new() { Threads = 1 };
    private readonly ValuationJob job = Setups.Job(
        Product.Parse($"parameter term = {Years}\nresult index = pv(equity[last] at last)", "paths"),
        Paths,
        Setups.Flat with { Rates = new Markets.HullWhite(0.03, 0.008), Equity = new LognormalIndex(SmoothedRule.Volatility) { RateCorrelation = -0.1 } });

    private readonly StochasticProcessArray processes = new(
        [new HullWhiteProcess(Setups.Curve(SmoothedRule.Rate), 0.03, 0.008), Setups.Equity()],
        new Matrix(2, 2, -0.1) { [0, 0] = 1, [1, 1] = 1 });

    [Benchmark(Baseline = true, OperationsPerInvoke = Paths * Years)]
    public double Compiled() => valuer.Value(job)["index"].Value;

    [Benchmark(OperationsPerInvoke = SlowPaths * Years)]
    public double QLNetPaths()
    {
        var generator = new MultiPathGenerator<IRNG>(processes, new TimeGrid(Years, Years), Setups.Sobol(2 * Years), brownianBridge: false);
        return Enumerable.Range(0, SlowPaths).Average(_ => ((MultiPath)generator.next().value)[1][Years]);
    }
}
