using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Kernel;

/// <summary>The vector operations of the kernel. Each rounds alike on every processor and at every width.</summary>
internal enum Primitive
{
    Copy,
    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Sqrt,
    Floor,

    /// <summary>a·b + c.</summary>
    MultiplyAdd,

    /// <summary>a·b − c.</summary>
    MultiplySubtract,

    /// <summary>c − a·b.</summary>
    NegatedMultiplyAdd,
    Larger,
    Smaller,
    LessMask,
    LessOrEqualMask,
    EqualMask,
    Select,
    BitAnd,
    BitOr,
    ShiftToExponent,
    ShiftFromExponent,
}

/// <summary>
/// One thing that the kernel does for a vector of paths. Whatever is the same on all paths is computed beforehand and
/// written to a <see cref="Tape"/>, in the order in which these instructions will ask for it.
/// </summary>
internal abstract record Instruction
{
    /// <summary>The registers that it reads itself.</summary>
    public Register[] Inputs() => this switch
    {
        Compute compute => compute.Operands,
        Store store => [store.Value],
        AddToTotal part => [part.Value],
        AddToInputs credit => [credit.Value],
        Watch watch => [watch.Value],
        Output sample => [sample.Value],
        _ => [],
    };

    /// <summary>The instructions of its branches, or of its body.</summary>
    public List<Instruction> Inner() => this switch { Branch branch => [.. branch.Then, .. branch.Else], Loop loop => loop.Body, _ => [] };
}

/// <summary>An instruction that gives a register its value.</summary>
internal abstract record Definition(int Target) : Instruction;

internal sealed record Compute(int Target, Primitive Primitive, params Register[] Operands) : Definition(Target);

/// <summary>A number that holds for the whole policy.</summary>
internal sealed record LoadConstant(int Target, int Slot) : Definition(Target);

/// <summary>The next number on the tape.</summary>
internal sealed record LoadFromTape(int Target, Node Value, Series? Reader) : Definition(Target);

/// <summary>A number that differs by step but is the same for all policies, from the table that they share.</summary>
internal sealed record LoadCommon(int Target, int Slot) : Definition(Target);

/// <summary>A series, a fixed number of steps back.</summary>
internal sealed record LoadLagged(int Target, Series Series, int Lag) : Definition(Target);

/// <summary>For a backward stage: a forward series, a fixed number of steps before <see cref="Counter.Mirror"/>.</summary>
internal sealed record LoadMirrored(int Target, Series Series, int Lag) : Definition(Target);

/// <summary>A series at a step that the tape gives.</summary>
internal sealed record LoadAtStep(int Target, Node Read, Series? Reader) : Definition(Target);

/// <summary>A read that may not be defined. It is checked while the tape is written, and costs the kernel nothing.</summary>
internal sealed record CheckRead(Node Read, Series? Reader) : Instruction;

internal sealed record Store(Series Series, Register Value) : Instruction;

/// <summary>Adds a policy's part to a total.</summary>
internal sealed record AddToTotal(Series Total, Register Value) : Instruction;

/// <summary>Adds an adjoint to the rows of some inputs. The tape says how many, and for each its number and a factor.</summary>
internal sealed record AddToInputs(Node Credit, Register Value, Series? Reader) : Instruction;

/// <summary>Raises the alarm if the value is not finite.</summary>
internal sealed record Watch(Register Value) : Instruction;

/// <summary>Writes a statistic's sample to the next output column.</summary>
internal sealed record Output(Node Statistic, Register Value) : Instruction;

/// <summary>A choice that all paths make alike.</summary>
internal sealed record Branch(Node Condition, Series? Reader, List<Instruction> Then, List<Instruction> Else) : Instruction;

internal sealed record Loop(Counter Counter, Node From, Node To, Place? Place, Series? Reader, List<Instruction> Body) : Instruction;
