using Cliquet.Language.Graph;
using Cliquet.Simulation.Gradients;

namespace Cliquet.Simulation.Kernel;

/// <summary>The stages that share a tape: the market's and the fund's, or a policy's.</summary>
internal sealed class Phase(bool isShared, List<Series> scalars)
{
    public bool IsShared { get; } = isShared;

    /// <summary>Run at each step, in order.</summary>
    public List<Stage> Steps { get; } = [];

    /// <summary>Run at each step once all of <see cref="Steps"/> are through; see <see cref="Series.IsBackward"/>.</summary>
    public List<Stage> BackSteps { get; } = [];

    /// <summary>Run once, after the last step.</summary>
    public List<Stage> Samples { get; } = [];

    /// <summary>The formulas at the start of the tape.</summary>
    public List<Node> Constants { get; } = [];

    /// <summary>For each of <see cref="Constants"/>.</summary>
    public bool[] DiffersByPolicy { get; set; } = [];

    /// <summary>The series that are the same on all paths, which the interpreter computes.</summary>
    public List<Series> Scalars { get; } = scalars;
}

/// <summary>So many consecutive step stages of one phase.</summary>
internal sealed record Turn(bool IsShared, int FirstStage, int StageCount);

/// <summary>
/// A model as vector instructions. The shared phase computes, once for a block of paths, what is the same for all policies;
/// the own phase then runs for each policy while that is in cache. With totals the two take turns within each step.
/// </summary>
internal sealed class KernelPlan
{
    // Longer stages overlap worse with the next vector, and shorter ones spend their time on loads and stores.
    private const int StageCost = 40;

    // A policy's adjoints share most of their values, which a cut would have to store or to compute twice.
    private const int LongStageCost = 160;

    private readonly KernelContext context;
    private readonly List<Stage> order = [];

    /// <param name="model">The result of <see cref="Optimise"/>.</param>
    /// <param name="isCareful">See <see cref="KernelContext"/>.</param>
    /// <param name="tuning">For a reverse sweep.</param>
    public KernelPlan(Model model, bool isCareful, AdjointTuning tuning = AdjointTuning.None)
    {
        context = new KernelContext(model, isCareful) { Tuning = tuning };
        Dependence dependence = model.Dependence;
        List<Series> scalars = model.Series.FindAll(series => series.Rule is not null && !dependence.ByPath(series));
        Shared = new Phase(isShared: true, scalars.FindAll(series => !dependence.ByPolicy(series)));
        Own = new Phase(isShared: false, scalars.FindAll(dependence.ByPolicy));
        Turns = WriteSteps(model.Series.FindAll(series => series is { Rule: not null, IsBackward: false } && dependence.ByPath(series)), phase => phase.Steps);
        BackTurns = WriteSteps(model.Series.FindAll(series => series.IsBackward), phase => phase.BackSteps);
        Write(Shared, Shared.Samples, model.Last, Samples(Shared));
        Write(Own, Own.Samples, model.Last, Samples(Own));
        foreach (Phase phase in new[] { Shared, Own })
        {
            phase.DiffersByPolicy = [.. phase.Constants.ConvertAll(constant => (dependence.Of(constant) & Varies.ByPolicy) != 0)];
        }

        Layout = new MemoryLayout(model, [.. order]);
        Credited = (model.Reach.First(Operation.Credit)?.Subject as CreditedFormula)?.Moves;
    }

    public Model Model => context.Model;

    public AdjointTuning Tuning => context.Tuning;

    public Phase Shared { get; }

    public Phase Own { get; }

    public List<Turn> Turns { get; }

    public List<Turn> BackTurns { get; }

    public List<LoadFromTape> Common => context.Common;

    public MemoryLayout Layout { get; }

    /// <summary>The inputs that its credits go to; null if it has none.</summary>
    public InputMoves? Credited { get; }

    public static Model Optimise(Model model) => model.Rewritten(new Hoisting(model)).Rewritten(new CommonFormulas());

    // Each series goes into the earliest turn that comes after all it needs at the same step. Even turns are shared.
    private List<Turn> WriteSteps(List<Series> members, Func<Phase, List<Stage>> stagesOf)
    {
        List<Turn> written = [];
        Dictionary<Series, int> turns = [];
        foreach (Series series in members)
        {
            int turn = 0;
            foreach (CurrentRead current in Model.HasTotals ? StepAnalysis.ReadsOfCurrentStep(series) : [])
            {
                turn = Math.Max(turn, turns.GetValueOrDefault(current.Read.Series) + (current.Read.Series.IsTotal ? 1 : 0));
            }

            bool isOwn = series.IsTotal || Model.Dependence.ByPolicy(series);
            turns[series] = turn % 2 == (isOwn ? 1 : 0) ? turn : turn + 1;
        }

        for (int turn = 0; members.Exists(series => turns[series] >= turn); turn++)
        {
            Phase phase = turn % 2 == 0 ? Shared : Own;
            List<Stage> stages = stagesOf(phase);
            int first = stages.Count;
            Write(phase, stages, Counter.Step,
                members.FindAll(series => turns[series] == turn).ConvertAll<Action<StageWriter>>(series => writer => writer.WriteSeries(series)));
            written.Add(new Turn(phase.IsShared, first, stages.Count - first));
        }

        return written;
    }

    private List<Action<StageWriter>> Samples(Phase phase)
    {
        // A state that overflows stays infinite, so one look at the end finds it.
        IEnumerable<Series> states = phase.Steps.SelectMany(stage => stage.AllInstructions()).OfType<LoadLagged>().Where(load => load.Lag > 0)
            .Select(load => load.Series).Intersect(phase.Steps.SelectMany(stage => stage.Computed));
        return
        [
            .. Model.FinalFormulas.Where(each => each.IsFund == phase.IsShared && Model.Dependence.ByStatistic(each.Formula))
                .Select(each => (Action<StageWriter>)(writer => writer.WriteSamples(each.Formula))),
            .. states.Select(series => (Action<StageWriter>)(writer => writer.WatchFinalValue(series))),
        ];
    }

    private void Write(Phase phase, List<Stage> stages, Symbol present, List<Action<StageWriter>> parts)
    {
        StageWriter? writer = null;
        int most = context.Tuning >= AdjointTuning.Stages && stages == Own.BackSteps ? LongStageCost : StageCost;
        foreach (Action<StageWriter> write in parts)
        {
            if (writer is null || writer.Stage.Cost >= most || writer.Stage.RegisterCount >= 4 * most)
            {
                writer = new StageWriter(context, new Stage(phase.IsShared), phase.Constants, present);
                stages.Add(writer.Stage);
                order.Add(writer.Stage);
            }

            write(writer);
        }
    }
}
