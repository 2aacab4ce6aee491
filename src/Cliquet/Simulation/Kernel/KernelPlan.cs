using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Kernel;

/// <summary>Stages that run together, with what their tape begins with.</summary>
/// <param name="Steps">Run at each step, in order.</param>
/// <param name="Samples">Run once, after the last step.</param>
/// <param name="Constants">The formulas at the start of the tape.</param>
/// <param name="Scalars">The series that are the same on all paths, which the interpreter computes.</param>
internal sealed record Phase(List<Stage> Steps, List<Stage> Samples, List<Node> Constants, List<Series> Scalars);

/// <summary>
/// A model as vector instructions. The shared phase computes, once for a block of paths, what is the same for all policies;
/// the own phase then runs for each policy while that is in cache.
/// </summary>
internal sealed class KernelPlan
{
    // Longer stages overlap worse with the next vector, and shorter ones spend their time on loads and stores.
    private const int StageCost = 40;

    private readonly KernelContext context;

    /// <param name="model">The result of <see cref="Optimise"/>.</param>
    /// <param name="isCareful">See <see cref="KernelContext"/>.</param>
    public KernelPlan(Model model, bool isCareful)
    {
        context = new KernelContext(model, isCareful);
        Shared = WriteSteps(byPolicy: false);
        Own = WriteSteps(byPolicy: true);
        Write(Shared, Shared.Samples, model.Last, FinalWatches(Shared));
        Write(Own, Own.Samples, model.Last, [.. Samples(), .. FinalWatches(Own)]);
        Layout = new MemoryLayout(model, [.. Shared.Steps, .. Shared.Samples], [.. Own.Steps, .. Own.Samples]);
    }

    public Model Model => context.Model;

    public bool IsCareful => context.IsCareful;

    public Phase Shared { get; }

    public Phase Own { get; }

    public MemoryLayout Layout { get; }

    public static Model Optimise(Model model) => model.Rewritten(new RunningTotals(model)).Rewritten(new CommonFormulas());

    private Phase WriteSteps(bool byPolicy)
    {
        Dependence dependence = Model.Dependence;
        List<Series> members = Model.Series.FindAll(series => series.Rule is not null && dependence.ByPolicy(series) == byPolicy);
        var phase = new Phase([], [], [], members.FindAll(series => !dependence.ByPath(series)));
        Write(phase, phase.Steps, Counter.Step, members.Where(dependence.ByPath).Select(series => (Action<StageWriter>)(writer => writer.WriteSeries(series))));
        return phase;
    }

    private IEnumerable<Action<StageWriter>> Samples() =>
        Model.FinalFormulas.Where(each => Model.Dependence.ByStatistic(each.Formula)).Select(each => (Action<StageWriter>)(writer => writer.WriteSamples(each.Formula)));

    // A state that overflows stays infinite, so one look at the end finds it.
    private static IEnumerable<Action<StageWriter>> FinalWatches(Phase phase) =>
        phase.Steps.SelectMany(stage => stage.AllInstructions()).OfType<LoadLagged>().Where(load => load.Lag > 0).Select(load => load.Series)
            .Intersect(phase.Steps.SelectMany(stage => stage.Computed))
            .Select(series => (Action<StageWriter>)(writer => writer.WatchFinalValue(series)));

    private void Write(Phase phase, List<Stage> stages, Symbol present, IEnumerable<Action<StageWriter>> parts)
    {
        StageWriter? writer = null;
        foreach (Action<StageWriter> write in parts)
        {
            if (writer is null || writer.Stage.Cost >= StageCost || writer.Stage.RegisterCount >= 4 * StageCost)
            {
                writer = new StageWriter(context, phase.Constants, present);
                stages.Add(writer.Stage);
            }

            write(writer);
        }
    }
}
