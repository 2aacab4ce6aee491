using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Kernel;

/// <summary>A phase as machine code, with the rows that its tape's starts go to.</summary>
internal sealed record CompiledPhase(bool IsShared, StageCode[] Steps, StageCode[] BackSteps, StageCode[] Samples, int ConstantCount, int[] StartRows);

/// <summary>A plan as machine code, for blocks of a fixed number of paths.</summary>
internal sealed class CompiledKernel
{
    private const long MostBytes = 2L << 30;

    /// <param name="plan">What to compile.</param>
    /// <param name="last">The final step of the longest policy.</param>
    /// <param name="columns">The most columns that a policy outputs.</param>
    /// <param name="compiler">It fixes the vector width.</param>
    /// <param name="policies">How many must be in memory at once: all those of a fund, and else one.</param>
    /// <param name="blockPaths">The paths in a block, from <see cref="BlockPathsFor"/>.</param>
    /// <param name="addsOutputs">Whether a policy adds its samples to the columns, which then hold totals.</param>
    public CompiledKernel(KernelPlan plan, int last, int columns, KernelCompiler compiler, int policies, int blockPaths, bool addsOutputs = false)
    {
        (Plan, Last, ColumnCount, Policies, BlockPaths) = (plan, last, columns, policies, blockPaths);
        RowLength = blockPaths + (blockPaths > 32 ? 8 : 0);
        long rows = RowsOf(plan, last, columns, policies);
        if (rows * RowLength * sizeof(double) > MostBytes)
        {
            throw new InputException(
                $"the product keeps {Wording.Count(rows)} numbers for each path, which needs over 2 GB a thread. "
                + "Use fewer steps or model points, or read fewer series at earlier steps.");
        }

        (Shared, Own) = (Compile(plan.Shared), Compile(plan.Own));

        CompiledPhase Compile(Phase phase) => new(
            phase.IsShared,
            [.. phase.Steps.Select(CompileStage)],
            [.. phase.BackSteps.Select(CompileStage)],
            [.. phase.Samples.Select(CompileStage)],
            phase.Constants.Count,
            [.. TapeWriter.StartedBy(plan, phase).ConvertAll(series => plan.Layout[series]!.FirstRow)]);

        StageCode CompileStage(Stage stage) => compiler.Compile(stage, plan.Layout, RowLength * sizeof(double), addsOutputs);
    }

    public KernelPlan Plan { get; }

    public int Policies { get; }

    /// <summary>The series that the paths supply.</summary>
    public List<Series> Inputs => field ??= Plan.Model.Series.FindAll(series => series.Input is not null);

    public List<Series> Totals => field ??= Plan.Model.Series.FindAll(series => series.IsTotal);

    public int Last { get; }

    public int ColumnCount { get; }

    public int BlockPaths { get; }

    /// <summary>One cache line more than a large block, so that the rows do not compete for the same cache sets.</summary>
    public int RowLength { get; }

    /// <summary>The numbers in a block's market.</summary>
    public long SharedLength => Plan.Layout.Rows(shared: true, Last) * RowLength;

    public CompiledPhase Shared { get; }

    public CompiledPhase Own { get; }

    /// <summary>
    /// It follows from the job alone, as it fixes the order of summation, and shrinks to keep a block in cache.
    /// A large fund is out of cache anyway, and gains from fewer calls.
    /// </summary>
    public static int BlockPathsFor(KernelPlan plan, int last, int columns, int policies) =>
        RowsOf(plan, last, columns, policies) switch { <= 512 => 256, <= 4096 => 64, <= 1 << 19 when policies > 1 => 64, <= 1 << 20 => 32, _ => 8 };

    public Storage StorageOf(Series series) => Plan.Layout[series]!;

    private static long RowsOf(KernelPlan plan, int last, int columns, int policies) =>
        plan.Layout.Rows(shared: true, last) + (policies * plan.Layout.Rows(shared: false, last)) + columns;
}
