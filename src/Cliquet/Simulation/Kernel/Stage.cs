using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Kernel;

/// <summary>
/// A few formulas that are compiled into one loop over a block of paths. Keeping a stage short lets its values stay in
/// registers and lets the processor overlap neighbouring vectors, so the cost of a formula does not grow with the product.
/// </summary>
internal sealed class Stage
{
    private List<Instruction> current;

    public Stage(bool isShared) => (current, IsShared) = (Instructions, isShared);

    /// <summary>Whether it runs once for a block, and not for each policy.</summary>
    public bool IsShared { get; }

    /// <summary>Whether the next instruction would stand inside a branch or a loop.</summary>
    public bool IsNested => current != Instructions;

    public List<Instruction> Instructions { get; } = [];

    public int RegisterCount { get; private set; }

    /// <summary>The series that it computes.</summary>
    public List<Series> Computed { get; } = [];

    /// <summary>The vector operations in it, as a measure of its length.</summary>
    public int Cost { get; private set; }

    public Register NewRegister() => new(this, RegisterCount++);

    public Register Define(Func<int, Instruction> instruction)
    {
        Register target = NewRegister();
        Add(instruction(target.Index));
        return target;
    }

    public void Add(Instruction instruction)
    {
        current.Add(instruction);
        Cost += instruction is Compute ? 1 : 0;
    }

    /// <summary>Collects the instructions that an action adds, for a branch or a loop's body.</summary>
    public List<Instruction> Nested(Action write)
    {
        (List<Instruction> outer, List<Instruction> inner) = (current, []);
        current = inner;
        write();
        current = outer;
        return inner;
    }

    /// <summary>The instructions, with those inside branches and loops.</summary>
    public List<Instruction> AllInstructions()
    {
        List<Instruction> all = [.. Instructions];
        for (int i = 0; i < all.Count; i++)
        {
            all.AddRange(all[i].Inner());
        }

        return all;
    }
}
