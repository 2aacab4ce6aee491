using System.Reflection.Emit;
using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Kernel;

/// <summary>A compiled stage. It takes the address of a <see cref="Frame"/>.</summary>
internal delegate void StageCode(nint frame);

/// <summary>What a compiled stage works on. It leaves <see cref="Tape"/> and <see cref="Output"/> just past what it has used.</summary>
internal unsafe struct Frame
{
    public double* Own;
    public double* Shared;
    public double* Constants;
    public double* Tape;

    /// <summary>The table of <see cref="LoadCommon"/>, and the bytes from one of its steps to the next.</summary>
    public double* Common;
    public nint CommonStride;
    public double* Output;

    /// <summary>The rows of <see cref="AddToInputs"/>.</summary>
    public double* Credits;

    /// <summary>One vector that turns NaN when a watched value is not finite.</summary>
    public double* Alarm;
    public nint FirstStep;
    public nint LastStep;

    /// <summary>The policy's last step plus one.</summary>
    public nint Mirror;
    public nint LaneBytes;
}

/// <summary>The memory that a stage is compiled for.</summary>
/// <param name="Layout">The rows of its series.</param>
/// <param name="SharedRowBytes">From one of the market's rows to the next, and from one column of samples to the next.</param>
/// <param name="OwnRowBytes">From one of a policy's rows to the next.</param>
/// <param name="Starts">The series whose starts are on the tape.</param>
/// <param name="FirstStart">Where on the tape those begin.</param>
/// <param name="AddsOutputs">Whether samples are added to the columns, which then hold totals.</param>
internal sealed record StageTarget(MemoryLayout Layout, int SharedRowBytes, int OwnRowBytes, List<Series> Starts, int FirstStart, bool AddsOutputs)
{
    public int RowBytes(Storage storage) => storage.IsShared ? SharedRowBytes : OwnRowBytes;
}

/// <summary>Compiles stages for one vector width, and each distinct stage only once however many jobs ask for it.</summary>
internal sealed class KernelCompiler(VectorInstructions instructions)
{
    // Enough for any product. A long-lived process that is fed new ones starts afresh.
    private const int MostKept = 4096;

    private readonly Dictionary<string, StageCode> compiled = [];
    private readonly Lock gate = new();

    /// <summary>How many stages have been turned into machine code.</summary>
    public int Compilations { get; private set; }

    /// <summary>If not, every stage takes one vector at a time and keeps its states in memory, as a check on <see cref="StageShape"/>.</summary>
    public bool ArrangesLoops { get; init; } = true;

    public VectorInstructions Instructions { get; } = instructions;

    public StageCode Compile(Stage stage, StageTarget target, StageShape shape)
    {
        var method = new DynamicMethod("stage", null, [typeof(object), typeof(nint)], typeof(KernelCompiler).Module, skipVisibility: true);
        method.InitLocals = false;
        var code = new CodeWriter(method.GetILGenerator());
        lock (gate)
        {
            new StageEmitter(code, Instructions, stage, target, shape).Emit();
            if (!compiled.TryGetValue(code.Listing, out StageCode? known))
            {
                if (++Compilations % MostKept == 0)
                {
                    compiled.Clear();
                }

                // Bound to an object, a delegate is called directly and not through a stub that shuffles its arguments.
                compiled[code.Listing] = known = method.CreateDelegate<StageCode>(this);
            }

            return known;
        }
    }
}
