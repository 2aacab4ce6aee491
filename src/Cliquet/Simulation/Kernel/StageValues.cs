using System.Reflection.Emit;
using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Kernel;

/// <summary>
/// A stage's registers as local variables, one for each of the vectors that go through it together, and the arithmetic on them.
/// Every operation is an intrinsic, so nothing depends on the runtime's inlining.
/// </summary>
internal sealed class StageValues(CodeWriter code, VectorInstructions vectors, Stage stage, int together)
{
    private readonly LocalBuilder?[] locals = new LocalBuilder?[stage.RegisterCount * together];

    // Loads that are written where they are used, so that they fold into the instruction as its memory operand.
    private readonly Action?[] deferred = new Action?[stage.RegisterCount];

    public void Defer(int register, Action push) => deferred[register] = push;

    /// <summary>
    /// Gives a series variables that last from step to step. Its previous and its new value live in those very variables if they
    /// are never needed at once; the runtime would otherwise hold each twice, and run out of registers.
    /// </summary>
    public LocalBuilder[] KeepResident(Series series)
    {
        LocalBuilder[] kept = Array.ConvertAll(new int[together], _ => code.Local(vectors.Vector));
        List<Instruction> body = stage.Instructions;
        List<int> previous = [.. stage.AllInstructions().OfType<LoadLagged>().Where(load => load.Series == series).Select(load => load.Target)];
        previous.RemoveAll(register => body.Exists(each => each is Store store && store.Value.Index == register));
        previous.ForEach(register => kept.CopyTo(locals, register * together));

        Register value = body.OfType<Store>().First(store => store.Series == series).Value;
        int written = body.FindIndex(each => each is Compute { Primitive: not Primitive.Copy } compute && compute.Target == value.Index);
        bool NeedsPrevious(Instruction instruction) => (instruction is LoadLagged load && load.Series == series)
            || instruction.Inner().Exists(NeedsPrevious)
            || Array.Exists(instruction.Inputs(), input => input.Literal is null && previous.Contains(input.Index));
        if (written >= body.FindLastIndex(NeedsPrevious) && written >= 0 && locals[value.Index * together] is null)
        {
            kept.CopyTo(locals, value.Index * together);
        }

        return kept;
    }

    /// <summary>Stores the vector on the stack.</summary>
    public void Set(int register, int vector) => code.Store(Local(register, vector));

    /// <summary>Stores the number on the stack for all lanes of all vectors.</summary>
    public void SetAll(int register)
    {
        code.Call(vectors.Broadcast).Store(Local(register, 0));
        Array.Fill(locals, Local(register, 0), register * together, together);
    }

    public CodeWriter Push(Register register, int vector)
    {
        if (register.Literal is { } literal)
        {
            return code.Number(literal).Call(vectors.Broadcast);
        }

        deferred[register.Index]?.Invoke();
        return deferred[register.Index] is null ? code.Load(Local(register.Index, vector)) : code.Call(vectors.Broadcast);
    }

    /// <summary>Pushes the result of an operation.</summary>
    public CodeWriter Apply(Primitive primitive, int vector, params Register[] x)
    {
        if (primitive == Primitive.Copy)
        {
            return Push(x[0], vector);
        }

        if (vectors[primitive] is { } method)
        {
            // With the factor from memory first, the runtime adds in place and copies no register.
            bool isFused = primitive is Primitive.MultiplyAdd or Primitive.MultiplySubtract or Primitive.NegatedMultiplyAdd;
            x = isFused && x[1].Literal is null && deferred[x[1].Index] is not null ? [x[1], x[0], x[2]] : x;
            Array.ForEach(x, operand => Push(operand, vector));
            return (primitive is Primitive.ShiftToExponent or Primitive.ShiftFromExponent ? code.Int32(52) : code).Call(method);
        }

        // The same bits from portable instructions.
        switch (primitive)
        {
            case Primitive.Larger or Primitive.Smaller:
                Apply(Primitive.LessMask, vector, primitive == Primitive.Larger ? [x[1], x[0]] : x);
                Push(x[0], vector);
                return Push(x[1], vector).Call(vectors[Primitive.Select]!);
            case Primitive.MultiplySubtract:
                Push(x[0], vector);
                Push(x[1], vector);
                return Apply(Primitive.Negate, vector, x[2]).Call(vectors[Primitive.MultiplyAdd]!);
            default:
                Apply(Primitive.Negate, vector, x[0]);
                Push(x[1], vector);
                return Push(x[2], vector).Call(vectors[Primitive.MultiplyAdd]!);
        }
    }

    private LocalBuilder Local(int register, int vector) => locals[(register * together) + vector] ??= code.Local(vectors.Vector);
}
