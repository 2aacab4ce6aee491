using Cliquet.Simulation;
using Cliquet.Simulation.Kernel;

namespace Cliquet.Valuation.Portfolios;

/// <summary>Policies that share a fund: within each step they and the fund take turns.</summary>
internal sealed class FundBlock(CompiledBook book, PortfolioSums sums, CompiledKernel kernel, MarketBlocks market) : BookBlock(book, sums, kernel)
{
    private readonly FundTape fund = new([book.Shared.Tape], book.Plan, book.Plan.Shared);
    private int fundPosition;
    private int policiesPosition;

    protected override void RunPolicies(CancellationToken cancellation)
    {
        (fundPosition, policiesPosition) = (0, 0);
        market.Draw(Block, Memory);
        Memory.Start(Kernel.Shared, Book.Shared.Tape, 0);
        for (int policy = 0; policy < Batch.Tapes.Length; policy++)
        {
            Memory.Start(Kernel.Own, Batch.Tapes[policy].Tape, policy);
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
        for (int policy = 0; policy < Batch.Tapes.Length; policy++)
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
            ref int position = ref turn.IsShared ? ref fundPosition : ref policiesPosition;
            if (Memory.RunStep(stages, turn.IsShared ? fund : Batch.Spliced!, t, isBackward, ref position) is { } failed)
            {
                RequireShared(!turn.IsShared, stoppedAt: t);
                throw Failure(failed, stoppedAt: t);
            }
        }
    }
}
