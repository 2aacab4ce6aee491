using Cliquet.Language.Graph;
using Cliquet.Markets.Dynamics;
using Cliquet.Numerics;

namespace Cliquet.Simulation.Paths;

/// <summary>Normal shocks from scrambled Sobol points or from Philox.</summary>
/// <param name="Settings">The generator and its seed.</param>
/// <param name="Wanted">Rounded up, so that all replicates are equal.</param>
/// <param name="FactorCount">The market's number of factors, which fixes the dimension that each gets.</param>
/// <param name="Stream">Other streams are independent of the valuation's own, 0. Regressions are fitted on them.</param>
internal sealed record RandomPaths(SimulationSettings Settings, long Wanted, int FactorCount, uint Stream = 0) : PathSource
{
    // Keeps the counters that choose Sobol's scrambles apart from those that give shocks.
    private const uint ScrambleStreams = 1u << 31;

    public override long Paths => PathPlan.InWholeReplicates(Wanted);

    public override bool AreIndependent => Settings.Generator == Generator.Philox;

    public override Action<PathRange, IInputRows> Prepare(IReadOnlyList<Series> inputs, int last)
    {
        List<Motion> motions = [];
        foreach (Series input in inputs)
        {
            var shock = (Shock)input.Input!;
            if (motions.Find(motion => motion.Number == shock.Factor.Number) is not { } motion)
            {
                motions.Add(motion = new Motion(shock.Factor.Number, new Series[shock.Factor.Substeps], new BrownianBridge(last * shock.Factor.Substeps)));
            }

            motion.Substeps[shock.Substep] = input;
        }

        SobolDimension[] dimensions = AreIndependent || motions.Count == 0
            ? []
            : SobolDimension.First(motions.Max(motion => motion.Bridge.Steps) * FactorCount);
        return (block, rows) => motions.ForEach(motion => Draw(motion, dimensions, block, rows));
    }

    private void Draw(Motion motion, SobolDimension[] dimensions, PathRange block, IInputRows rows)
    {
        int lanes = rows.Lanes;
        Span<uint> words = stackalloc uint[4 * lanes];
        Span<double> normals = stackalloc double[lanes];
        int drawnGroup = -1;
        for (int k = 0; k < motion.Bridge.Steps; k++)
        {
            // Past Sobol's last dimension the finest details of a path come from Philox, which keeps the estimate unbiased.
            int dimension = (k * FactorCount) + motion.Number;
            Span<uint> bits = words.Slice(k % 4 * lanes, lanes);
            if (dimension < dimensions.Length)
            {
                (uint low, uint high, _, _) = Philox.Words((ulong)Settings.Seed, (uint)dimension, (uint)block.Replicate, 0, ScrambleStreams | Stream);
                dimensions[dimension].Scrambled((uint)block.FirstPoint, ((ulong)high << 32) | low, bits);
            }
            else if (k / 4 != drawnGroup)
            {
                drawnGroup = k / 4;
                Philox.Rows((ulong)Settings.Seed, (uint)block.Path(0), PathPlan.Replicates, (uint)drawnGroup, (uint)motion.Number, Stream, words);
            }

            if (AreIndependent)
            {
                InverseNormal.Convert(bits, motion.Row(k, rows));
                continue;
            }

            InverseNormal.Convert(bits, normals);
            ref readonly BrownianBridge.Split split = ref motion.Bridge[k];
            split.Apply(normals, motion.Row(split.Left, rows), motion.Row(split.Right, rows));
        }
    }

    private sealed record Motion(int Number, Series[] Substeps, BrownianBridge Bridge)
    {
        public Span<double> Row(int increment, IInputRows rows) => rows.Row(Substeps[increment % Substeps.Length], 1 + (increment / Substeps.Length));
    }
}
