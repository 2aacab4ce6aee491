using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Cliquet.Language.Graph;
using Cliquet.Simulation.Paths;

namespace Cliquet.Simulation.Kernel;

/// <summary>One thread's memory for a block of paths, and the running of a kernel in it. It does not grow with the number of paths.</summary>
internal sealed unsafe class BlockMemory : IInputRows
{
    private const int LineLength = 8;

    private readonly CompiledKernel kernel;

    // Pinned, so the addresses below hold for as long as this object lives.
    private readonly double[] memory;
    private readonly double* alarm;
    private readonly double* own;
    private readonly double[] common;
    private readonly int commonStride;
    private readonly double* output;
    private readonly double* credits;
    private double[]? kept;
    private double* shared;

    public BlockMemory(CompiledKernel kernel, Tape sharedTape)
    {
        (this.kernel, common) = (kernel, GC.AllocateArray<double>(sharedTape.Common.Length, pinned: true));
        sharedTape.Common.CopyTo(common, 0);
        commonStride = kernel.Plan.Common.Count * sizeof(double);
        long ownLength = kernel.Plan.Layout.Rows(shared: false, kernel.Last) * kernel.OwnRowLength;
        long rows = kernel.SharedLength + ownLength + ((long)(kernel.ColumnCount + CreditedInputs) * kernel.RowLength);
        memory = GC.AllocateArray<double>((int)((2 * LineLength) + rows), pinned: true);
        alarm = FirstLine(memory);
        shared = alarm + LineLength;
        own = shared + kernel.SharedLength;
        output = own + ownLength;
        credits = output + ((long)kernel.ColumnCount * kernel.RowLength);
    }

    /// <summary>The final step of the longest policy.</summary>
    public int Last => kernel.Last;

    public int Paths { get; private set; }

    public int CreditedInputs => kernel.Plan.Credited?.Count ?? 0;

    public int Lanes => (Paths + kernel.LaneMultiple - 1) & -kernel.LaneMultiple;

    public Span<double> Row(Series input, int step) => new(shared + ((long)kernel.StorageOf(input).Row(step) * kernel.RowLength), Lanes);

    public ReadOnlySpan<double> Column(int column) => new(output + ((long)column * kernel.RowLength), Paths);

    /// <summary>A column with its spare lanes.</summary>
    public ReadOnlySpan<double> WholeColumn(int column) => new(output + ((long)column * kernel.RowLength), Lanes);

    /// <summary>The derivative by an input on each path, which all policies add to.</summary>
    public Span<double> Credit(int input) => new(credits + ((long)input * kernel.RowLength), Paths);

    public void ClearCredits() => new Span<double>(credits, CreditedInputs * kernel.RowLength).Clear();

    public void ClearColumns() => new Span<double>(output, kernel.ColumnCount * kernel.RowLength).Clear();

    public void ClearTotals(int step)
    {
        foreach (Series total in kernel.Totals)
        {
            Row(total, step).Clear();
        }
    }

    /// <summary>Pinned memory for the market of so many blocks.</summary>
    public static double[] NewMarkets(CompiledKernel kernel, long blocks) =>
        GC.AllocateUninitializedArray<double>((int)(LineLength + (blocks * kernel.SharedLength)), pinned: true);

    /// <summary>From now on the market is that block of <see cref="NewMarkets"/>, whether it is already there or still to be run.</summary>
    public void UseMarket(double[] markets, long block, int paths)
    {
        (kept, Paths) = (markets, paths);
        shared = FirstLine(kept) + (block * kernel.SharedLength);
    }

    /// <summary>Fills the rows of a block's inputs.</summary>
    public void Draw(PathRange block, int last, Action<PathRange, IInputRows> draw)
    {
        Paths = (int)block.Count;
        draw(block, this);

        // Spare lanes repeat the first path, so they cannot fail where the real ones do not.
        foreach (Series input in Paths == Lanes ? [] : kernel.Inputs)
        {
            for (int t = 1; t <= last; t++)
            {
                Row(input, t)[Paths..].Fill(Row(input, t)[0]);
            }
        }
    }

