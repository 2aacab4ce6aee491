using System.Reflection;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Cliquet.Simulation.Kernel;

/// <summary>The runtime's intrinsics for one vector width, by <see cref="Primitive"/>.</summary>
internal sealed class VectorInstructions
{
    private readonly Type functions;
    private readonly Type? x86;
    private readonly Type? x86Fused;
    private readonly MethodInfo?[] methods = new MethodInfo?[(int)Primitive.ShiftFromExponent + 1];

    public VectorInstructions(int bits)
    {
        Bytes = bits / 8;
        (Vector, functions, x86, x86Fused) = bits switch
        {
            512 => (typeof(Vector512<double>), typeof(Vector512), Avx512F.IsSupported ? typeof(Avx512F) : null, Avx512F.IsSupported ? typeof(Avx512F) : null),
            256 => (typeof(Vector256<double>), typeof(Vector256), Avx.IsSupported ? typeof(Avx) : null, Fma.IsSupported ? typeof(Fma) : null),
            128 => (typeof(Vector128<double>), typeof(Vector128), Sse2.IsSupported ? typeof(Sse2) : null, Fma.IsSupported ? typeof(Fma) : null),
            _ => throw new ArgumentOutOfRangeException(nameof(bits)),
        };
        Broadcast = functions.GetMethod("Create", 0, [typeof(double)])!;
    }

    /// <summary>
    /// The widest that this processor has. The runtime calls 512 bits "not accelerated" on processors that lower their clock for
    /// them, but a kernel that does nothing else gains there too.
    /// </summary>
    public static int WidestBits => Avx512F.IsSupported ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    public int Bytes { get; }

    public Type Vector { get; }

    public MethodInfo Broadcast { get; }

    /// <summary>How many vector registers the processor has.</summary>
    public static int Registers => X86Base.IsSupported && !Avx512F.IsSupported ? 16 : 32;

    /// <summary>Null where this processor has no instruction with exactly the primitive's meaning.</summary>
    public MethodInfo? this[Primitive primitive] => methods[(int)primitive] ??= primitive switch
    {
        Primitive.Negate => Operator("op_UnaryNegation", Vector),
        Primitive.Add => Operator("op_Addition", Vector, Vector),
        Primitive.Subtract => Operator("op_Subtraction", Vector, Vector),
        Primitive.Multiply => Operator("op_Multiply", Vector, Vector),
        Primitive.Divide => Operator("op_Division", Vector, Vector),
        Primitive.BitAnd => Operator("op_BitwiseAnd", Vector, Vector),
        Primitive.BitOr => Operator("op_BitwiseOr", Vector, Vector),
        Primitive.ShiftToExponent => Operator("op_LeftShift", Vector, typeof(int)),
        Primitive.ShiftFromExponent => Operator("op_UnsignedRightShift", Vector, typeof(int)),
        Primitive.Floor => functions.GetMethod("Floor", 0, [Vector]),
        Primitive.MultiplyAdd => functions.GetMethod("FusedMultiplyAdd", 0, [Vector, Vector, Vector]),
        Primitive.MultiplySubtract => x86Fused?.GetMethod(Bytes == 64 ? "FusedMultiplySubtract" : "MultiplySubtract", [Vector, Vector, Vector]),
        Primitive.NegatedMultiplyAdd => x86Fused?.GetMethod(Bytes == 64 ? "FusedMultiplyAddNegated" : "MultiplyAddNegated", [Vector, Vector, Vector]),
        Primitive.Larger => x86?.GetMethod("Max", [Vector, Vector]),
        Primitive.Smaller => x86?.GetMethod("Min", [Vector, Vector]),
        Primitive.Sqrt => Generic("Sqrt"),
        Primitive.LessMask => Generic("LessThan"),
        Primitive.LessOrEqualMask => Generic("LessThanOrEqual"),
        Primitive.EqualMask => Generic("Equals"),
        Primitive.Select => Generic("ConditionalSelect"),
        _ => null,
    };

    /// <summary>The same width without the instructions that only x86 has, as on Arm.</summary>
    public static VectorInstructions Portable(int bits) => new(new VectorInstructions(bits));

    private VectorInstructions(VectorInstructions source) =>
        (Bytes, Vector, functions, Broadcast) = (source.Bytes, source.Vector, source.functions, source.Broadcast);

    private MethodInfo? Operator(string name, params Type[] operands) => Vector.GetMethod(name, operands);

    private MethodInfo Generic(string name) =>
        functions.GetMember(name, BindingFlags.Public | BindingFlags.Static).Cast<MethodInfo>().Single(method => method.IsGenericMethod)
            .MakeGenericMethod(typeof(double));
}
