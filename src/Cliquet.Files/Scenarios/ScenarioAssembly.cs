using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Cliquet.Markets;

namespace Cliquet.Files.Scenarios;

/// <summary>The last step of both layouts, which rebases the indices to 1.</summary>
internal static class ScenarioAssembly
{
    /// <param name="name">What messages call the set.</param>
    /// <param name="count">The number of scenarios.</param>
    /// <param name="times">From 0.</param>
    /// <param name="variables">In the layout of <see cref="ScenarioSet"/>, with NaN at time 0 where the file leaves it out. Taken over.</param>
    /// <param name="initialLevels">What the job says that indices start at.</param>
    public static ScenarioSet Finish(
        string name,
        int count,
        double[] times,
        IReadOnlyList<(ScenarioVariable Variable, double[] Values)> variables,
        IReadOnlyDictionary<string, double> initialLevels)
    {
        string[] indices = [.. variables.Where(read => read.Variable.IsIndex).Select(read => read.Variable.Name)];
        if (initialLevels.Keys.Except(indices).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                $"`initial_levels` names {Wording.Quote(unknown)}, which is no index of these scenarios.{Wording.DidYouMean(unknown, indices)}");
        }

        double[] discount = variables.Single(read => read.Variable.IsDiscount).Values;
        Array.Fill(discount, 1, 0, count);
        foreach ((ScenarioVariable variable, double[] levels) in variables.Where(read => read.Variable.IsIndex))
        {
            Rebase(variable.Name, levels, discount, count, initialLevels.TryGetValue(variable.Name, out double level) ? level : null);
        }

        static ImmutableArray<double> Frozen((ScenarioVariable, double[] Values) read) => ImmutableCollectionsMarshal.AsImmutableArray(read.Values);
        return new ScenarioSet(
            name,
            count,
            [.. times],
            ImmutableCollectionsMarshal.AsImmutableArray(discount),
            variables.Where(read => read.Variable.IsIndex).ToImmutableSortedDictionary(read => read.Variable.Name, Frozen, StringComparer.Ordinal),
            variables.Where(read => read.Variable.Maturity is not null).ToImmutableSortedDictionary(read => read.Variable.Maturity!.Value, Frozen));
    }

    public static void RequireRoom(long values)
    {
        if (values > ScenarioSet.MostValues)
        {
            throw new InputException(
                $"the scenarios hold more than {Wording.Count(ScenarioSet.MostValues)} numbers, which is the limit. "
                + "Use fewer scenarios, dates or variables.");
        }
    }

    private static void Rebase(string name, double[] levels, double[] discount, int count, double? initial)
    {
        if (double.IsNaN(levels[0]))
        {
            // Discounted, an index keeps its value on average, so the first step shows roughly where it started.
            double first = Enumerable.Range(count, count).Average(i => levels[i] * discount[i]);
            if (first / (initial ?? 1) is < 0.5 or > 2)
            {
                throw new InputException(
                    $"{Wording.Quote(name)} has no time 0 and is taken to start at {Wording.Number(initial ?? 1)}, "
                    + $"but is near {first:G3} after one step. "
                    + $"Give its level at time 0, such as `initial_levels: {{ {Wording.Printable(name)}: 100 }}`.");
            }

            Array.Fill(levels, initial ?? 1, 0, count);
        }
        else if (initial is { } stated && Math.Abs((levels[0] / stated) - 1) > 1e-6)
        {
            throw new InputException(
                $"{Wording.Quote(name)} starts at {Wording.Number(levels[0])} here, not at the {Wording.Number(stated)} of `initial_levels`. "
                + "Remove that key.");
        }

        // Time 0 comes last, since all others are divided by it.
        for (int start = levels.Length - count; start >= 0; start -= count)
        {
            for (int s = 0; s < count; s++)
            {
                levels[start + s] /= levels[s];
            }
        }
    }
}
