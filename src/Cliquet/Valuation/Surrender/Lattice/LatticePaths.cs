using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Cliquet.Language.Graph;
using Cliquet.Markets.Dynamics;
using Cliquet.Simulation;
using Cliquet.Simulation.Paths;

namespace Cliquet.Valuation.Surrender.Lattice;

/// <summary>Runs the transitions forwards on random paths: before the induction to place the grids, and after it to see when holders leave.</summary>
internal sealed class LatticePaths(Transition[] transitions, CancellationToken cancellation)
{
    private const int Replicates = PathPlan.Replicates;
    private const int Lanes = StepEvaluator.Lanes;
    private const int PilotPoints = 64;

    // A holder who gains no more than the lattice's own noise stays.
    private const double LeastRelativeGain = 1e-6;

    // Each replicate of the pilot has its shocks stretched by one of these, so that few paths reach five standard deviations.
    private static readonly double[] Stretches = [0.6, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1.3, 1.3, 1.6, 1.6, 2, 2];

    /// <summary>The coordinates at steps 0 to last − 1. The pilot is always the same, so the lattice does not depend on the job's seed.</summary>
    public Chart[] Charts()
    {
        int[]?[] degrees = Homogeneity.Of(transitions);
        var charts = new Chart[transitions.Length];
        charts[0] = Chart.Point;
        var shocks = new Shocks(new SimulationSettings(), PilotPoints, transitions.Length, Stretches);
        Walk(shocks, (_, _, _) => { }, (step, state) =>
            charts[step] = !Array.TrueForAll(state, variable => double.IsFinite(variable.Sum()))
                ? throw new LatticeRefusalException($"its state is not finite on all extreme paths at step {step}")
                : transitions[step].Before.Length == 0 ? Chart.Point : Chart.Of(state, transitions[step].Before.Length, degrees[step]));
        return charts;
    }

    /// <summary>The shares who surrender at steps 1 to last − 1, given the value of staying at each step from 0.</summary>
    public Sampled[] Leaving(Continuation[] continuations, SimulationSettings settings)
    {
        int points = transitions.Length switch { <= 120 => 1024, <= 500 => 256, _ => 128 };
        int[][] counts = [.. transitions.Select(_ => new int[Replicates])];
        bool[] hasLeft = new bool[Replicates * points];
        var staying = new Vector128<double>[Lanes];
        Walk(new Shocks(settings, points, transitions.Length, null), Decide, (_, _) => { });
        return [.. counts.Skip(1).Select(byReplicate => Share(byReplicate, points))];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Decide(int step, int first, StepEvaluator evaluator)
        {
            continuations[step].After(evaluator, staying);
            ReadOnlySpan<double> surrenderValue = evaluator.SurrenderValue;
            for (int lane = 0; lane < Lanes; lane++)
            {
                if (!hasLeft[first + lane] && surrenderValue[lane] - staying[lane][0] > LeastRelativeGain * Math.Abs(surrenderValue[lane]))
                {
                    hasLeft[first + lane] = true;
                    counts[step][(first + lane) / points]++;
                }
            }
        }
    }

    private static Sampled Share(int[] byReplicate, int points)
    {
        double share = (double)byReplicate.Sum() / Replicates / points;
        return new Sampled(share, Array.ConvertAll(byReplicate, count => (((double)count / points) - share) / Math.Sqrt(Replicates * (Replicates - 1))));
    }

    // Steps 1 to last − 1. The first action gets the step, the first path of a block and the block; the second the step and the state on all paths.
    private void Walk(Shocks shocks, Action<int, int, StepEvaluator> afterBlock, Action<int, double[][]> afterStep)
    {
        var evaluator = new StepEvaluator();
        double[][] state = [new double[shocks.Paths], new double[shocks.Paths]];
        for (int step = 1; step < transitions.Length; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            evaluator.Load(transitions[step - 1]);
            for (int first = 0; first < shocks.Paths; first += Lanes)
            {
                shocks.At(step).AsSpan(first, Lanes).CopyTo(evaluator.Shock);
                state[0].AsSpan(first, Lanes).CopyTo(evaluator.Before(0));
                state[1].AsSpan(first, Lanes).CopyTo(evaluator.Before(1));
                evaluator.Run(Lanes);
                evaluator.After(0).CopyTo(state[0].AsSpan(first));
                evaluator.After(1).CopyTo(state[1].AsSpan(first));
                afterBlock(step, first, evaluator);
            }

            afterStep(step, state);
        }
    }

    /// <summary>One factor's shocks by step, with the paths of a replicate side by side.</summary>
    private sealed class Shocks : IInputRows
    {
        private const int Block = 64;

        private readonly double[][] byStep;
        private int first;

        public Shocks(SimulationSettings settings, int points, int last, double[]? stretches)
        {
            Paths = Replicates * points;
            byStep = [.. Enumerable.Range(0, last).Select(_ => new double[Paths])];
            var input = new Series("shock") { Input = new Shock(new RiskFactor(0, 1), 0) };
            Action<PathRange, IInputRows> draw = new RandomPaths(settings, Paths, FactorCount: 1).Prepare([input], last);
            for (first = 0; first < Paths; first += Block)
            {
                draw(new PathRange(first / points, first % points, Block), this);
                for (int step = 1; step <= last && stretches is not null; step++)
                {
                    foreach (ref double shock in Row(input, step))
                    {
                        shock *= stretches[first / points];
                    }
                }
            }
        }

        public int Paths { get; }

        int IInputRows.Lanes => Block;

        public double[] At(int step) => byStep[step - 1];

        public Span<double> Row(Series input, int step) => At(step).AsSpan(first, Block);
    }
}
