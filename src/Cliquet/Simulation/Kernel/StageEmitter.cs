using System.Reflection.Emit;
using System.Runtime.InteropServices;
using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Kernel;

/// <summary>
/// Writes a stage as two loops: over steps, and inside that over the vectors of a block. Every operation is an intrinsic, so
/// nothing depends on the runtime's inlining. Each vector reads the same stretch of tape.
/// </summary>
internal sealed class StageEmitter
{
    private readonly CodeWriter code;
    private readonly VectorInstructions vectors;
    private readonly Stage stage;
    private readonly MemoryLayout layout;
    private readonly int rowBytes;
    private readonly List<Instruction> all;
    private readonly LocalBuilder[] registers;

    // Loads that are written where they are used, so that they fold into the instruction as its memory operand.
    private readonly Instruction?[] deferred;
    private readonly List<(Storage Storage, int Lag, LocalBuilder Address)> rows = [];
    private readonly LocalBuilder?[] mirrors = new LocalBuilder?[2];
    private readonly LocalBuilder constants;
    private readonly LocalBuilder lane;
    private readonly LocalBuilder tape;
    private readonly LocalBuilder output;
    private readonly LocalBuilder alarm;
    private int tapeAhead;

    public StageEmitter(CodeWriter code, VectorInstructions vectors, Stage stage, MemoryLayout layout, int rowBytes)
    {
        (this.code, this.vectors, this.stage, this.layout, this.rowBytes) = (code, vectors, stage, layout, rowBytes);
        all = stage.AllInstructions();
        registers = new LocalBuilder[stage.RegisterCount];
        deferred = new Instruction?[stage.RegisterCount];
        for (int i = 0; i < registers.Length; i++)
        {
            registers[i] = code.Local(vectors.Vector);
        }

        (constants, lane, tape, output, alarm) = (Pointer(), Pointer(), Pointer(), Pointer(), code.Local(vectors.Vector));
    }

    public bool AddsOutputs { get; init; }

    public void Emit()
    {
        (LocalBuilder step, LocalBuilder stepTape, LocalBuilder laneBytes) =
            (Field(nameof(Frame.FirstStep)), Field(nameof(Frame.Tape)), Field(nameof(Frame.LaneBytes)));
        (Label nextStep, Label nextVector) = (code.Label(), code.Label());
        bool watches = all.Exists(instruction => instruction is Watch);
        bool outputs = all.Exists(instruction => instruction is Output);
        LoadField(nameof(Frame.Constants)).Store(constants);
        LoadField(nameof(Frame.Alarm)).Emit(OpCodes.Ldobj, vectors.Vector).Store(alarm);
        HoistConstants();

        code.Mark(nextStep);
        AddressRows(step);
        AddressMirrors(step);
        foreach (LoadCommon load in all.OfType<LoadCommon>())
        {
            LoadField(nameof(Frame.Common)).Load(step);
            LoadField(nameof(Frame.CommonStride)).Emit(OpCodes.Mul).Emit(OpCodes.Add).Plus(8 * load.Slot);
            code.Emit(OpCodes.Ldind_R8).Call(vectors.Broadcast).Store(registers[load.Target]);
        }

        code.Whole(0).Store(lane).Mark(nextVector).Load(stepTape).Store(tape);
        if (outputs)
        {
            LoadField(nameof(Frame.Output)).Load(lane).Emit(OpCodes.Add).Store(output);
        }

        Emit(stage.Instructions);
        foreach (Store store in all.OfType<Store>().Where(store => layout[store.Series] is { Mask: 0 }))
        {
            Write(store);
        }

        code.Increase(lane, vectors.Bytes).Load(lane).Load(laneBytes).Jump(OpCodes.Blt, nextVector);
        code.Load(tape).Plus(8 * tapeAhead).Store(stepTape).Increase(step, 1).Load(step);
        LoadField(nameof(Frame.LastStep)).Jump(OpCodes.Ble, nextStep);

        FieldAddress(nameof(Frame.Tape)).Load(stepTape).Emit(OpCodes.Stind_I);
        if (outputs)
        {
            FieldAddress(nameof(Frame.Output)).Load(output).Load(lane).Emit(OpCodes.Sub).Plus(vectors.Bytes).Emit(OpCodes.Stind_I);
        }

        if (watches)
        {
            LoadField(nameof(Frame.Alarm)).Load(alarm).Emit(OpCodes.Stobj, vectors.Vector);
        }

        code.Emit(OpCodes.Ret);
    }

