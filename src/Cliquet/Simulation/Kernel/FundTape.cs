namespace Cliquet.Simulation.Kernel;

/// <summary>
/// The tapes of policies that take turns, spliced in the order in which they are read. Apart, each of thousands would be on
/// another page of memory, and to find it would take longer than the policy's step.
/// </summary>
internal sealed class FundTape
{
    /// <param name="tapes">Each with its <see cref="Tape.Cuts"/>.</param>
    /// <param name="plan">What they were written for.</param>
    /// <param name="phase">The fund's or the policies'.</param>
    public FundTape(Tape[] tapes, KernelPlan plan, Phase phase)
    {
        (Lasts, ConstantCount) = (Array.ConvertAll(tapes, tape => tape.Last), phase.Constants.Count);
        int TurnsIn(List<Turn> turns) => turns.FindAll(turn => turn.IsShared == phase.IsShared).Count;
        (int forward, int backward, int horizon) = (TurnsIn(plan.Turns), TurnsIn(plan.BackTurns), Lasts.Max());

        // A round is one turn at one step. A short policy leaves out the last rounds forwards, and the first ones back.
        int Round(Tape tape, int cut) => cut < tape.Last * forward ? cut : cut + ((horizon - tape.Last) * (forward + backward));
        int[] ends = new int[(horizon * (forward + backward)) + 1];
        foreach (Tape tape in tapes)
        {
            for (int cut = 0; cut < tape.Cuts.Length - 1; cut++)
            {
                ends[Round(tape, cut) + 1] += tape.Cuts[cut + 1] - tape.Cuts[cut];
            }
        }

        for (int round = 1; round < ends.Length; round++)
        {
            ends[round] = checked(ends[round] + ends[round - 1]);
        }

        (Constants, Steps) = (new double[(tapes.Length * ConstantCount) + 1], new double[ends[^1] + 1]);
        for (int policy = 0; policy < tapes.Length; policy++)
        {
            Tape tape = tapes[policy];
            Array.Copy(tape.Values, 0, Constants, policy * ConstantCount, ConstantCount);
            for (int cut = 0; cut < tape.Cuts.Length - 1; cut++)
            {
                for (int i = tape.Cuts[cut]; i < tape.Cuts[cut + 1]; i++)
                {
                    Steps[ends[Round(tape, cut)]++] = tape.Values[i];
                }
            }
        }
    }

    /// <summary>Each policy's final step.</summary>
    public int[] Lasts { get; }

    public int ConstantCount { get; }

    /// <summary>By policy, then constant.</summary>
    public double[] Constants { get; }

    /// <summary>By step, then turn, then policy in force: first forwards, and then from the last step back.</summary>
    public double[] Steps { get; }
}
