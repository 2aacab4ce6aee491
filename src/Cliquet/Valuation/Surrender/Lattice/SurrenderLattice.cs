using System.Runtime.Intrinsics;
using Cliquet.Simulation;

namespace Cliquet.Valuation.Surrender.Lattice;

/// <summary>
/// Backward induction on a grid of states (Bauer, Kiesel, Kling and Ruß, 2006, section 4). The contract is valued with and
/// without the right on the same grids, so most of their error drops out of the option.
/// </summary>
internal sealed class SurrenderLattice
{
    public const string ErrorName = "discretisation_error";

    // The nodes of all steps together, which sets the time that a lattice takes.
    private const double NodesOnLines = 8_000;
    private const double NodesOnPlanes = 25_000;
    private const int NodesInTask = 128;

    private static readonly double[] CoarserLattices = [0.7, 0.5];

    private readonly SurrenderProblem problem;
    private readonly Transition[] transitions;
    private readonly LatticePaths paths;
    private readonly Chart[] charts;
    private readonly double paidAtStart;

    /// <exception cref="LatticeRefusalException">It cannot take the contract.</exception>
    public SurrenderLattice(SurrenderProblem problem)
    {
        (this.problem, transitions) = (problem, Transitions.Of(problem));
        paths = new LatticePaths(transitions, problem.Pricer.Workers.Cancellation);
        charts = paths.Charts();
        paidAtStart = problem.PaidAtStart();
    }

    /// <summary>The number of steps whose grid has two dimensions.</summary>
    public int Planes => charts.Count(chart => chart.Dimensions == 2);

    /// <summary>
    /// The values alone, which is all that a search needs. The fineness multiplies the nodes on each axis; the shock's cells grow
    /// half as fast.
    /// </summary>
    public SurrenderOutcome Solve(double fineness = 1) => Outcome(Induct(fineness));

    /// <summary>The values with their error, and when holders surrender.</summary>
    /// <param name="simulated">The product's <c>value</c>, which the lattice must reproduce.</param>
    public SurrenderOutcome SolveAndCheck(Sampled simulated)
    {
        Continuation[] continuations = Induct(1);
        SurrenderOutcome outcome = Outcome(continuations);
        (double total, double option) = (outcome.Total!.Value, outcome.Option.Value);

        // Coarser lattices share the grids' reach, so a fault in that shows only against the simulation.
        double error = Math.Abs(total - option - simulated.Value) - (5 * simulated.StandardError);
        foreach (SurrenderOutcome coarser in CoarserLattices.Select(fineness => Solve(fineness)))
        {
            error = Math.Max(error, Math.Max(Math.Abs(coarser.Total!.Value - total), Math.Abs(coarser.Option.Value - option)));
        }

        return outcome with
        {
            Leaving = paths.Leaving(continuations, problem.Contract.Job.Simulation),
            Extra = [SampledResult.Named(ErrorName, "Discretisation error of the lattice", error)],
        };
    }

    private SurrenderOutcome Outcome(Continuation[] continuations)
    {
        Vector128<double> today = continuations[0][0];
        double option = Math.Max(today[0] - today[1], 0);
        return new SurrenderOutcome(option, [], Describe(continuations)) { Total = paidAtStart + today[1] + option };
    }

    private string Describe(Continuation[] continuations)
    {
        int widest = Enumerable.Range(0, transitions.Length).MaxBy(step => (transitions[step].Before.Length, charts[step].Dimensions, step));
        string[] names = [.. transitions[widest].StateNames(widest + 1)];
        int nodes = continuations.Max(continuation => continuation.NodeCount);
        string state = names.Length == 0 ? "no state variable" : $"the state {Wording.Joined(names)}";
        string scaling = !charts[widest].Scales ? ""
            : charts[widest].IsRatio ? ", of which only the ratio matters" : $", and its value is proportional to {names[charts[widest].Base]}";
        return $"Surrender is valued on a lattice of {Wording.Count(nodes)} {(nodes == 1 ? "node" : "nodes")} a step: "
            + $"the contract has at most one risk factor and {state}{scaling}.";
    }

    private Continuation[] Induct(double fineness)
    {
        double onLine = Math.Clamp(NodesOnLines / transitions.Length, 120, 200);
        double onPlane = Math.Clamp(Math.Sqrt(NodesOnPlanes / Math.Max(Planes, 1)), 32, 56);
        int cells = Math.Min((int)((1 + fineness) * 8), Expectation.MostCells);
        var alone = new Expectation(cells);
        var continuations = new Continuation[transitions.Length];
        Continuation? after = null;
        for (int step = transitions.Length - 1; step >= 0; step--)
        {
            continuations[step] = new Continuation(charts[step], (int)(fineness * (charts[step].Dimensions == 2 ? onPlane : onLine)));
            Fill(continuations[step], transitions[step], after, alone, cells);
            after = continuations[step].Complete()
                ? continuations[step]
                : throw new LatticeRefusalException($"its formulas at step {step + 1} have no finite value at some states of the grid");
        }

        return continuations;
    }

    // No node depends on another of its step, so the threads change no bit.
    private void Fill(Continuation continuation, Transition transition, Continuation? after, Expectation alone, int cells)
    {
        int tasks = (continuation.NodeCount + NodesInTask - 1) / NodesInTask;
        Workers workers = tasks > 4 ? problem.Pricer.Workers : problem.Pricer.Workers with { Threads = 1 };
        workers.ForEach(tasks, () =>
        {
            Expectation expectation = workers.Threads == 1 ? alone : new Expectation(cells);
            expectation.Load(transition, after);
            return task =>
            {
                for (int node = task * NodesInTask; node < Math.Min((task + 1) * NodesInTask, continuation.NodeCount); node++)
                {
                    (double first, double second) = continuation.StateAt(node);
                    continuation[node] = expectation.At(first, second);
                }
            };
        });
    }
}
