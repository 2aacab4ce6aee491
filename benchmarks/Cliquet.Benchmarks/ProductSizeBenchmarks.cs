using BenchmarkDotNet.Attributes;
using Cliquet.Products;
using Cliquet.Valuation;

namespace Cliquet.Benchmarks;

/// <summary>The time for one formula on one path and year, in products of 10, 50 and 500 formulas, on scenarios that are already there.</summary>
public class ProductSizeBenchmarks
{
    private const int Years = 40;
    private const int Work = 1 << 16;

    private readonly Valuer valuer = new() { Threads = 1, ReusesScenarios = true };
    private readonly ValuationJob small = Chain(10);
    private readonly ValuationJob medium = Chain(50);
    private readonly ValuationJob large = Chain(500);

    [Benchmark(Baseline = true, OperationsPerInvoke = 10 * Work * Years)]
    public double Formulas10() => valuer.Value(small)["total"].Value;

    [Benchmark(OperationsPerInvoke = 50 * Work * Years)]
    public double Formulas50() => valuer.Value(medium)["total"].Value;

    [Benchmark(OperationsPerInvoke = 500 * Work * Years)]
    public double Formulas500() => valuer.Value(large)["total"].Value;

    // Accounts that each credit a floored share of the one before, so that every formula has its own state and waits for its neighbour.
    private static ValuationJob Chain(int formulas)
    {
        IEnumerable<string> accounts = Enumerable.Range(1, formulas).Select(i =>
            $"a{i}[0] = {i}\na{i}[t] = a{i}[t-1] * share + max(floor * a{i}[t-1], 0.1 * (a{i - 1}[t] - a{i}[t-1]))");
        string text =
            $"parameter term = {Years}\nparameter share = 0.9\nparameter floor = 0.01\na0[t] = "
            + $"equity[t]\n{string.Join('\n', accounts)}\nresult total = mean(a{formulas}[last])";
        return Setups.Job(Product.Parse(text, "chain"), Work);
    }
}
