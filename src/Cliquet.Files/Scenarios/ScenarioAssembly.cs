using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Cliquet.Markets;

namespace Cliquet.Files.Scenarios;

/// <summary>The last step of both layouts, which checks where the variables start and rebases the indices to 1.</summary>
internal static class ScenarioAssembly
{
    private const double LeastYearlyFactor = 0.2;
    private const double GreatestYearlyFactor = 5;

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
        RequireFactors(discount.AsSpan(count, count), times[1]);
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

    // Rates such as 0.03 and percentages such as 97 are above 0 too, but no market discounts like that over its first step.
    private static void RequireFactors(ReadOnlySpan<double> firstStep, double years)
    {
        double sum = 0;
        foreach (double factor in firstStep)
        {
            sum += factor;
        }

        double mean = sum / firstStep.Length;
        if (Math.Pow(mean, 1 / Math.Max(years, 1)) is < LeastYearlyFactor or > GreatestYearlyFactor)
        {
            throw new InputException(
                $"`discount` averages {mean:G3} after one step, which is no plausible discount factor. Give factors such as 0.97, not rates or percentages.");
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
