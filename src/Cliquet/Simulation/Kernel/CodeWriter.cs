using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.InteropServices;
using System.Text;

namespace Cliquet.Simulation.Kernel;

/// <summary>Writes intermediate language and keeps a listing of it, by which equal code is recognised.</summary>
internal sealed class CodeWriter(ILGenerator generator)
{
    private readonly StringBuilder listing = new();

    public string Listing => field ??= listing.ToString();

    public LocalBuilder Local(Type type) => generator.DeclareLocal(type);

    public LocalBuilder Pointer() => Local(typeof(nint));

    public Label Label() => generator.DefineLabel();

    public CodeWriter Mark(Label label)
    {
        generator.MarkLabel(label);
        return Note(OpCodes.Nop, label.Id);
    }

    public CodeWriter Emit(OpCode code)
    {
        generator.Emit(code);
        return Note(code, 0);
    }

    public CodeWriter Emit(OpCode code, Type type)
    {
        generator.Emit(code, type);
        return Note(code, 0);
    }

    public CodeWriter Jump(OpCode code, Label label)
    {
        generator.Emit(code, label);
        return Note(code, label.Id);
    }

    public CodeWriter Call(MethodInfo method)
    {
        generator.Emit(OpCodes.Call, method);
        return Note(OpCodes.Call, method.MethodHandle.Value);
    }

    public CodeWriter Load(LocalBuilder local)
    {
        generator.Emit(OpCodes.Ldloc, local);
        return Note(OpCodes.Ldloc, local.LocalIndex);
    }

    public CodeWriter Store(LocalBuilder local)
    {
        generator.Emit(OpCodes.Stloc, local);
        return Note(OpCodes.Stloc, local.LocalIndex);
    }

    public CodeWriter Number(double value)
    {
        generator.Emit(OpCodes.Ldc_R8, value);
        return Note(OpCodes.Ldc_R8, BitConverter.DoubleToInt64Bits(value));
    }

    public CodeWriter Int32(int value)
    {
        generator.Emit(OpCodes.Ldc_I4, value);
        return Note(OpCodes.Ldc_I4, value);
    }

    public CodeWriter Whole(int value) => Int32(value).Emit(OpCodes.Conv_I);

    /// <summary>Adds a constant to the address or whole number on the stack.</summary>
    public CodeWriter Plus(int value) => value == 0 ? this : Whole(value).Emit(OpCodes.Add);

    public CodeWriter Increase(LocalBuilder local, int by) => by == 0 ? this : Load(local).Plus(by).Store(local);

    /// <summary>Pushes a field of the stage's <see cref="Frame"/>.</summary>
    public CodeWriter Field(string name) => FieldAddress(name).Emit(OpCodes.Ldind_I);

    public CodeWriter FieldAddress(string name) => Emit(OpCodes.Ldarg_1).Plus((int)Marshal.OffsetOf<Frame>(name));

    private CodeWriter Note(OpCode code, long operand)
    {
        listing.Append((char)code.Value).Append(operand).Append(';');
        return this;
    }
}
