using BenchmarkDotNet.Attributes;
using Cliquet.Products;
using Cliquet.Simulation.Kernel;
using Cliquet.Valuation;
using MathNet.Numerics.Distributions;
using QLNet;

namespace Cliquet.Benchmarks;

/// <summary>german-smoothed on one thread, with its random numbers. Times are for one path and year.</summary>
public class ContractBenchmarks
{
    // So many that planning the valuation, which takes some milliseconds, does not count.
    private const int Paths = 2_097_152;
    private const int SlowPaths = 16_384;
    private const int Years = SmoothedRule.Years;

    private readonly ValuationJob job = Setups.Job(Product.BuiltIn("german-smoothed"), Paths);
    private readonly Valuer widest = new() { Threads = 1 };
    private readonly Valuer narrower = new() { Threads = 1, Compiler = new KernelCompiler(new VectorInstructions(256)) };
    private readonly Valuer narrowest = new() { Threads = 1, Compiler = new KernelCompiler(VectorInstructions.Portable(128)) };

    [GlobalSetup]
    public void CheckThatAllComputeTheSame()
    {
        double[] values = [HandWritten(), ScalarCSharp(), OnQLNetPaths()];
        if (values.Any(value => Math.Abs(value - Compiled()) > 40))
        {
            throw new InvalidOperationException($"expected about {Compiled()}, found {string.Join(", ", values)}");
        }
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Paths * Years)]
    public double HandWritten() => SmoothedRule.Vectorised((int)job.Simulation.Paths!)[0];

    [Benchmark(OperationsPerInvoke = Paths * Years)]
    public double Compiled() => widest.Value(job)["value"].Value;

    [Benchmark(OperationsPerInvoke = Paths * Years)]
    public double Compiled256() => narrower.Value(job)["value"].Value;

    [Benchmark(OperationsPerInvoke = Paths * Years)]
    public double Compiled128() => narrowest.Value(job)["value"].Value;

    [Benchmark(OperationsPerInvoke = SlowPaths * Years)]
    public double ScalarCSharp()
    {
        var random = new Random((int)job.Simulation.Seed);
        (double[] growth, double[] sums) = (new double[Years], new double[4]);
        for (int path = 0; path < SlowPaths; path++)
        {
            for (int t = 0; t < Years; t++)
            {
                growth[t] = SmoothedRule.Growth(Normal.Sample(random, 0, 1));
            }

            SmoothedRule.AddPath(growth, sums);
        }

        return sums[0] / SlowPaths;
    }

    [Benchmark(OperationsPerInvoke = SlowPaths * Years)]
    public double OnQLNetPaths()
    {
        var generator = new PathGenerator<IRNG>(Setups.Equity(), job.Product.Parameters[1].Default!.Value, Years, Setups.Sobol(Years), brownianBridge: true);
        (double[] growth, double[] sums) = (new double[Years], new double[4]);
        for (int path = 0; path < SlowPaths; path++)
        {
            var levels = (QLNet.Path)generator.next().value;
            for (int t = 0; t < Years; t++)
            {
                growth[t] = levels[t + 1] / levels[t];
            }

            SmoothedRule.AddPath(growth, sums);
        }

        return sums[0] / SlowPaths;
    }
}
