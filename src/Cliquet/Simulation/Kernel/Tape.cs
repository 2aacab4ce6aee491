using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Kernel;

/// <summary>One statistic at one turn of the sums around it.</summary>
/// <param name="Statistic">Its node.</param>
/// <param name="Turn">The values of the counters that it reads, as text; empty if there are none.</param>
internal sealed record Column(Node Statistic, string Turn)
{
    /// <summary>At the interpreter's present counters. The dictionary remembers which of them each statistic reads.</summary>
    public static Column At(Node statistic, Dictionary<Node, List<Counter>> counters, Interpreter interpreter)
    {
        List<Counter> free = counters.GetValueOrDefault(statistic) ?? (counters[statistic] = statistic.FreeCounters());
        return new Column(statistic, free.Count == 0 ? "" : string.Join(',', free.ConvertAll(counter => interpreter[counter])));
    }
}

/// <summary>
/// Everything about one policy, or about the market, that is the same on all paths: the phase's constants, the starts of its
/// series, and then each number, step, choice and loop count in the order in which the kernel asks for it. This is why
/// parameters are arguments: another policy or another parameter value is another tape for the same machine code.
/// </summary>
/// <param name="Values">Whole numbers are stored as their 64 bits.</param>
/// <param name="Last">The final step.</param>
/// <param name="Outputs">How many columns the kernel will output.</param>
/// <param name="IsFinite">If not, the careful form of the kernel must run it.</param>
internal sealed record Tape(double[] Values, int Last, int Outputs, bool IsFinite)
{
    /// <summary>Where the part for the samples begins.</summary>
    public int SamplesStart { get; init; }

    /// <summary>On the shared tape: <see cref="KernelPlan.Common"/> for each step from 0.</summary>
    public double[] Common { get; init; } = [];
}

/// <summary>How far a policy of a fund has got on its tape.</summary>
internal record struct TapeCursor(double[] Values, int Last, int Position);

/// <summary>Writes tapes by following a phase's branches and loops with the interpreter, which checks every step that is read.</summary>
internal sealed class TapeWriter
{
    private readonly KernelPlan plan;
    private readonly Phase phase;
    private readonly Interpreter interpreter;
    private readonly Dictionary<Node, List<Counter>> counters = [];
    private readonly List<double> values = [];
    private readonly List<Series> started;
    private readonly double[] known;
    private readonly List<Instruction> steps;
    private readonly List<Instruction> backSteps;
    private readonly List<Instruction> samples;
    private bool hasWritten;
    private int outputs;
    private bool isFinite;

    public TapeWriter(KernelPlan plan, Phase phase, Interpreter interpreter)
    {
        (this.plan, this.phase, this.interpreter) = (plan, phase, interpreter);
        started = StartedBy(plan, phase);
        known = new double[phase.Constants.Count];
        (steps, backSteps, samples) = (OnTape(phase.Steps), OnTape(phase.BackSteps), OnTape(phase.Samples));
    }

    /// <summary>If set, it is told what each output is.</summary>
    public List<Column>? Columns { get; init; }

    /// <summary>The series whose starts follow the constants on a phase's tape.</summary>
    public static List<Series> StartedBy(KernelPlan plan, Phase phase) =>
        [.. plan.Layout.Stored.Where(series => series.Start is not null && plan.Layout[series]!.IsShared == phase.IsShared)];

    /// <summary>The tape for the parameters that the interpreter has been started with.</summary>
    public Tape Write()
    {
        values.Clear();
        (outputs, isFinite) = (0, true);
        interpreter.Run(phase.Scalars);
        for (int i = 0; i < known.Length; i++)
        {
            AddNumber(known[i] = hasWritten && !phase.DiffersByPolicy[i] ? known[i] : interpreter.Evaluate(phase.Constants[i]));
        }

        hasWritten = true;
        foreach (Series series in started)
        {
            AddNumber(interpreter[series.Start!]);
        }

        FollowEachStep(steps);
        FollowEachStep(backSteps);
        int samplesStart = values.Count;
        interpreter.MoveTo(interpreter.Last, null);
        Follow(samples);

        // The kernel takes the tape's address, even if it reads nothing.
        values.Add(0);
        double[] common = phase.IsShared ? WriteCommon() : [];
        return new Tape([.. values], interpreter.Last, outputs, isFinite) { SamplesStart = samplesStart, Common = common };
    }

    private double[] WriteCommon()
    {
        double[] table = new double[((interpreter.Last + 1) * plan.Common.Count) + 1];
        for (int i = plan.Common.Count; i < table.Length - 1; i++)
        {
            LoadFromTape load = plan.Common[i % plan.Common.Count];
            interpreter.MoveTo(i / plan.Common.Count, load.Reader);
            isFinite &= double.IsFinite(table[i] = interpreter.Evaluate(load.Value));
        }

        return table;
    }

    private static List<Instruction> OnTape(List<Stage> stages)
    {
        List<Instruction> all = [];
        stages.ForEach(stage => all.AddRange(stage.Instructions));
        return OnTape(all);
    }

    // Most instructions are arithmetic, which a million policies should not each walk through.
    private static List<Instruction> OnTape(List<Instruction> instructions) => instructions
        .FindAll(instruction => instruction is LoadFromTape or LoadAtStep or CheckRead or Branch or Loop or Output)
        .ConvertAll(instruction => instruction switch
        {
            Branch branch => branch with { Then = OnTape(branch.Then), Else = OnTape(branch.Else) },
            Loop loop => loop with { Body = OnTape(loop.Body) },
            _ => instruction,
        });

    private void FollowEachStep(List<Instruction> instructions)
    {
        for (int t = 1, last = instructions.Count > 0 ? interpreter.Last : 0; t <= last; t++)
        {
            interpreter.MoveTo(t, null);
            Follow(instructions);
        }
    }

    private void Follow(List<Instruction> instructions)
    {
        foreach (Instruction instruction in instructions)
        {
            switch (instruction)
            {
                case LoadFromTape load:
                    AddNumber(From(load.Reader).Evaluate(load.Value));
                    break;
                case LoadAtStep load:
                    AddWhole(plan.Layout[load.Read.Series]!.Row(From(load.Reader).StepOf(load.Read)));
                    break;
                case CheckRead check:
                    From(check.Reader).StepOf(check.Read);
                    break;
                case Branch branch:
                    double condition = From(branch.Reader).Evaluate(branch.Condition);
                    isFinite &= !double.IsNaN(condition);
                    AddWhole(condition != 0 ? 1 : 0);
                    Follow(condition != 0 ? branch.Then : branch.Else);
                    break;
                case Loop loop:
                    Follow(loop);
                    break;
                case Output output:
                    outputs++;
                    Columns?.Add(Column.At(output.Statistic, counters, interpreter));
                    break;
            }
        }
    }

    private void Follow(Loop loop)
    {
        (int from, int to) = From(loop.Reader).Range(loop.From, loop.To, loop.Place);
        AddWhole(Math.Max(to - from + 1, 0));
        for (int i = from; i <= to; i++)
        {
            interpreter[loop.Counter] = i;
            Follow(loop.Body);
        }
    }

    private Interpreter From(Series? reader)
    {
        interpreter.MoveTo(interpreter[Counter.Step], reader);
        return interpreter;
    }

    private void AddNumber(double value)
    {
        isFinite &= double.IsFinite(value);
        values.Add(value);
    }

    private void AddWhole(long value) => values.Add(BitConverter.Int64BitsToDouble(value));
}
