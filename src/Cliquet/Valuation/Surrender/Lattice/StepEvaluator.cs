using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cliquet.Language.Graph;
using Cliquet.Numerics;
using Cliquet.Simulation;

namespace Cliquet.Valuation.Surrender.Lattice;

/// <summary>
/// Computes a transition for many pairs of state and shock, one operation at a time. Unlike the kernel it needs no compiling
/// and keeps every intermediate value, which shows where a formula switches. Each thread needs its own.
/// </summary>
internal sealed class StepEvaluator
{
    public const int Lanes = 128;

    // Rows 0 and 1 hold the state. A state variable that a step does not have counts as 1.
    private const int ShockRow = 2;
    private const int ZeroRow = 3;
    private const int OneRow = 4;
    private const int FixedRows = 5;

    private readonly List<Instruction> instructions = [];
    private readonly Dictionary<Term, int> rows = [];
    private readonly int[] after = new int[2];
    private double[] memory = [];
    private (int Payment, int SurrenderValue, int Discount) amounts;

    /// <summary>The operations that have a kink or a jump.</summary>
    public List<Switch> Switches { get; } = [];

    public Span<double> Shock => Row(ShockRow);

    public Span<double> Payment => Row(amounts.Payment);

    public Span<double> SurrenderValue => Row(amounts.SurrenderValue);

    public Span<double> Discount => Row(amounts.Discount);

    public Span<double> Before(int variable) => Row(variable);

    public Span<double> After(int variable) => Row(after[variable]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int row) => memory.AsSpan(row * Lanes, Lanes);

    public void Load(Transition transition)
    {
        instructions.Clear();
        Switches.Clear();
        rows.Clear();
        int size = (FixedRows + transition.Terms.Count) * Lanes;
        memory = memory.Length < size ? new double[size] : memory;
        Row(OneRow).Fill(1);
        for (int i = 0; i < transition.Before.Length; i++)
        {
            rows[transition.Before[i]] = i;
        }

        for (int i = 0; i < transition.Terms.Count; i++)
        {
            Add(transition.Terms[i], FixedRows + i);
        }

        amounts = (rows[transition.Amounts.Payment], rows[transition.Amounts.SurrenderValue], rows[transition.Amounts.Discount]);
        for (int i = 0; i < after.Length; i++)
        {
            after[i] = i < transition.After.Length ? rows[transition.After[i]] : OneRow;
        }
    }

    /// <summary>Computes so many lanes from the state and the shock that stand in them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int count)
    {
        int vectors = (Math.Min(count, Lanes) + Vector<double>.Count - 1) / Vector<double>.Count;
        foreach (Instruction each in CollectionsMarshal.AsSpan(instructions))
        {
            if (each.Operation is Operation.Exp or Operation.Log or Operation.Power or Operation.NormalCdf)
            {
                RunLaneByLane(each.Operation, Row(each.Result)[..count], Row(each.First), Row(each.Second));
                continue;
            }

            // Rows are whole vectors long, and no more lanes are run than a row has, so their bounds need no checking.
            ref Vector<double> results = ref Start(each.Result), firsts = ref Start(each.First), seconds = ref Start(each.Second);
            Operation operation = each.Operation;
            for (nint i = 0; i < vectors; i++)
            {
                (Vector<double> a, Vector<double> b) = (Unsafe.Add(ref firsts, i), Unsafe.Add(ref seconds, i));
                Unsafe.Add(ref results, i) = operation == Operation.Multiply ? a * b : operation == Operation.Add ? a + b : operation switch
                {
                    Operation.Subtract => a - b,
                    Operation.Negate => -a,
                    Operation.Divide => a / b,
                    Operation.Min => Vector.Min(a, b),
                    Operation.Max => Vector.Max(a, b),
                    Operation.Abs => Vector.Abs(a),
                    Operation.Sqrt => Vector.SquareRoot(a),
                    Operation.Floor => Vector.Floor(a),
                    Operation.Less => Vector.LessThan<double>(a, b) & Vector<double>.One,
                    Operation.LessOrEqual => Vector.LessThanOrEqual<double>(a, b) & Vector<double>.One,
                    Operation.Equal => Vector.Equals<double>(a, b) & Vector<double>.One,
                    Operation.NotEqual => ~Vector.Equals<double>(a, b) & Vector<double>.One,
                    _ => Vector.ConditionalSelect(Vector.Equals<double>(a, Vector<double>.Zero), Unsafe.Add(ref Start(each.Third), i), b),
                };
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void RunLaneByLane(Operation operation, Span<double> result, Span<double> a, Span<double> b)
    {
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = operation switch
            {
                Operation.Exp => PortableMath.Exp(a[i]),
                Operation.Power => PortableMath.Power(a[i], b[i]),
                _ => Arithmetic.Apply(operation, a[i]),
            };
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Vector<double> Start(int row) => ref Unsafe.As<double, Vector<double>>(ref memory[row * Lanes]);

    private void Add(Term term, int row)
    {
        rows[term] = term.IsShock ? ShockRow : row;
        if (term.IsNumber)
        {
            Row(row).Fill(term.Number);
        }
        else if (!term.IsShock)
        {
            instructions.Add(new Instruction(term.Operation, row, Operand(0), Operand(1), Operand(2)));
            if (term.Operation is Operation.Min or Operation.Max or Operation.Abs or Operation.Floor or Operation.Less or Operation.LessOrEqual)
            {
                Switches.Add(new Switch(Operand(0), Operand(1), term.Operation == Operation.Floor));
            }
        }

        int Operand(int i) => i < term.Operands.Length ? rows[term.Operands[i]] : ZeroRow;
    }

    private sealed record Instruction(Operation Operation, int Result, int First, int Second, int Third);
}

/// <summary>A formula switches where one row less another passes 0, or for <c>floor</c> any whole number.</summary>
internal sealed record Switch(int Left, int Right, bool AtWholeNumbers);
