using Cliquet.Language.Graph;
using Cliquet.Simulation.Paths;

namespace Cliquet.Simulation.Kernel;

/// <summary>A phase as machine code, with the rows that its tape's starts go to.</summary>
internal sealed record CompiledPhase(bool IsShared, StageCode[] Steps, StageCode[] BackSteps, StageCode[] Samples, int ConstantCount, int[] StartRows)
{
    /// <summary>Among <see cref="StartRows"/>: the stage takes this start from the tape itself.</summary>
    public const int NoRow = -1;
}

/// <summary>A plan as machine code, for blocks of a fixed number of paths.</summary>
internal sealed class CompiledKernel
{
    private const long MostBytes = 2L << 30;

    /// <param name="plan">What to compile.</param>
    /// <param name="last">The final step of the longest policy.</param>
    /// <param name="columns">The most columns that a policy outputs.</param>
    /// <param name="compiler">It fixes the vector width.</param>
    /// <param name="paths">Its blocks are of the size that <see cref="BlockPathsFor"/> gives.</param>
    /// <param name="fundPolicies">How many policies move through time together; null if each runs alone.</param>
    /// <param name="addsOutputs">Whether a policy adds its samples to the columns, which then hold totals.</param>
    public CompiledKernel(KernelPlan plan, int last, int columns, KernelCompiler compiler, PathPlan paths, int? fundPolicies = null, bool addsOutputs = false)
    {
        (Plan, Last, ColumnCount, Policies, BlockPaths) = (plan, last, columns, fundPolicies ?? 1, paths.BlockPaths);
        AddsOutputs = addsOutputs;
        RowLength = BlockPaths + (BlockPaths > 32 ? 8 : 0);
        LaneMultiple = LaneMultipleFor((int)paths.Block(paths.Segments[0], 0).Count);
        long rows = RowsOf(plan, last, columns, Policies);
        if (rows * RowLength * sizeof(double) > MostBytes)
        {
            throw new InputException(
                $"the product keeps {Wording.Count(rows)} numbers for each path, which needs over 2 GB a thread. "
                + "Use fewer steps or model points, or read fewer series at earlier steps.");
        }

        (Shared, Own) = (Compile(plan.Shared), Compile(plan.Own));

        CompiledPhase Compile(Phase phase)
        {
            var target = new StageTarget(
                plan.Layout, RowLength * sizeof(double), OwnRowLength * sizeof(double), TapeWriter.StartedBy(plan, phase), phase.Constants.Count, addsOutputs);
            HashSet<Series> resident = [];
            StageCode[] CompileAll(List<Stage> stages) => [.. stages.ConvertAll(stage =>
            {
                int mostVectors = LaneMultiple * sizeof(double) / compiler.Instructions.Bytes;
                StageShape shape = compiler.ArrangesLoops
                    ? StageShape.Of(stage, plan.Layout, mostVectors, runsAlone: fundPolicies is null && stages.Count == 1)
                    : StageShape.Of(stage, plan.Layout, mostVectors: 1, runsAlone: false);
                resident.UnionWith(shape.Residents);
                return compiler.Compile(stage, target, shape);
            })];

            return new CompiledPhase(phase.IsShared, CompileAll(phase.Steps), CompileAll(phase.BackSteps), CompileAll(phase.Samples), target.FirstStart,
                [.. target.Starts.ConvertAll(series => resident.Contains(series) ? CompiledPhase.NoRow : plan.Layout[series]!.FirstRow)]);
        }
    }

    public KernelPlan Plan { get; }

    public int Policies { get; }

    /// <summary>The series that the paths supply.</summary>
    public List<Series> Inputs => field ??= Plan.Model.Series.FindAll(series => series.Input is not null);

    public List<Series> Totals => field ??= Plan.Model.Series.FindAll(series => series.IsTotal);

    public int Last { get; }

    public int ColumnCount { get; }

    public bool AddsOutputs { get; }

    public int BlockPaths { get; }

    /// <summary>A block's paths are padded to a multiple of this, so that several vectors can go through a stage together.</summary>
    public int LaneMultiple { get; }

    /// <summary>One cache line more than a large block, so that the rows do not compete for the same cache sets.</summary>
    public int RowLength { get; }

    /// <summary>A row holds that series for all the policies of a fund, which go through memory in one sweep a turn.</summary>
    public int OwnRowLength => Policies == 1 ? RowLength : (Policies * BlockPaths) + 8;

    /// <summary>The numbers in a block's market.</summary>
    public long SharedLength => Plan.Layout.Rows(shared: true, Last) * RowLength;

    public CompiledPhase Shared { get; }

    public CompiledPhase Own { get; }

    /// <summary>
    /// It follows from the job alone, as it fixes the order of summation, and shrinks to keep a block in cache.
    /// A large fund is out of cache anyway, and gains from fewer calls.
    /// </summary>
    public static int BlockPathsFor(KernelPlan plan, int last, int columns, int policies) =>
        RowsOf(plan, last, columns, policies) switch
        {
            > 128 and <= 512 when plan.Tuning >= AdjointTuning.Blocks => 128,
            <= 512 => 256,

            // Most of these are the market's own derivatives, which no policy reads.
            <= 4096 when plan.Tuning >= AdjointTuning.Blocks && policies * plan.Layout.Rows(shared: false, last) <= 256 => 128,
            <= 4096 => 64,
            <= 1 << 19 when policies > 1 => 64,
            <= 1 << 20 => 32,
            <= 1 << 22 when plan.Tuning >= AdjointTuning.Stages => 16,
            _ => 8,
        };

    public Storage StorageOf(Series series) => Plan.Layout[series]!;

    // Not at the price of more than an eighth of idle lanes.
    private static int LaneMultipleFor(int paths) => (-paths & 31) * 8 <= paths ? 32 : (-paths & 15) * 8 <= paths ? 16 : 8;

    private static long RowsOf(KernelPlan plan, int last, int columns, int policies) =>
        plan.Layout.Rows(shared: true, last) + (policies * plan.Layout.Rows(shared: false, last)) + columns + (plan.Credited?.Count ?? 0);
}
