using System.Runtime.CompilerServices;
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
    private readonly double* output;
    private double[]? kept;
    private double* shared;

    public BlockMemory(CompiledKernel kernel)
    {
        this.kernel = kernel;
        long ownLength = kernel.Plan.Layout.Rows(shared: false, kernel.Last) * kernel.RowLength;
        memory = GC.AllocateArray<double>((int)((2 * LineLength) + kernel.SharedLength + ownLength + ((long)kernel.ColumnCount * kernel.RowLength)), pinned: true);
        alarm = FirstLine(memory);
        shared = alarm + LineLength;
        own = shared + kernel.SharedLength;
        output = own + ownLength;
    }

    public int Paths { get; private set; }

    public int Lanes => (Paths + LineLength - 1) & -LineLength;

    public Span<double> Row(Series input, int step) => new(shared + ((long)kernel.StorageOf(input).Row(step) * kernel.RowLength), Lanes);

    public ReadOnlySpan<double> Column(int column) => new(output + ((long)column * kernel.RowLength), Paths);

    /// <summary>Pinned memory for the market of so many blocks.</summary>
    public static double[] NewMarkets(CompiledKernel kernel, long blocks) => GC.AllocateUninitializedArray<double>((int)(LineLength + (blocks * kernel.SharedLength)), pinned: true);

    /// <summary>From now on the market is that block of <see cref="NewMarkets"/>, whether it is already there or still to be run.</summary>
    public void UseMarket(double[] markets, long block, int paths)
    {
        (kept, Paths) = (markets, paths);
        shared = FirstLine(kept) + (block * kernel.SharedLength);
    }

    /// <summary>Draws a block's inputs and runs the shared phase. False if a value was not finite.</summary>
    public bool RunMarket(Tape tape, PathRange block, Action<PathRange, IInputRows> draw)
    {
        int paths = Paths = (int)block.Count;
        draw(block, this);

        // Spare lanes repeat the first path, so they cannot fail where the real ones do not.
        foreach (Series input in paths == Lanes ? [] : kernel.Inputs)
        {
            for (int t = 1; t <= tape.Last; t++)
            {
                Row(input, t)[paths..].Fill(Row(input, t)[0]);
            }
        }

        return Run(kernel.Shared, tape, shared);
    }

    /// <summary>Runs one policy on the block, leaving its samples in the columns. False if a value was not finite.</summary>
    public bool RunPolicy(Tape tape) => Run(kernel.Own, tape, own);

    private static double* FirstLine(double[] pinned) => (double*)(((nint)Unsafe.AsPointer(ref pinned[0]) + 63) & ~63);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Run(CompiledPhase phase, Tape tape, double* region)
    {
        fixed (double* values = tape.Values)
        {
            double* starts = values + phase.ConstantCount;
            for (int i = 0; i < phase.StartRows.Length; i++)
            {
                new Span<double>(region + ((long)phase.StartRows[i] * kernel.RowLength), Lanes).Fill(starts[i]);
            }

            var frame = new Frame
            {
                Own = own,
                Shared = shared,
                Constants = values,
                Tape = starts + phase.StartRows.Length,
                Output = output,
                Alarm = alarm,
                LaneBytes = Lanes * sizeof(double),
            };

            // A single stage runs through all steps in one call.
            int stride = phase.Steps.Length == 1 ? tape.Last : 1;
            for (int t = 1; t <= tape.Last; t += stride)
            {
                Run(phase.Steps, &frame, t, t + stride - 1);
            }

            Run(phase.Samples, &frame, tape.Last, tape.Last);
        }

        bool isQuiet = alarm[0] + alarm[1] + alarm[2] + alarm[3] + alarm[4] + alarm[5] + alarm[6] + alarm[7] == 0;
        if (!isQuiet)
        {
            new Span<double>(alarm, LineLength).Clear();
        }

        GC.KeepAlive(memory);
        return isQuiet;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Run(StageCode[] stages, Frame* frame, int firstStep, int lastStep)
    {
        frame->FirstStep = firstStep;
        frame->LastStep = lastStep;
        foreach (StageCode stage in stages)
        {
            stage((nint)frame);
        }
    }
}
