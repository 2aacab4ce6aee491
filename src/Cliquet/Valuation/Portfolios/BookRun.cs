using System.Collections.Concurrent;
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
    private readonly CompiledBook book;
    private readonly PortfolioSums sums;
    private readonly Func<BookBlock> newBlock;
    private readonly ConcurrentBag<BookBlock> idle = [];

    public BookRun(CompiledBook book, PortfolioSums sums, PathSource source, KernelCompiler compiler)
    {
        (this.book, this.sums) = (book, sums);

        // When no policy's own samples are wanted. The additions are the same, and so are the bits.
        bool addsOutputs = book.HasSameColumns && !sums.HasBreakdowns;
        var kernel = new CompiledKernel(book.Plan, book.Book.Horizon!.Value, book.MostOutputs, compiler, sums.Tallies.Plan, book.FundPolicies, addsOutputs);
        var market = new MarketBlocks(kernel, book.Shared.Tape, sums.Tallies.Plan, source, cache: null);
        newBlock = () => book.IsFund ? new FundBlock(book, sums, kernel, market) : new SeparateBlock(book, sums, kernel, market);
    }

    public void Simulate(Range segments, Workers workers, RowFaults faults, Action<long> advance)
    {
        int rows = book.Book.Rows.Length;
        int size = book.BatchSize;

        // Threads wait for each other after a round, so it takes all batches unless their tapes or sums need room.
        int round = book.KeepsTapes && !sums.HasBreakdowns ? rows : size;
        for (int first = 0; first < rows; first += round)
        {
            int end = Math.Min(first + round, rows);
            List<Batch> batches = [];
            for (int start = first; start < end; start += size)
            {
                PolicyTape[] tapes = book.Tapes(start, Math.Min(size, end - start), faults);
                batches.Add(new Batch(tapes, start, book.IsFund ? new FundTape(Array.ConvertAll(tapes, each => each.Tape), book.Plan, book.Plan.Own) : null));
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
                BookBlock runner = idle.TryTake(out BookBlock? spare) ? spare : newBlock();
                (PathRange segment, Batch batch) = (plan.Segments[position], waiting.Peek());
                for (long i = 0; i < plan.BlockCount(segment); i++)
                {
                    runner.Run(batch, plan.Block(segment, i), position, workers.Cancellation);
                    advance(plan.Block(segment, i).Count * batch.Tapes.Length);
                }

                waiting.Dequeue();
                idle.Add(runner);
            }
        });
    }
}
