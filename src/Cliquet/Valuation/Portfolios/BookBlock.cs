using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Cliquet.Numerics;
using Cliquet.Simulation;
using Cliquet.Simulation.Kernel;
using Cliquet.Simulation.Paths;

namespace Cliquet.Valuation.Portfolios;

/// <summary>The tapes of consecutive policies, from a position in the book on. A fund's are also spliced into one.</summary>
internal sealed record Batch(PolicyTape[] Tapes, int First, FundTape? Spliced);

/// <summary>One thread's work on a batch of policies and a block of paths: it runs them, and adds up their samples path by path.</summary>
internal abstract class BookBlock
{
    private readonly PortfolioSums sums;
    private readonly int[] used;
    private readonly int[] breakdowns;

    // By column, then path of the block.
    private readonly double[] totals;
    private int segment;

    protected BookBlock(CompiledBook book, PortfolioSums sums, CompiledKernel kernel)
    {
        (Book, this.sums, Kernel, Memory) = (book, sums, kernel, new BlockMemory(kernel, book.Shared.Tape));
        used = [.. book.Measures.SelectMany(measure => Enumerable.Range(measure.Column, measure.Width)).Distinct()];
        breakdowns = new int[used.DefaultIfEmpty().Max() + 1];
        Array.Fill(breakdowns, -1);
        book.Measures.ForEach(measure => breakdowns[measure.Column] = sums.HasBreakdowns ? measure.Breakdown : -1);
        totals = new double[breakdowns.Length * kernel.BlockPaths];
    }

    protected CompiledBook Book { get; }

    protected CompiledKernel Kernel { get; }

    protected BlockMemory Memory { get; }

    protected Batch Batch { get; private set; } = null!;

    protected PathRange Block { get; private set; }

    public void Run(Batch batch, PathRange block, int inSegment, CancellationToken cancellation)
    {
        (Batch, Block, segment) = (batch, block, inSegment);
        Array.Clear(totals);
        Memory.ClearColumns();
        Memory.ClearCredits();
        RunPolicies(cancellation);
        for (int input = 0; input < Memory.CreditedInputs; input++)
        {
            Memory.Credit(input).CopyTo(totals.AsSpan((sums.FirstCreditColumn + input) * Kernel.BlockPaths));
        }

        foreach (int column in used)
        {
            if (!sums.AddTotal(segment, column, block, totals.AsSpan(column * Kernel.BlockPaths, (int)block.Count)))
            {
                throw Culprit();
            }
        }
    }

    protected abstract void RunPolicies(CancellationToken cancellation);

    /// <summary>Leaves a policy's samples in the columns once more.</summary>
    protected abstract void RepeatSamples(int policy);

    /// <summary>To be called when a policy's samples are in the columns.</summary>
    protected void CollectPolicy(int policy)
    {
        if (!Kernel.AddsOutputs || policy == Batch.Tapes.Length - 1)
        {
            Collect(Batch.Tapes[policy].Columns, policy);
        }
    }

    /// <summary>Runs and collects the samples of the fund or the market.</summary>
    protected void SampleShared()
    {
        Memory.ClearColumns();
        int position = Book.Shared.Tape.SamplesStart;
        RequireShared(Memory.Run(Kernel.Shared.Samples, Book.Shared.Tape, 0, Book.Shared.Tape.Last, Book.Shared.Tape.Last, ref position));
        Collect(Book.Shared.Columns, null);
        Memory.ClearColumns();
    }

    protected void RequireShared(bool isFinite, int? stoppedAt = null)
    {
        if (!isFinite)
        {
            throw Diagnosis.Of(Book.Model, Book.Parameters, Memory, Block, stoppedAt: stoppedAt);
        }
    }

    protected ValuationException Failure(int policy, int? stoppedAt = null)
    {
        int row = Book.Book.Rows[Batch.First + policy];
        return Diagnosis.Of(Book.Model, Book.ParametersOf(row), Memory, Block, $" of {Book.Book.Describe(row)}", stoppedAt);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Collect(int[] columns, int? policy)
    {
        for (int output = 0; output < columns.Length; output++)
        {
            int column = columns[output];
            ReadOnlySpan<Vector256<double>> parts = MemoryMarshal.Cast<double, Vector256<double>>(Memory.WholeColumn(output));
            Span<Vector256<double>> sum = MemoryMarshal.Cast<double, Vector256<double>>(totals.AsSpan(column * Kernel.BlockPaths))[..parts.Length];
            for (int i = 0; i < parts.Length; i++)
            {
                sum[i] += parts[i];
            }

            if (breakdowns[column] >= 0 && policy is { } position)
            {
                ReadOnlySpan<double> values = Memory.Column(output);
                double total = Moments.Of(values, withSquares: false).Mean * values.Length;
                sums.AddPolicy(segment, position, Book.Book.Rows[Batch.First + position], breakdowns[column], total);
            }
        }
    }

    // A total is not finite, so look for the sample that made it so. Checking each as it is collected would slow every run.
    private ValuationException Culprit()
    {
        for (int policy = 0; policy < Batch.Tapes.Length; policy++)
        {
            Memory.ClearColumns();
            RepeatSamples(policy);
            if (Enumerable.Range(0, Batch.Tapes[policy].Tape.Outputs).Any(output => !double.IsFinite(Moments.Of(Memory.Column(output), false).Mean)))
            {
                return Failure(policy);
            }
        }

        return Diagnosis.Of(Book.Model, Book.Parameters, Memory, Block);
    }
}