    /// <summary>Runs a phase from start to end, leaving its samples in the columns. False if a value was not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(CompiledPhase phase, Tape tape)
    {
        int position = Start(phase, tape, 0);
        return Run(phase.Steps, tape, 0, 1, tape.Last, ref position)
            & (phase.BackSteps.Length == 0 || Run(phase.BackSteps, tape, 0, 1, tape.Last, ref position))
            & Run(phase.Samples, tape, 0, tape.Last, tape.Last, ref position);
    }

    /// <summary>Writes the starts of the shared series, or of a policy's. Returns where the rest of the tape begins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Start(CompiledPhase phase, Tape tape, int policy)
    {
        double* region = phase.IsShared ? shared : own + (policy * kernel.BlockPaths);
        for (int i = 0; i < phase.StartRows.Length; i++)
        {
            double start = tape.Values[phase.ConstantCount + i];
            double* row = region + ((long)phase.StartRows[i] * (phase.IsShared ? kernel.RowLength : kernel.OwnRowLength));
            for (int lane = 0, lanes = phase.StartRows[i] == CompiledPhase.NoRow ? 0 : Lanes; lane < lanes; lane += LineLength)
            {
                Vector512.Create(start).Store(row + lane);
            }
        }

        return phase.ConstantCount + phase.StartRows.Length;
    }

    /// <summary>Runs stages through some steps and moves on along the tape. False if a value was not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(ReadOnlySpan<StageCode> stages, Tape tape, int policy, int firstStep, int lastStep, ref int position)
    {
        fixed (double* values = tape.Values)
        {
            Frame frame = NewFrame(values + position);
            Enter(ref frame, policy, values, tape.Last);

            // A single stage runs through all steps in one call.
            int stride = stages.Length <= 1 ? lastStep - firstStep + 1 : 1;
            for (int t = firstStep; t <= lastStep; t += stride)
            {
                (frame.FirstStep, frame.LastStep) = (t, t + stride - 1);
                foreach (StageCode stage in stages)
                {
                    stage((nint)(&frame));
                }
            }

            position = (int)(frame.Tape - values);
        }

        return IsQuiet();
    }

    /// <summary>Runs stages at one step for each policy in force. Returns the first for which a value was not finite, if any.</summary>
    /// <remarks>A backward series counts its steps from its own policy's end.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int? RunStep(ReadOnlySpan<StageCode> stages, FundTape tape, int t, bool isBackward, ref int position)
    {
        fixed (double* constants = tape.Constants, steps = tape.Steps)
        {
            Frame frame = NewFrame(steps + position);
            int[] lasts = tape.Lasts;
            for (int policy = 0; policy < lasts.Length && !stages.IsEmpty; policy++)
            {
                if (t > lasts[policy])
                {
                    continue;
                }

                Enter(ref frame, policy, constants + ((long)policy * tape.ConstantCount), lasts[policy]);
                frame.FirstStep = frame.LastStep = isBackward ? lasts[policy] + 1 - t : t;
                foreach (StageCode stage in stages)
                {
                    stage((nint)(&frame));
                }

                if (!IsQuiet())
                {
                    return policy;
                }
            }

            position = (int)(frame.Tape - steps);
            return null;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Frame NewFrame(double* tape) => new()
    {
        Tape = tape,
        Shared = shared,
        Common = (double*)Unsafe.AsPointer(ref common[0]),
        CommonStride = commonStride,
        Output = output,
        Credits = credits,
        Alarm = alarm,
        LaneBytes = Lanes * sizeof(double),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enter(ref Frame frame, int policy, double* constants, int last)
    {
        frame.Own = own + (policy * kernel.BlockPaths);
        frame.Constants = constants;
        frame.Mirror = last + 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsQuiet()
    {
        bool isQuiet = (Vector256.Load((long*)alarm) | Vector256.Load((long*)alarm + 4)) == Vector256<long>.Zero;
        if (!isQuiet)
        {
            new Span<double>(alarm, LineLength).Clear();
        }

        GC.KeepAlive(this);
        return isQuiet;
    }

    private static double* FirstLine(double[] pinned) => (double*)(((nint)Unsafe.AsPointer(ref pinned[0]) + 63) & ~63);
}
