using System.Runtime.CompilerServices;
using Cliquet.Simulation;
using Cliquet.Simulation.Kernel;

namespace Cliquet.Valuation.Portfolios;

/// <summary>Policies that share only the market: each runs from start to end while the block's market is in cache.</summary>
internal sealed class SeparateBlock(CompiledBook book, PortfolioSums sums, CompiledKernel kernel, MarketBlocks market) : BookBlock(book, sums, kernel)
{
    protected override void RunPolicies(CancellationToken cancellation)
    {
        if (Kernel.Totals.Count == 0)
        {
            RequireShared(market.Load(Block, Memory));
            RunEach(cancellation);
            return;
        }

        // The totals are the policies' derivatives by the market, whose own adjoints must wait for them.
        Tape shared = Book.Shared.Tape;
        market.Draw(Block, Memory);
        int position = Memory.Start(Kernel.Shared, shared, 0);
        RequireShared(Memory.Run(Kernel.Shared.Steps, shared, 0, 1, shared.Last, ref position));
        for (int t = 1; t <= shared.Last; t++)
        {
            Memory.ClearTotals(t);
        }

        RunEach(cancellation);
        RequireShared(Memory.Run(Kernel.Shared.BackSteps, shared, 0, 1, shared.Last, ref position));
        SampleShared();
    }

    protected override void RepeatSamples(int policy) => Memory.Run(Kernel.Own, Batch.Tapes[policy].Tape);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunEach(CancellationToken cancellation)
    {
        PolicyTape[] tapes = Batch.Tapes;
        for (int policy = 0; policy < tapes.Length; policy++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!Memory.Run(Kernel.Own, tapes[policy].Tape))
            {
                throw Failure(policy);
            }

            CollectPolicy(policy);
        }
    }
}
