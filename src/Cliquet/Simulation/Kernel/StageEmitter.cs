using System.Reflection.Emit;
using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Kernel;

/// <summary>Writes a stage as two loops, over steps and over the vectors of a block, nested as its <see cref="StageShape"/> says.</summary>
internal sealed class StageEmitter
{
    private readonly CodeWriter code;
    private readonly VectorInstructions vectors;
    private readonly Stage stage;
    private readonly StageTarget target;
    private readonly StageShape shape;
    private readonly List<Instruction> all;
    private readonly StageValues values;
    private readonly RowAddresses rows;
    private readonly Dictionary<Series, LocalBuilder[]> residents = [];
    private readonly LocalBuilder step;
    private readonly LocalBuilder lane;
    private readonly LocalBuilder constants;
    private readonly LocalBuilder tape;
    private readonly LocalBuilder output;
    private readonly LocalBuilder alarm;
    private int tapeAhead;
    private int outputAhead;

    public StageEmitter(CodeWriter code, VectorInstructions vectors, Stage stage, StageTarget target, StageShape shape)
    {
        (this.code, this.vectors, this.stage, this.target, this.shape) = (code, vectors, stage, target, shape);
        all = stage.AllInstructions();
        values = new StageValues(code, vectors, stage, shape.Vectors);
        shape.Residents.ForEach(series => residents[series] = values.KeepResident(series));
        rows = new RowAddresses(code, target, all.FindAll(instruction => ResidentOf(instruction) is null));
        (step, lane, constants, tape, output) = (code.Pointer(), code.Pointer(), code.Pointer(), code.Pointer(), code.Pointer());
        alarm = code.Local(vectors.Vector);
    }

    private int GroupBytes => shape.Vectors * vectors.Bytes;

    private bool HasOutputs => all.Exists(instruction => instruction is Output);

    public void Emit()
    {
        bool watches = all.Exists(instruction => instruction is Watch);
        code.Field(nameof(Frame.Constants)).Store(constants);
        if (watches)
        {
            code.Field(nameof(Frame.Alarm)).Emit(OpCodes.Ldobj, vectors.Vector).Store(alarm);
        }

        HoistConstants();
        if (residents.Count > 0)
        {
            EmitVectorByVector();
        }
        else
        {
            EmitStepByStep();
        }

        code.FieldAddress(nameof(Frame.Tape)).Load(tape).Emit(OpCodes.Stind_I);
        if (HasOutputs)
        {
            code.FieldAddress(nameof(Frame.Output)).Load(output).Load(lane).Emit(OpCodes.Sub).Plus(GroupBytes).Emit(OpCodes.Stind_I);
        }

        if (watches)
        {
            code.Field(nameof(Frame.Alarm)).Load(alarm).Emit(OpCodes.Stobj, vectors.Vector);
        }

        code.Emit(OpCodes.Ret);
    }

    // Each group of vectors reads the same stretch of tape.
    private void EmitStepByStep()
    {
        (Label nextStep, Label nextGroup, LocalBuilder stepTape) = (code.Label(), code.Label(), code.Pointer());
        code.Field(nameof(Frame.FirstStep)).Store(step).Field(nameof(Frame.Tape)).Store(tape).Mark(nextStep).Load(tape).Store(stepTape);
        rows.MoveTo(step, null);
        LoadCommons();
        code.Whole(0).Store(lane).Mark(nextGroup).Load(stepTape).Store(tape);
        EmitBody();
        rows.Advance(GroupBytes);
        RepeatForGroups(nextGroup);
        RepeatForSteps(nextStep);
    }

    private void EmitVectorByVector()
    {
        (Label nextGroup, Label nextStep) = (code.Label(), code.Label());
        code.Whole(0).Store(lane).Mark(nextGroup).Field(nameof(Frame.FirstStep)).Store(step).Field(nameof(Frame.Tape)).Store(tape);
        ForEachResident((series, vector, local) => (target.Starts.IndexOf(series) is >= 0 and int start
            ? code.Load(constants).Plus(8 * (target.FirstStart + start)).Emit(OpCodes.Ldind_R8)
            : code.Number(0)).Call(vectors.Broadcast).Store(local));
        rows.MoveTo(step, lane);
        code.Mark(nextStep);
        LoadCommons();
        EmitBody();
        rows.MoveOn(step, lane);
        RepeatForSteps(nextStep);
        ForEachResident((series, vector, local) =>
        {
            Storage row = target.Layout[series]!;
            rows.Region(row, lane).Plus((row.FirstRow * target.RowBytes(row)) + (vector * vectors.Bytes)).Load(local).Emit(OpCodes.Stobj, vectors.Vector);
        });
        RepeatForGroups(nextGroup);
    }

