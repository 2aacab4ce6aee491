using Cliquet.Language.Graph;
using Cliquet.Numerics;
using Cliquet.Simulation.Kernel;
using Cliquet.Simulation.Paths;
using Cliquet.Simulation.Sharing;

namespace Cliquet.Simulation;

/// <summary>One contract with one set of parameters, compiled and ready to be simulated.</summary>
internal sealed class ContractRun
{
    private readonly Model model;
    private readonly double[] parameters;
    private readonly PathSource source;
    private readonly Engine engine;
    private readonly Interpreter interpreter;
    private readonly List<Column> columns = [];
    private readonly CompiledKernel kernel;
    private readonly PathPlan paths;
    private readonly Tape market;
    private readonly Tape policy;

    public ContractRun(Model model, double[] parameters, PathSource source, Engine engine)
    {
        (this.model, this.parameters, this.source, this.engine) = (model, parameters, source, engine);
        interpreter = new Interpreter(KernelPlan.Optimise(model));
        var plan = new KernelPlan(interpreter.Model, isCareful: false);
        (market, policy) = WriteTapes(plan);
        if (!market.IsFinite || !policy.IsFinite)
        {
            plan = new KernelPlan(interpreter.Model, isCareful: true);
            (market, policy) = WriteTapes(plan);
        }

        int last = Math.Max(policy.Last, source.Horizon);
        paths = new PathPlan(source, CompiledKernel.BlockPathsFor(plan, last, columns.Count, policies: 1));
        kernel = new CompiledKernel(plan, last, columns.Count, engine.Compiler, paths);
    }

    /// <summary>The model's results with their errors.</summary>
    public SampledResult[] Estimate()
    {
        Tallies Part(Range segments) => Simulate(column => column.Statistic.Operation == Operation.Quantile, segments);
        if ((engine.Ledger is { } ledger && paths.Paths > 1 ? SharedTallies.Of(ledger, paths, Part) : Part(..)) is not { } tallies)
        {
            return Jackknife.Pending(interpreter);
        }

        Dictionary<Column, int> positions = [];
        Dictionary<Node, List<Counter>> counters = [];
        for (int column = 0; column < columns.Count; column++)
        {
            positions.TryAdd(columns[column], column);
        }

        return new Jackknife(interpreter, tallies, statistic => positions[Column.At(statistic, counters, interpreter)]).Estimate();
    }

    /// <summary>What each path gives each result, by result, step and path. Every result must be a plain <c>mean</c>.</summary>
    public double[][][] Sample(bool inAnyOrder)
    {
        Queue<double[]> inOrder = new(Simulate(_ => true, .., inAnyOrder).Samples!);
        return [.. interpreter.Model.Results.Select(result =>
        {
            (int from, int to) = result.Steps is { } steps ? interpreter.Range(steps.From, steps.To, null) : (0, 0);
            return Enumerable.Range(0, Math.Max(to - from + 1, 0)).Select(_ => inOrder.Dequeue()).ToArray();
        })];
    }

    private (Tape Market, Tape Policy) WriteTapes(KernelPlan plan)
    {
        columns.Clear();
        interpreter.Start(parameters);
        return (new TapeWriter(plan, plan.Shared, interpreter).Write(), new TapeWriter(plan, plan.Own, interpreter) { Columns = columns }.Write());
    }

    private Tallies Simulate(Converter<Column, bool> isKept, Range segments, bool inAnyOrder = false)
    {
        var tallies = new Tallies(paths, Array.ConvertAll([.. columns], isKept)) { IsInAnyOrder = inAnyOrder };
        (int first, int count) = segments.GetOffsetAndLength(paths.Segments.Length);
        var blocks = new MarketBlocks(kernel, market, paths, source, count == paths.Segments.Length ? engine.Scenarios : null);
        Action<long> advance = engine.Workers.Tracker(paths.PathsIn(segments));
        engine.Workers.ForEach(count, () =>
        {
            var memory = new BlockMemory(kernel, market);
            return item =>
            {
                for (long i = 0; i < paths.BlockCount(paths.Segments[first + item]); i++)
                {
                    PathRange block = paths.Block(paths.Segments[first + item], i);
                    if (!(blocks.Load(block, memory) && memory.Run(kernel.Own, policy) && Tally(memory, block, tallies, first + item)))
                    {
                        throw Diagnosis.Of(model, parameters, memory, block);
                    }

                    advance(block.Count);
                }
            };
        });
        blocks.MarkComplete();
        return tallies;
    }

    private bool Tally(BlockMemory memory, PathRange block, Tallies tallies, int segment)
    {
        Moments[] moments = tallies.Moments[segment];
        for (int column = 0; column < moments.Length; column++)
        {
            moments[column] = moments[column].Plus(Moments.Of(memory.Column(column), columns[column].Statistic.Operation == Operation.StandardDeviation));
            if (!double.IsFinite(moments[column].Mean))
            {
                return false;
            }

            tallies.AddSamples(column, block, memory.Column(column));
        }

        return true;
    }
}
