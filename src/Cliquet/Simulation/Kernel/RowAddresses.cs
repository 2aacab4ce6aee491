using System.Reflection.Emit;
using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Kernel;

/// <summary>The pointers through which a stage reaches its rows. Series with the same ring and lag differ by a constant, so they share one.</summary>
internal sealed class RowAddresses
{
    private readonly CodeWriter code;
    private readonly StageTarget target;
    private readonly List<Pointer> pointers = [];

    public RowAddresses(CodeWriter code, StageTarget target, IEnumerable<Instruction> instructions)
    {
        (this.code, this.target) = (code, target);
        foreach (Instruction instruction in instructions)
        {
            if (RowOf(instruction) is { } row && Find(row) is null)
            {
                pointers.Add(new Pointer(row, code.Pointer()));
            }
        }
    }

    /// <summary>Points them at a step, and at so many bytes into their rows.</summary>
    public void MoveTo(LocalBuilder step, LocalBuilder? lane) => pointers.ForEach(pointer => Point(pointer, step, 0, lane));

    /// <summary>Moves them from that step to the next.</summary>
    public void MoveOn(LocalBuilder step, LocalBuilder lane)
    {
        foreach (Pointer pointer in pointers)
        {
            (Storage storage, _, bool isMirrored) = pointer.Row;
            if (storage.Mask > 0)
            {
                Point(pointer, step, 1, lane);
            }
            else if (storage.Mask < 0)
            {
                code.Increase(pointer.Address, (isMirrored ? -1 : 1) * storage.RowsPerStep * target.RowBytes(storage));
            }
        }
    }

    public void Advance(int bytes) => pointers.ForEach(pointer => code.Increase(pointer.Address, bytes));

    /// <summary>Pushes the address that an instruction reads or writes, plus some bytes.</summary>
    public CodeWriter Push(Instruction instruction, int bytes)
    {
        Row row = RowOf(instruction)!;
        int first = row.Storage.FirstRow - (row.Storage.Mask < 0 ? row.Lag * row.Storage.RowsPerStep : 0);
        return code.Load(Find(row)!.Address).Plus((first * target.RowBytes(row.Storage)) + bytes);
    }

    /// <summary>Pushes the address of row 0 in the market's memory or the policy's.</summary>
    public CodeWriter Region(Storage storage, LocalBuilder? lane)
    {
        code.Field(storage.IsShared ? nameof(Frame.Shared) : nameof(Frame.Own));
        return lane is null ? code : code.Load(lane).Emit(OpCodes.Add);
    }

    private void Point(Pointer pointer, LocalBuilder step, int ahead, LocalBuilder? lane)
    {
        (Storage storage, int lag, bool isMirrored) = pointer.Row;
        Region(storage, lane);
        if (storage.Mask != 0)
        {
            _ = isMirrored ? code.Field(nameof(Frame.Mirror)).Load(step).Emit(OpCodes.Sub)
                : storage.Mask > 0 ? code.Load(step).Plus(ahead - lag).Whole(storage.Mask).Emit(OpCodes.And)
                : code.Load(step);
            code.Whole(storage.RowsPerStep * target.RowBytes(storage)).Emit(OpCodes.Mul).Emit(OpCodes.Add);
        }

        code.Store(pointer.Address);
    }

    private Row? RowOf(Instruction instruction)
    {
        (Series? series, int lag, bool isMirrored) = instruction switch
        {
            LoadLagged load => (load.Series, load.Lag, false),
            LoadMirrored load => (load.Series, load.Lag, true),
            Store store => (store.Series, 0, store.Series.IsRelay),
            AddToTotal part => (part.Total, 0, part.Total.IsRelay),
            _ => (null, 0, false),
        };
        return series is not null && target.Layout[series] is { } storage ? new Row(storage, lag, isMirrored) : null;
    }

    private Pointer? Find(Row row) => pointers.Find(known => known.Row.Storage.IsShared == row.Storage.IsShared && known.Row.IsMirrored == row.IsMirrored
        && known.Row.Storage.Mask == row.Storage.Mask && (row.Storage.Mask <= 0 || known.Row.Lag == row.Lag));

    private sealed record Row(Storage Storage, int Lag, bool IsMirrored);

    private sealed record Pointer(Row Row, LocalBuilder Address);
}