    private void RepeatForGroups(Label start) => code.Increase(lane, GroupBytes).Load(lane).Field(nameof(Frame.LaneBytes)).Jump(OpCodes.Blt, start);

    private void RepeatForSteps(Label start) => CatchUp().Increase(step, 1).Load(step).Field(nameof(Frame.LastStep)).Jump(OpCodes.Ble, start);

    private void ForEachResident(Action<Series, int, LocalBuilder> emit) =>
        shape.Residents.ForEach(series => ForEachVector(vector => emit(series, vector, residents[series][vector])));

    private void ForEachVector(Action<int> emit)
    {
        for (int vector = 0; vector < shape.Vectors; vector++)
        {
            emit(vector);
        }
    }

    private void HoistConstants()
    {
        int spare = shape.Constants;
        foreach (LoadConstant load in all.OfType<LoadConstant>())
        {
            void Push() => code.Load(constants).Plus(8 * load.Slot).Emit(OpCodes.Ldind_R8);
            if (spare-- > 0)
            {
                Push();
                values.SetAll(load.Target);
            }
            else
            {
                values.Defer(load.Target, Push);
            }
        }
    }

    private void LoadCommons()
    {
        foreach (LoadCommon load in all.OfType<LoadCommon>())
        {
            code.Field(nameof(Frame.Common)).Load(step).Field(nameof(Frame.CommonStride)).Emit(OpCodes.Mul).Emit(OpCodes.Add);
            code.Plus(8 * load.Slot).Emit(OpCodes.Ldind_R8);
            values.SetAll(load.Target);
        }
    }

    // A series with a single row is stored last, as the formulas after it may still read its previous step there.
    private void EmitBody()
    {
        if (HasOutputs)
        {
            code.Field(nameof(Frame.Output)).Load(lane).Emit(OpCodes.Add).Store(output);
        }

        bool IsLate(Instruction instruction) => instruction is Store store && target.Layout[store.Series] is null or { Mask: 0 };
        Emit([.. stage.Instructions.FindAll(each => !IsLate(each)), .. stage.Instructions.FindAll(IsLate)]);
    }

    // The vectors take each instruction side by side. Beside residents there are no registers for that, and they take turns.
    private void Emit(List<Instruction> instructions)
    {
        for (int first = 0, end; first < instructions.Count; first = end)
        {
            end = first + 1;
            switch (instructions[first])
            {
                case Branch branch:
                    Emit(branch);
                    break;
                case Loop loop:
                    Emit(loop);
                    break;
                case AddToInputs credit:
                    Emit(credit);
                    break;
                default:
                    while ((residents.Count > 0 || IsMask(instructions[end - 1]))
                        && end < instructions.Count && instructions[end] is not (Branch or Loop or AddToInputs))
                    {
                        end++;
                    }

                    EmitForEachVector(instructions[first..end]);
                    break;
            }
        }
    }

    // The runtime keeps it in a mask register only if its use follows at once.
    private static bool IsMask(Instruction instruction) =>
        instruction is Compute { Primitive: Primitive.LessMask or Primitive.LessOrEqualMask or Primitive.EqualMask };

    private void EmitForEachVector(List<Instruction> straight)
    {
        (int tapeBefore, int outputBefore) = (tapeAhead, outputAhead);
        ForEachVector(vector =>
        {
            (tapeAhead, outputAhead) = (tapeBefore, outputBefore);
            straight.ForEach(instruction => Emit(instruction, vector));
        });
    }

