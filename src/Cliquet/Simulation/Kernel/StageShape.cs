using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Kernel;

/// <summary>How a stage's loops are arranged. It changes the speed and never a bit of the result.</summary>
/// <param name="Vectors">How many vectors of paths go through the body together.</param>
/// <param name="Residents">
/// The series that stay in registers from step to step. If there are any, each group of vectors runs through all steps before the
/// next begins; otherwise each step runs through all vectors.
/// </param>
/// <param name="Constants">How many of its constants get a register. The others are read from the tape where they are used.</param>
internal sealed record StageShape(int Vectors, List<Series> Residents, int Constants)
{
    private const int MostVectors = 4;

    // Cycles from the start of an operation to its result, on recent x86 and Arm cores. They start two operations a cycle.
    private const int Latency = 4;
    private const int DivisionLatency = 18;

    /// <param name="stage">What to arrange.</param>
    /// <param name="layout">Where its series live.</param>
    /// <param name="mostVectors">The vectors of a block are a multiple of this.</param>
    /// <param name="runsAlone">Whether one call takes the stage through all steps.</param>
    public static StageShape Of(Stage stage, MemoryLayout layout, int mostVectors, bool runsAlone)
    {
        int free = VectorInstructions.Registers - stage.AllInstructions().FindAll(each => each is LoadCommon).Count - Literals(stage);
        int Fitting(int registersEach, int registers)
        {
            int vectors = Math.Min(mostVectors, MostVectors);
            while (vectors > 1 && vectors * registersEach > registers)
            {
                vectors /= 2;
            }

            return vectors;
        }

        // A step waits for the one before, so with too few vectors the processor would idle for over a third of the time.
        List<Series> states = runsAlone ? stage.Computed.FindAll(series => layout[series] is { Mask: 0 }) : [];
        int together = Fitting(states.Count, VectorInstructions.Registers / 2);
        if (states.Count > 0 && states.Count <= VectorInstructions.Registers / 2 && 3 * together * stage.Cost >= 4 * Recurrence(stage, states))
        {
            return new StageShape(together, states, free - (together * states.Count) - MostAlive(stage, states));
        }

        int alive = MostAlive(stage, []);
        together = Fitting(alive, free * 3 / 4);
        return new StageShape(together, [], free - (together * alive));
    }

    // The runtime gives them registers of its own accord, up to about this many.
    private static int Literals(Stage stage)
    {
        HashSet<long> literals = [];
        foreach (Instruction instruction in stage.AllInstructions())
        {
            Array.ForEach(instruction.Inputs(), input => literals.Add(BitConverter.DoubleToInt64Bits(input.Literal ?? 0)));
        }

        return Math.Min(literals.Count - 1, VectorInstructions.Registers / 2);
    }

    // The most intermediate results that one vector holds at once.
    private static int MostAlive(Stage stage, List<Series> residents)
    {
        HashSet<int> needed = [];
        HashSet<int> placed = [];
        int most = 0;
        foreach (Instruction instruction in stage.AllInstructions())
        {
            _ = instruction switch
            {
                LoadConstant or LoadCommon => placed.Add(((Definition)instruction).Target),
                LoadLagged load when residents.Contains(load.Series) => placed.Add(load.Target),
                Store store when residents.Contains(store.Series) => placed.Add(store.Value.Index),
                _ => false,
            };
        }

        void Visit(List<Instruction> instructions)
        {
            for (int i = instructions.Count - 1; i >= 0; i--)
            {
                Visit(instructions[i].Inner());
                _ = instructions[i] is Definition definition && needed.Remove(definition.Target);
                foreach (Register input in instructions[i].Inputs())
                {
                    _ = input.Literal is null && !placed.Contains(input.Index) && needed.Add(input.Index);
                }

                most = Math.Max(most, needed.Count);
            }
        }

        Visit(stage.Instructions);
        return most + 1;
    }

    // The cycles of the longest chain from the states at one step to those at the next.
    private static int Recurrence(Stage stage, List<Series> states)
    {
        int?[] ready = new int?[stage.RegisterCount];
        int? ReadyAt(Register register) => register.Literal is null ? ready[register.Index] : null;
        int longest = 0;
        foreach (Instruction instruction in stage.Instructions)
        {
            switch (instruction)
            {
                case LoadLagged load when states.Contains(load.Series):
                    ready[load.Target] = 0;
                    break;
                case Compute compute:
                    ready[compute.Target] = compute.Operands.Max(ReadyAt)
                        + compute.Primitive switch { Primitive.Divide or Primitive.Sqrt => DivisionLatency, Primitive.Select => 1, _ => Latency };
                    break;
                case Store store when states.Contains(store.Series):
                    longest = Math.Max(longest, ReadyAt(store.Value) ?? 0);
                    break;
            }
        }

        return longest;
    }
}
