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
        Constants = new double[(tapes.Length * ConstantCount) + 1];
        long length = 1;
        for (int policy = 0; policy < tapes.Length; policy++)
        {
            Array.Copy(tapes[policy].Values, 0, Constants, policy * ConstantCount, ConstantCount);
            length += tapes[policy].SamplesStart - tapes[policy].Cuts[0];
        }

        Steps = new double[length];
        int[] taken = new int[tapes.Length];
        int end = 0;
        void Splice(int t, List<Turn> turns)
        {
            foreach (Turn _ in turns.FindAll(turn => turn.IsShared == phase.IsShared))
            {
                for (int policy = 0; policy < tapes.Length; policy++)
                {
                    if (t <= Lasts[policy])
                    {
                        (int from, int to) = (tapes[policy].Cuts[taken[policy]], tapes[policy].Cuts[++taken[policy]]);
                        Array.Copy(tapes[policy].Values, from, Steps, end, to - from);
                        end += to - from;
                    }
                }
            }
        }

        int horizon = Lasts.Max();
        for (int t = 1; t <= 2 * horizon; t++)
        {
            Splice(t <= horizon ? t : (2 * horizon) + 1 - t, t <= horizon ? plan.Turns : plan.BackTurns);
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