    private void Emit(Instruction instruction, int vector)
    {
        int bytes = vector * vectors.Bytes;
        switch (instruction)
        {
            case Compute compute:
                values.Apply(compute.Primitive, vector, compute.Operands);
                values.Set(compute.Target, vector);
                break;
            case LoadFromTape load:
                NextOnTape().Emit(OpCodes.Ldind_R8).Call(vectors.Broadcast);
                values.Set(load.Target, vector);
                break;
            case LoadLagged load:
                _ = ResidentOf(load) is { } kept ? code.Load(kept[vector]) : rows.Push(load, bytes).Emit(OpCodes.Ldobj, vectors.Vector);
                values.Set(load.Target, vector);
                break;
            case LoadMirrored load:
                rows.Push(load, bytes).Emit(OpCodes.Ldobj, vectors.Vector);
                values.Set(load.Target, vector);
                break;
            case LoadAtStep load:
                Storage history = target.Layout[load.Read.Series]!;
                rows.Region(history, lane);
                NextWhole().Whole(target.RowBytes(history)).Emit(OpCodes.Mul).Emit(OpCodes.Add).Plus(bytes).Emit(OpCodes.Ldobj, vectors.Vector);
                values.Set(load.Target, vector);
                break;
            case Store store when ResidentOf(store) is { } resident:
                values.Push(store.Value, vector).Store(resident[vector]);
                break;
            case Store store when target.Layout[store.Series] is not null:
                Write(() => rows.Push(store, bytes), store.Value, vector, adds: false);
                break;
            case AddToTotal part:
                Write(() => rows.Push(part, bytes), part.Value, vector, adds: true);
                break;
            case Watch watch:
                // x − x is 0 for a finite x, and otherwise a NaN, whose bits stay set.
                values.Apply(Primitive.Subtract, vector, watch.Value, watch.Value).Load(alarm).Call(vectors[Primitive.BitOr]!).Store(alarm);
                break;
            case Output sample:
                int column = outputAhead++ * target.SharedRowBytes;
                Write(() => code.Load(output).Plus(column + bytes), sample.Value, vector, target.AddsOutputs);
                break;
        }
    }

    private void Emit(Branch branch)
    {
        (Label otherwise, Label end) = (code.Label(), code.Label());
        NextWhole();
        CatchUp().Jump(OpCodes.Brfalse, otherwise);
        Emit(branch.Then);
        CatchUp().Jump(OpCodes.Br, end).Mark(otherwise);
        Emit(branch.Else);
        CatchUp().Mark(end);
    }

    private void Emit(Loop loop) => Repeat(() => Emit(loop.Body));

    private void Emit(AddToInputs credit) => Repeat(() =>
    {
        (LocalBuilder row, LocalBuilder factor) = (code.Pointer(), code.Local(vectors.Vector));
        NextWhole().Whole(target.SharedRowBytes).Emit(OpCodes.Mul).Field(nameof(Frame.Credits)).Emit(OpCodes.Add).Load(lane).Emit(OpCodes.Add).Store(row);
        NextOnTape().Emit(OpCodes.Ldind_R8).Call(vectors.Broadcast).Store(factor);
        ForEachVector(vector =>
        {
            code.Load(row).Plus(vector * vectors.Bytes);
            values.Push(credit.Value, vector).Load(factor).Load(row).Plus(vector * vectors.Bytes).Emit(OpCodes.Ldobj, vectors.Vector);
            code.Call(vectors[Primitive.MultiplyAdd]!).Emit(OpCodes.Stobj, vectors.Vector);
        });
    });

    // As often as the tape says.
    private void Repeat(Action emitBody)
    {
        (Label body, Label end, LocalBuilder remaining) = (code.Label(), code.Label(), code.Pointer());
        NextWhole().Store(remaining);
        CatchUp().Load(remaining).Jump(OpCodes.Brfalse, end).Mark(body);
        emitBody();
        CatchUp().Increase(remaining, -1).Load(remaining).Jump(OpCodes.Brtrue, body).Mark(end);
    }

    private void Write(Func<CodeWriter> pushAddress, Register value, int vector, bool adds)
    {
        pushAddress();
        values.Push(value, vector);
        if (adds)
        {
            pushAddress().Emit(OpCodes.Ldobj, vectors.Vector).Call(vectors[Primitive.Add]!);
        }

        code.Emit(OpCodes.Stobj, vectors.Vector);
    }

    private LocalBuilder[]? ResidentOf(Instruction instruction) =>
        instruction switch { LoadLagged load => residents.GetValueOrDefault(load.Series), Store store => residents.GetValueOrDefault(store.Series), _ => null };

    private CodeWriter NextOnTape() => code.Load(tape).Plus(8 * tapeAhead++);

    private CodeWriter NextWhole() => NextOnTape().Emit(OpCodes.Ldind_I8).Emit(OpCodes.Conv_I);

    // Straight code reaches the tape and the columns at fixed distances; the pointers move only where control flow splits or joins.
    private CodeWriter CatchUp()
    {
        code.Increase(tape, 8 * tapeAhead).Increase(output, outputAhead * target.SharedRowBytes);
        (tapeAhead, outputAhead) = (0, 0);
        return code;
    }
}
