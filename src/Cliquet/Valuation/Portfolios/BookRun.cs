using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Cliquet.Numerics;
using Cliquet.Simulation;
using Cliquet.Simulation.Kernel;
using Cliquet.Simulation.Paths;

namespace Cliquet.Valuation.Portfolios;

/// <summary>
/// Simulates one product's rows. A batch of policies shares each block of scenarios while that is in cache, and its totals are
/// added path by path, in the order of the rows.
/// </summary>
internal sealed class BookRun
{
    // Simulating the market then costs a batch half a percent, and its tapes still fit in the second-level cache.
    private const int BatchSize = 4096;

    private readonly CompiledBook book;
    private readonly PortfolioSums sums;
    private readonly CompiledKernel kernel;
    private readonly MarketBlocks market;
    private readonly ConcurrentBag<Scratch> idle = [];
    private readonly int[] breakdowns;
    private readonly int[] used;

    // When no policy's own samples are wanted. The additions are the same, and so are the bits.
    private readonly bool addsInKernel;

    public BookRun(CompiledBook book, PortfolioSums sums, PathSource source, KernelCompiler compiler)
    {
        (this.book, this.sums) = (book, sums);
        addsInKernel = book.HasSameColumns && !book.IsFund && !sums.HasBreakdowns;
        kernel = new CompiledKernel(book.Plan, book.Book.Horizon!.Value, book.MostOutputs, compiler, sums.Tallies.Plan, book.IsFund ? PoliciesAtOnce(book) : null, addsInKernel);
        market = new MarketBlocks(kernel, book.Shared.Tape, sums.Tallies.Plan, source, cache: null);
        used = [.. book.Measures.SelectMany(measure => Enumerable.Range(measure.Column, measure.Width)).Distinct()];
        breakdowns = new int[used.DefaultIfEmpty().Max() + 1];
        Array.Fill(breakdowns, -1);
        book.Measures.ForEach(measure => breakdowns[measure.Column] = sums.HasBreakdowns ? measure.Breakdown : -1);
    }

    public static int PoliciesAtOnce(CompiledBook book) => book.IsFund ? book.Book.Rows.Length : 1;

    public void Simulate(Range segments, Workers workers, RowFaults faults, Action<long> advance)
    {
        int rows = book.Book.Rows.Length;
        int size = book.IsFund ? rows : BatchSize;

        // Threads wait for each other after a round, so it takes all batches unless their tapes or sums need room.
        int round = book.KeepsTapes && !sums.HasBreakdowns ? rows : size;
        for (int first = 0; first < rows; first += round)
        {
            int end = Math.Min(first + round, rows);
            List<Batch> batches = [];
            for (int start = first; start < end; start += size)
            {
                batches.Add(new Batch(book.Tapes(start, Math.Min(size, end - start), faults), start));
            }

            sums.StartBatch(end - first);
            RunRound(batches, segments, workers, advance);
            sums.FinishBatch(book.Book.Rows.AsSpan(first..end), book.Measures);
        }
    }

    // Each segment takes the batches in order and one at a time, which fixes the order of summation.
    private void RunRound(List<Batch> batches, Range segments, Workers workers, Action<long> advance)
    {
        PathPlan plan = sums.Tallies.Plan;
        (int firstSegment, int segmentCount) = segments.GetOffsetAndLength(plan.Segments.Length);
        Queue<Batch>[] queues = [.. Enumerable.Range(0, segmentCount).Select(_ => new Queue<Batch>(batches))];
        workers.ForEach(batches.Count * segmentCount, () => item =>
        {
            (Queue<Batch> waiting, int position) = (queues[item % segmentCount], firstSegment + (item % segmentCount));
            lock (waiting)
            {
                Scratch scratch = idle.TryTake(out Scratch? spare) ? spare : new Scratch(kernel, book.Shared.Tape, breakdowns.Length);
                (PathRange segment, Batch batch) = (plan.Segments[position], waiting.Peek());
                for (long i = 0; i < plan.BlockCount(segment); i++)
                {
                    RunBlock(batch, plan.Block(segment, i), position, scratch, workers.Cancellation);
                    advance(plan.Block(segment, i).Count * batch.Tapes.Length);
                }

                waiting.Dequeue();
                idle.Add(scratch);
            }
        });
    }

