using BenchmarkDotNet.Attributes;
using Cliquet.Products;
using Cliquet.Valuation;

namespace Cliquet.Benchmarks;

/// <summary>Whole valuations of german-smoothed: time against threads, and memory against paths.</summary>
[MemoryDiagnoser]
public class ScalingBenchmarks
{
    private readonly Valuer one = new() { Threads = 1 };
    private readonly Valuer two = new() { Threads = 2 };
    private readonly ValuationJob few = Setups.Job(Product.BuiltIn("german-smoothed"), 65_536);
    private readonly ValuationJob many = Setups.Job(Product.BuiltIn("german-smoothed"), 6_553_600);

    [Benchmark(Baseline = true)]
    public double OneThread() => one.Value(many)["value"].Value;

    [Benchmark]
    public double TwoThreads() => two.Value(many)["value"].Value;

    [Benchmark]
    public double HundredthOfThePaths() => two.Value(few)["value"].Value;
}
