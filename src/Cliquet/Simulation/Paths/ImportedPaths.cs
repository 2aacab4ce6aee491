using System.Collections.Immutable;
using Cliquet.Language.Graph;
using Cliquet.Markets;
using Cliquet.Markets.Dynamics;
using Cliquet.Simulation.Kernel;

namespace Cliquet.Simulation.Paths;

/// <summary>Every scenario of an imported set, at the times of the product's grid.</summary>
internal sealed class ImportedPaths(ScenarioSet scenarios, double stepsPerYear) : PathSource
{
    private const double TimeTolerance = 1e-6;

    public override long Paths => scenarios.Count;

    public override Action<PathRange, IInputRows> Prepare(IReadOnlyList<Series> inputs, int last)
    {
        int[] times = new int[last + 1];
        for (int t = last; t >= 1; t--)
        {
            times[t] = TimeOf(t / stepsPerYear);
        }

        return (block, rows) =>
        {
            foreach (Series input in inputs)
            {
                ImmutableArray<double> values = ((ScenarioColumn)input.Input!).Values;
                for (int t = 1; t <= last; t++)
                {
                    Span<double> row = rows.Row(input, t);
                    for (int lane = 0; lane < block.Count; lane++)
                    {
                        row[lane] = values[(times[t] * scenarios.Count) + (int)block.Path(lane)];
                    }
                }
            }
        };
    }

    private int TimeOf(double years)
    {
        int found = scenarios.Times.BinarySearch(years - TimeTolerance);
        int next = found >= 0 ? found : ~found;
        if (next == scenarios.Times.Length)
        {
            throw new InputException(
                $"the scenarios end at {Wording.Number(scenarios.Times[^1])} years, but the product runs for {Wording.Number(years)}.", new Place(scenarios.Name));
        }

        return scenarios.Times[next] <= years + TimeTolerance ? next : throw new InputException(
            $"the product has a step at {Wording.Number(years)} years (`steps_per_year` is {Wording.Number(stepsPerYear)}), but the scenarios go from "
            + $"{Wording.Number(scenarios.Times[next - 1])} to {Wording.Number(scenarios.Times[next])}. Times must match within 1e-6 years.",
            new Place(scenarios.Name));
    }
}
