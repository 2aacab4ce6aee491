using Cliquet.Language.Graph;
using Cliquet.Numerics;
using Cliquet.Simulation.Kernel;
using Cliquet.Simulation.Paths;

namespace Cliquet.Simulation;

/// <summary>One contract with one set of parameters, compiled and ready to be simulated on any source of paths.</summary>
internal sealed class ContractRun
{
    // 4 GB.
    private const long MostKeptValues = 1L << 29;

    private readonly Model model;
    private readonly double[] parameters;
    private readonly Engine engine;
    private readonly Interpreter interpreter;
    private readonly CompiledKernel kernel;
    private readonly Tape market;
    private readonly Tape policy;

    public ContractRun(Model model, double[] parameters, Engine engine)
    {
        (this.model, this.parameters, this.engine) = (model, parameters, engine);
        interpreter = new Interpreter(KernelPlan.Optimise(model));
        interpreter.Start(parameters);
        var plan = new KernelPlan(interpreter.Model, isCareful: false);
        (market, policy) = WriteTapes(plan);
        if (!market.IsFinite || !policy.IsFinite)
        {
            plan = new KernelPlan(interpreter.Model, isCareful: true);
            interpreter.Start(parameters);
            (market, policy) = WriteTapes(plan);
        }

        kernel = new CompiledKernel(plan, policy.Last, policy.Columns.Count, engine.Compiler);
    }

    /// <summary>The model's results with their errors.</summary>
    public SampledResult[] Estimate(PathSource source)
    {
        var plan = new PathPlan(source.Paths, kernel.BlockPaths);
        double[]?[] samples = Keep(source.Paths, column => column.Statistic.Operation == Operation.Quantile);
        Moments[][] moments = Simulate(plan, source, samples);
        interpreter.Whereabouts = "";
        return new Jackknife(interpreter, policy.Columns, plan, moments, source.AreIndependent, samples).Estimate();
    }

    /// <summary>What each path gives each result, by result, step and path. Every result must be a plain <c>mean</c>.</summary>
    public double[][][] Sample(PathSource source)
    {
        double[]?[] samples = Keep(source.Paths, _ => true);
        Simulate(new PathPlan(source.Paths, kernel.BlockPaths), source, samples);
        Queue<double[]> inOrder = new(samples!);
        return [.. interpreter.Model.Results.Select(result =>
        {
            (int from, int to) = result.Steps is { } steps ? interpreter.Range(steps.From, steps.To, null) : (0, 0);
            return Enumerable.Range(0, Math.Max(to - from + 1, 0)).Select(_ => inOrder.Dequeue()).ToArray();
        })];
    }

    private (Tape Market, Tape Policy) WriteTapes(KernelPlan plan) =>
        (new TapeWriter(plan, plan.Shared, interpreter).Write(), new TapeWriter(plan, plan.Own, interpreter).Write());

    private double[]?[] Keep(long paths, Predicate<Column> isKept)
    {
        long kept = policy.Columns.FindAll(isKept).Count * paths;
        return kept <= MostKeptValues
            ? [.. policy.Columns.Select(column => isKept(column) ? new double[paths] : null)]
            : throw new InputException($"quantiles and regressions keep every path, here {Wording.Count(kept)} numbers; the limit is {Wording.Count(MostKeptValues)}. Use fewer paths.");
    }

    private Moments[][] Simulate(PathPlan plan, PathSource source, double[]?[] samples)
    {
        var blocks = new MarketBlocks(kernel, market, plan, source, engine.Scenarios);
        Action<long> advance = engine.Workers.Tracker(plan.Paths);
        var moments = new Moments[plan.Segments.Length][];
        engine.Workers.ForEach(plan.Segments.Length, () =>
        {
            var memory = new BlockMemory(kernel);
            return segment =>
            {
                moments[segment] = new Moments[samples.Length];
                for (long i = 0; i < plan.BlockCount(plan.Segments[segment]); i++)
                {
                    PathRange block = plan.Block(plan.Segments[segment], i);
                    if (!(blocks.Load(block, memory) && memory.RunPolicy(policy) && Tally(memory, block, moments[segment], samples)))
                    {
                        throw Diagnosis.Of(model, parameters, memory, block, "");
                    }

                    advance(block.Count);
                }
            };
        });
        blocks.MarkComplete();
        return moments;
    }

    private bool Tally(BlockMemory memory, PathRange block, Moments[] moments, double[]?[] samples)
    {
        for (int column = 0; column < moments.Length; column++)
        {
            ReadOnlySpan<double> values = memory.Column(column);
            moments[column] = moments[column].Plus(Moments.Of(values, policy.Columns[column].Statistic.Operation == Operation.StandardDeviation));
            if (!double.IsFinite(moments[column].Mean))
            {
                return false;
            }

            for (int lane = 0; samples[column] is { } kept && lane < values.Length; lane++)
            {
                kept[block.Path(lane)] = values[lane];
            }
        }

        return true;
    }
}
