using Cliquet.Simulation.Kernel;
using Cliquet.Simulation.Paths;

namespace Cliquet.Simulation;

/// <summary>Puts the market of any block of a run into a thread's memory: simulated afresh, or as an earlier run left it.</summary>
internal sealed class MarketBlocks(CompiledKernel kernel, Tape tape, PathPlan plan, PathSource source, ScenarioCache? cache)
{
    private readonly Action<PathRange, IInputRows> draw = source.Prepare(kernel.Inputs, kernel.Last);
    private readonly ScenarioCache.Entry? kept = cache?.Find(kernel, tape, plan, source);

    /// <summary>False if a value was not finite.</summary>
    public bool Load(PathRange block, BlockMemory memory)
    {
        if (kept is not null)
        {
            memory.UseMarket(kept.Markets, plan.NumberOf(block), (int)block.Count);
        }

        if (kept is { IsFilled: true })
        {
            return true;
        }

        Draw(block, memory);
        return memory.Run(kernel.Shared, tape);
    }

    /// <summary>The inputs alone, for a fund whose shared phase takes turns with its policies.</summary>
    public void Draw(PathRange block, BlockMemory memory) => memory.Draw(block, tape.Last, draw);

    /// <summary>To be called once every block has been loaded.</summary>
    public void MarkComplete()
    {
        if (kept is not null)
        {
            cache!.Keep(kept);
        }
    }
}