    private void RunBlock(Batch batch, PathRange block, int segment, Scratch scratch, CancellationToken cancellation)
    {
        Array.Clear(scratch.Totals);
        scratch.Memory.ClearColumns();
        if (book.IsFund)
        {
            RunFund(batch, block, segment, scratch, cancellation);
        }
        else
        {
            RunApart(batch, block, segment, scratch, cancellation);
        }

        foreach (int column in used)
        {
            if (!sums.AddTotal(segment, column, block, scratch.Totals.AsSpan(column * kernel.BlockPaths, (int)block.Count)))
            {
                throw Culprit(batch, block, scratch);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunApart(Batch batch, PathRange block, int segment, Scratch scratch, CancellationToken cancellation)
    {
        if (!market.Load(block, scratch.Memory))
        {
            throw Diagnosis.Of(book.Model, book.Parameters, scratch.Memory, block);
        }

        for (int policy = 0; policy < batch.Tapes.Length; policy++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!scratch.Memory.Run(kernel.Own, batch.Tapes[policy].Tape))
            {
                throw Failure(batch, policy, block, scratch);
            }

            if (!addsInKernel || policy == batch.Tapes.Length - 1)
            {
                Collect(batch.Tapes[policy], policy, batch, segment, scratch);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunFund(Batch batch, PathRange block, int segment, Scratch scratch, CancellationToken cancellation)
    {
        (BlockMemory memory, Tape fund, PolicyTape[] tapes, int[] positions) = (scratch.Memory, book.Shared.Tape, batch.Tapes, scratch.Positions);
        market.Draw(block, memory);
        int fundPosition = memory.Start(kernel.Shared, fund, 0);
        for (int policy = 0; policy < tapes.Length; policy++)
        {
            positions[policy] = memory.Start(kernel.Own, tapes[policy].Tape, policy);
        }

        for (int t = 1; t <= fund.Last; t++)
        {
            cancellation.ThrowIfCancellationRequested();
            memory.ClearTotals(t);
            TakeTurns(batch, block, scratch, t, isBackward: false, ref fundPosition);
        }

        for (int t = fund.Last; t >= 1; t--)
        {
            TakeTurns(batch, block, scratch, t, isBackward: true, ref fundPosition);
        }

        if (!memory.Run(kernel.Shared.Samples, fund, 0, fund.Last, fund.Last, ref fundPosition))
        {
            throw Diagnosis.Of(book.Model, book.Parameters, memory, block);
        }

        Collect(book.Shared, -1, batch, segment, scratch);
        for (int policy = 0; policy < tapes.Length; policy++)
        {
            Tape tape = tapes[policy].Tape;
            if (!memory.Run(kernel.Own.Samples, tape, policy, tape.Last, tape.Last, ref positions[policy]))
            {
                throw Failure(batch, policy, block, scratch);
            }

            Collect(tapes[policy], policy, batch, segment, scratch);
        }
    }

    // One step of the fund and of the policies in force. A backward series counts its steps from its own policy's end.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeTurns(Batch batch, PathRange block, Scratch scratch, int t, bool isBackward, ref int fundPosition)
    {
        foreach (Turn turn in isBackward ? book.Plan.BackTurns : book.Plan.Turns)
        {
            CompiledPhase phase = turn.IsShared ? kernel.Shared : kernel.Own;
            ReadOnlySpan<StageCode> stages = (isBackward ? phase.BackSteps : phase.Steps).AsSpan(turn.FirstStage, turn.StageCount);
            for (int policy = 0; policy < (turn.IsShared ? 1 : batch.Tapes.Length); policy++)
            {
                (double[] Values, int Last) tape = turn.IsShared ? (book.Shared.Tape.Values, book.Shared.Tape.Last) : batch.Contents[policy];
                int step = isBackward ? tape.Last + 1 - t : t;
                if (t <= tape.Last
                    && !scratch.Memory.Run(stages, tape, policy, step, step, ref turn.IsShared ? ref fundPosition : ref scratch.Positions[policy]))
                {
                    throw turn.IsShared
                        ? Diagnosis.Of(book.Model, book.Parameters, scratch.Memory, block, stoppedAt: t)
                        : Failure(batch, policy, block, scratch, t);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Collect(PolicyTape tape, int policy, Batch batch, int segment, Scratch scratch)
    {
        for (int output = 0; output < tape.Columns.Length; output++)
        {
            int column = tape.Columns[output];
            ReadOnlySpan<Vector256<double>> parts = MemoryMarshal.Cast<double, Vector256<double>>(scratch.Memory.WholeColumn(output));
            Span<Vector256<double>> totals = MemoryMarshal.Cast<double, Vector256<double>>(scratch.Totals.AsSpan(column * kernel.BlockPaths))[..parts.Length];
            for (int i = 0; i < parts.Length; i++)
            {
                totals[i] += parts[i];
            }

            if (breakdowns[column] >= 0 && policy >= 0)
            {
                ReadOnlySpan<double> values = scratch.Memory.Column(output);
                sums.AddPolicy(segment, policy, book.Book.Rows[batch.First + policy], breakdowns[column],
                    Moments.Of(values, withSquares: false).Mean * values.Length);
            }
        }
    }

    private ValuationException Failure(Batch batch, int policy, PathRange block, Scratch scratch, int? stoppedAt = null)
    {
        int row = book.Book.Rows[batch.First + policy];
        return Diagnosis.Of(book.Model, book.ParametersOf(row), scratch.Memory, block, $" of {book.Book.Describe(row)}", stoppedAt);
    }

    // A total is not finite, so look for the sample that made it so. Checking each as it is collected would slow every run.
    private ValuationException Culprit(Batch batch, PathRange block, Scratch scratch)
    {
        for (int policy = 0; policy < batch.Tapes.Length; policy++)
        {
            Tape tape = batch.Tapes[policy].Tape;
            int position = tape.SamplesStart;
            scratch.Memory.ClearColumns();
            _ = book.IsFund ? scratch.Memory.Run(kernel.Own.Samples, tape, policy, tape.Last, tape.Last, ref position) : scratch.Memory.Run(kernel.Own, tape);
            if (Enumerable.Range(0, tape.Outputs).Any(output => !double.IsFinite(Moments.Of(scratch.Memory.Column(output), withSquares: false).Mean)))
            {
                return Failure(batch, policy, block, scratch);
            }
        }

        return Diagnosis.Of(book.Model, book.Parameters, scratch.Memory, block);
    }

    private sealed record Batch(PolicyTape[] Tapes, int First)
    {
        /// <summary>Side by side, so that a fund's turns need not follow each tape's references.</summary>
        public (double[] Values, int Last)[] Contents { get; } = Array.ConvertAll(Tapes, policy => (policy.Tape.Values, policy.Tape.Last));
    }

    private sealed class Scratch(CompiledKernel kernel, Tape shared, int columns)
    {
        public BlockMemory Memory { get; } = new(kernel, shared);

        /// <summary>By column, then path of the block.</summary>
        public double[] Totals { get; } = new double[columns * kernel.BlockPaths];

        /// <summary>How far each of a fund's policies has got on its tape.</summary>
        public int[] Positions { get; } = new int[kernel.Policies];
    }
}
