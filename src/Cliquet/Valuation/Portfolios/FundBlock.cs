using Cliquet.Simulation;
using Cliquet.Simulation.Kernel;

namespace Cliquet.Valuation.Portfolios;

/// <summary>Policies that share a fund: within each step they and the fund take turns.</summary>
internal sealed class FundBlock(CompiledBook book, PortfolioSums sums, CompiledKernel kernel, MarketBlocks market) : BookBlock(book, sums, kernel)
{
    // Side by side, as thousands of tapes do not stay in cache.
    private readonly TapeCursor[] policies = new TapeCursor[kernel.Policies];
    private readonly TapeCursor[] fund = new TapeCursor[1];

    protected override void RunPolicies(CancellationToken cancellation)
    {
        TapeCursor Started(CompiledPhase phase, Tape tape, int policy) => new(tape.Values, tape.Last, Memory.Start(phase, tape, policy));

        market.Draw(Block, Memory);
        fund[0] = Started(Kernel.Shared, Book.Shared.Tape, 0);
        for (int policy = 0; policy < policies.Length; policy++)
        {
            policies[policy] = Started(Kernel.Own, Batch.Tapes[policy].Tape, policy);
        }

        for (int t = 1; t <= Book.Shared.Tape.Last; t++)
        {
            cancellation.ThrowIfCancellationRequested();
            Memory.ClearTotals(t);
            TakeTurns(t, isBackward: false);
        }

        for (int t = Book.Shared.Tape.Last; t >= 1; t--)
        {
            cancellation.ThrowIfCancellationRequested();
            TakeTurns(t, isBackward: true);
        }

        SampleShared();
        for (int policy = 0; policy < policies.Length; policy++)
        {
            if (!RunSamples(policy))
            {
                throw Failure(policy);
            }

            CollectPolicy(policy);
        }
    }

    protected override void RepeatSamples(int policy) => RunSamples(policy);

    private bool RunSamples(int policy)
    {
        Tape tape = Batch.Tapes[policy].Tape;
        int position = tape.SamplesStart;
        return Memory.Run(Kernel.Own.Samples, tape, policy, tape.Last, tape.Last, ref position);
    }

    private void TakeTurns(int t, bool isBackward)
    {
        foreach (Turn turn in isBackward ? Book.Plan.BackTurns : Book.Plan.Turns)
        {
            CompiledPhase phase = turn.IsShared ? Kernel.Shared : Kernel.Own;
            ReadOnlySpan<StageCode> stages = (isBackward ? phase.BackSteps : phase.Steps).AsSpan(turn.FirstStage, turn.StageCount);
            if (Memory.RunStep(stages, turn.IsShared ? fund : policies, t, isBackward) is { } failed)
            {
                RequireShared(!turn.IsShared, stoppedAt: t);
                throw Failure(failed, stoppedAt: t);
            }
        }
    }
}