    private void HoistConstants()
    {
        int hoisted = 0;
        foreach (LoadConstant load in all.OfType<LoadConstant>())
        {
            if (hoisted++ < vectors.SpareRegisters)
            {
                Push(load).Store(registers[load.Target]);
            }
            else
            {
                deferred[load.Target] = load;
            }
        }
    }

    // Series with the same ring and lag differ by a constant, so they share one address for the step.
    private void AddressRows(LocalBuilder step)
    {
        foreach (Instruction instruction in all)
        {
            (Storage? storage, int lag) = instruction switch
            {
                LoadLagged load => (layout[load.Series], load.Lag),
                Store store => (layout[store.Series], 0),
                AddToTotal part => (layout[part.Total], 0),
                _ => (null, 0),
            };
            if (storage is not null && AddressOf(storage, lag) is null)
            {
                rows.Add((storage, lag, Pointer()));
                LoadField(storage.IsShared ? nameof(Frame.Shared) : nameof(Frame.Own)).Load(step).Plus(storage.Mask > 0 ? -lag : 0).Whole(storage.Mask)
                    .Emit(OpCodes.And);
                code.Whole(storage.RowsPerStep * rowBytes).Emit(OpCodes.Mul).Emit(OpCodes.Add).Store(rows[^1].Address);
            }
        }
    }

    private void AddressMirrors(LocalBuilder step)
    {
        IEnumerable<Series?> mirrored = all.Select(instruction => instruction switch
        {
            LoadMirrored load => load.Series,
            Store { Series.IsRelay: true } store => store.Series,
            AddToTotal { Total.IsRelay: true } part => part.Total,
            _ => null,
        });
        foreach (Storage storage in mirrored.OfType<Series>().Select(series => layout[series]!).DistinctBy(storage => storage.IsShared ? "shared" : "own"))
        {
            LoadField(storage.IsShared ? nameof(Frame.Shared) : nameof(Frame.Own));
            LoadField(nameof(Frame.Mirror)).Load(step).Emit(OpCodes.Sub).Whole(storage.RowsPerStep * rowBytes).Emit(OpCodes.Mul).Emit(OpCodes.Add);
            code.Store(mirrors[storage.IsShared ? 1 : 0] = Pointer());
        }
    }

    private LocalBuilder? AddressOf(Storage storage, int lag) =>
        rows.Find(row => row.Storage.IsShared == storage.IsShared && row.Storage.Mask == storage.Mask && (storage.Mask <= 0 || row.Lag == lag)).Address;

    private CodeWriter RowAddress(Storage storage, int lag, LocalBuilder? step = null) =>
        code.Load(step ?? AddressOf(storage, lag)!).Load(lane).Emit(OpCodes.Add)
            .Plus((storage.FirstRow - (storage.Mask < 0 ? lag * storage.RowsPerStep : 0)) * rowBytes);

    private CodeWriter Destination(Series series) => RowAddress(layout[series]!, 0, series.IsRelay ? mirrors[1] : null);

