using System.Runtime.InteropServices;
using Cliquet.Language.Graph;
using Cliquet.Simulation.Gradients;

namespace Cliquet.Simulation.Kernel;

/// <summary>Writes tapes by following a phase's branches and loops with the interpreter, which checks every step that is read.</summary>
internal sealed class TapeWriter
{
    private readonly KernelPlan plan;
    private readonly Phase phase;
    private readonly Interpreter interpreter;
    private readonly Dictionary<Node, List<Counter>> counters = [];
    private readonly Dictionary<Loop, Recall<double[]>?> loops = new(ReferenceEqualityComparer.Instance);
    private readonly List<double> values = [];
    private readonly List<Series> started;
    private readonly double[] known;
    private readonly List<int> cuts = [];
    private readonly List<List<Instruction>> steps;
    private readonly List<List<Instruction>> backSteps;
    private readonly List<Instruction> samples;
    private bool hasWritten;
    private int outputs;
    private bool isFinite;

    public TapeWriter(KernelPlan plan, Phase phase, Interpreter interpreter)
    {
        (this.plan, this.phase, this.interpreter) = (plan, phase, interpreter);
        started = StartedBy(plan, phase);
        known = new double[phase.Constants.Count];
        List<List<Instruction>> ByTurn(List<Turn> turns, List<Stage> stages) =>
            turns.FindAll(turn => turn.IsShared == phase.IsShared).ConvertAll(turn => OnTape(stages.GetRange(turn.FirstStage, turn.StageCount)));
        (steps, backSteps, samples) = (ByTurn(plan.Turns, phase.Steps), ByTurn(plan.BackTurns, phase.BackSteps), OnTape(phase.Samples));
    }

    /// <summary>If set, it is told what each output is.</summary>
    public List<Column>? Columns { get; init; }

    /// <summary>Whether the tapes get their <see cref="Tape.Cuts"/>.</summary>
    public bool IsForFund { get; init; }

    /// <summary>Needed if the phase has credits. It is started with the same parameters as the interpreter.</summary>
    public FormulaGradients? Gradients { get; init; }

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

        cuts.Clear();
        Cut();
        FollowEachStep(steps);
        FollowEachStep(backSteps);
        int samplesStart = values.Count;
        interpreter.MoveTo(interpreter.Last, null);
        Follow(samples);

        // The kernel takes the tape's address, even if it reads nothing.
        values.Add(0);
        double[] common = phase.IsShared ? WriteCommon() : [];
        return new Tape([.. values], interpreter.Last, outputs, isFinite) { SamplesStart = samplesStart, Common = common, Cuts = [.. cuts] };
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
        .FindAll(instruction => instruction is LoadFromTape or LoadAtStep or CheckRead or Branch or Loop or Output or AddToInputs)
        .ConvertAll(instruction => instruction switch
        {
            Branch branch => branch with { Then = OnTape(branch.Then), Else = OnTape(branch.Else) },
            Loop loop => loop with { Body = OnTape(loop.Body) },
            _ => instruction,
        });

    private void FollowEachStep(List<List<Instruction>> turns)
    {
        for (int t = 1, last = IsForFund || turns.Exists(turn => turn.Count > 0) ? interpreter.Last : 0; t <= last; t++)
        {
            foreach (List<Instruction> turn in turns)
            {
                interpreter.MoveTo(t, null);
                Follow(turn);
                Cut();
            }
        }
    }

    private void Cut()
    {
        if (IsForFund)
        {
            cuts.Add(values.Count);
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
                    FollowOrRecall(loop);
                    break;
                case AddToInputs credit:
                    AddGradient(credit);
                    break;
                case Output output:
                    outputs++;
                    Columns?.Add(Column.At(output.Statistic, counters, interpreter));
                    break;
            }
        }
    }

    private void FollowOrRecall(Loop loop)
    {
        if (!loops.TryGetValue(loop, out Recall<double[]>? recall))
        {
            loops[loop] = recall = interpreter.KeepsCommonConstants ? LoopRecall.Of(loop, interpreter) : null;
        }

        From(loop.Reader);
        if (recall is not null && recall.TryFind(out double[]? stretch))
        {
            values.AddRange(stretch);
            return;
        }

        int start = values.Count;
        Follow(loop);
        if (isFinite && recall is { IsOpen: true })
        {
            recall.Keep([.. CollectionsMarshal.AsSpan(values)[start..]], values.Count - start);
        }
    }

    private void Follow(Loop loop)
    {
        (int from, int to) = interpreter.Range(loop.From, loop.To, loop.Place);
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

    private void AddGradient(AddToInputs instruction)
    {
        Node credit = instruction.Credit;
        double scale = From(instruction.Reader).Evaluate(credit[1]);
        Span<int> turn = stackalloc int[credit.Operands.Length - 2];
        for (int i = 0; i < turn.Length; i++)
        {
            turn[i] = (int)interpreter.Evaluate(credit[2 + i]);
        }

        ReadOnlySpan<Slope> gradient = Gradients!.Of((CreditedFormula)credit.Subject!, turn, scale);
        AddWhole(gradient.Length);
        foreach (Slope slope in gradient)
        {
            AddWhole(slope.Input);
            AddNumber(slope.Value);
        }
    }

    private void AddNumber(double value)
    {
        isFinite &= double.IsFinite(value);
        values.Add(value);
    }

    private void AddWhole(long value) => values.Add(BitConverter.Int64BitsToDouble(value));
}
