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

    /// <summary>In a fund: where the part for the steps begins, and where each turn of each step ends.</summary>
    public int[] Cuts { get; init; } = [];

    /// <summary>On the shared tape: <see cref="KernelPlan.Common"/> for each step from 0.</summary>
    public double[] Common { get; init; } = [];
}