    private void Emit(List<Instruction> instructions)
    {
        foreach (Instruction instruction in instructions)
        {
            switch (instruction)
            {
                case Compute compute:
                    Apply(compute.Primitive, compute.Operands).Store(registers[compute.Target]);
                    break;
                case LoadFromTape load:
                    NextOnTape().Emit(OpCodes.Ldind_R8).Call(vectors.Broadcast).Store(registers[load.Target]);
                    break;
                case LoadLagged load:
                    RowAddress(layout[load.Series]!, load.Lag).Emit(OpCodes.Ldobj, vectors.Vector).Store(registers[load.Target]);
                    break;
                case LoadMirrored load:
                    Storage history = layout[load.Series]!;
                    RowAddress(history, load.Lag, mirrors[history.IsShared ? 1 : 0]).Emit(OpCodes.Ldobj, vectors.Vector).Store(registers[load.Target]);
                    break;
                case LoadAtStep load:
                    LoadField(layout[load.Read.Series]!.IsShared ? nameof(Frame.Shared) : nameof(Frame.Own)).Load(lane).Emit(OpCodes.Add);
                    NextWhole().Whole(rowBytes).Emit(OpCodes.Mul).Emit(OpCodes.Add).Emit(OpCodes.Ldobj, vectors.Vector).Store(registers[load.Target]);
                    break;
                case Store store when layout[store.Series] is { Mask: not 0 }:
                    Write(store);
                    break;
                case AddToTotal part:
                    Destination(part.Total);
                    AddAtAddress(part.Value);
                    break;
                case Watch watch:
                    // x − x is 0 for a finite x, and otherwise a NaN, whose bits stay set.
                    Apply(Primitive.Subtract, watch.Value, watch.Value).Load(alarm).Call(vectors[Primitive.BitOr]!).Store(alarm);
                    break;
                case Output sample when AddsOutputs:
                    code.Load(output);
                    AddAtAddress(sample.Value).Increase(output, rowBytes);
                    break;
                case Output sample:
                    code.Load(output);
                    Push(sample.Value).Emit(OpCodes.Stobj, vectors.Vector).Increase(output, rowBytes);
                    break;
                case Branch branch:
                    Emit(branch);
                    break;
                case Loop loop:
                    Emit(loop);
                    break;
            }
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

    private void Emit(Loop loop)
    {
        (Label body, Label end, LocalBuilder remaining) = (code.Label(), code.Label(), Pointer());
        NextWhole().Store(remaining);
        CatchUp().Load(remaining).Jump(OpCodes.Brfalse, end).Mark(body);
        Emit(loop.Body);
        CatchUp().Increase(remaining, -1).Load(remaining).Jump(OpCodes.Brtrue, body).Mark(end);
    }

    private CodeWriter AddAtAddress(Register value)
    {
        code.Emit(OpCodes.Dup).Emit(OpCodes.Ldobj, vectors.Vector);
        return Push(value).Call(vectors[Primitive.Add]!).Emit(OpCodes.Stobj, vectors.Vector);
    }

    private void Write(Store store)
    {
        Destination(store.Series);
        Push(store.Value).Emit(OpCodes.Stobj, vectors.Vector);
    }

    private CodeWriter Apply(Primitive primitive, params Register[] x)
    {
        if (primitive == Primitive.Copy)
        {
            return Push(x[0]);
        }

        if (vectors[primitive] is { } method)
        {
            Array.ForEach(x, operand => Push(operand));
            return (primitive is Primitive.ShiftToExponent or Primitive.ShiftFromExponent ? code.Int32(52) : code).Call(method);
        }

        // The same bits from portable instructions.
        switch (primitive)
        {
            case Primitive.Larger or Primitive.Smaller:
                Apply(Primitive.LessMask, primitive == Primitive.Larger ? [x[1], x[0]] : x);
                Push(x[0]);
                return Push(x[1]).Call(vectors[Primitive.Select]!);
            case Primitive.MultiplySubtract:
                Push(x[0]);
                Push(x[1]);
                return Apply(Primitive.Negate, x[2]).Call(vectors[Primitive.MultiplyAdd]!);
            default:
                Apply(Primitive.Negate, x[0]);
                Push(x[1]);
                return Push(x[2]).Call(vectors[Primitive.MultiplyAdd]!);
        }
    }

    private CodeWriter Push(Register register) =>
        register.Literal is { } literal ? code.Number(literal).Call(vectors.Broadcast)
        : deferred[register.Index] is LoadConstant load ? Push(load)
        : code.Load(registers[register.Index]);

    private CodeWriter Push(LoadConstant load) => code.Load(constants).Plus(8 * load.Slot).Emit(OpCodes.Ldind_R8).Call(vectors.Broadcast);

    private CodeWriter NextOnTape() => code.Load(tape).Plus(8 * tapeAhead++);

    private CodeWriter NextWhole() => NextOnTape().Emit(OpCodes.Ldind_I8).Emit(OpCodes.Conv_I);

    // Straight code reads the tape at fixed distances; the pointer moves only where control flow splits or joins.
    private CodeWriter CatchUp()
    {
        code.Increase(tape, 8 * tapeAhead);
        tapeAhead = 0;
        return code;
    }

    private LocalBuilder Pointer() => code.Local(typeof(nint));

    private LocalBuilder Field(string name)
    {
        LocalBuilder local = Pointer();
        LoadField(name).Store(local);
        return local;
    }

    private CodeWriter LoadField(string name) => FieldAddress(name).Emit(OpCodes.Ldind_I);

    private CodeWriter FieldAddress(string name) => code.Emit(OpCodes.Ldarg_1).Plus((int)Marshal.OffsetOf<Frame>(name));
}
