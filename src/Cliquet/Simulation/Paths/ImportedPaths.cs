using System.Collections.Immutable;
using Cliquet.Language.Graph;
using Cliquet.Markets;
using Cliquet.Markets.Dynamics;

namespace Cliquet.Simulation.Paths;

/// <summary>So many scenarios of an imported set from a first one on, at the times of the product's grid.</summary>
internal sealed record ImportedPaths(ScenarioSet Scenarios, double StepsPerYear, int First, int Count) : PathSource
{
    private const double TimeTolerance = 1e-6;

    public override long Paths => Count;

    public override Action<PathRange, IInputRows> Prepare(IReadOnlyList<Series> inputs, int last)
    {
        int[] times = new int[last + 1];
        for (int t = last; t >= 1; t--)
        {
            times[t] = TimeOf(t / StepsPerYear);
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
                        row[lane] = values[(times[t] * Scenarios.Count) + First + (int)block.Path(lane)];
                    }
                }
            }
        };
    }

    private int TimeOf(double years)
    {
        int found = Scenarios.Times.BinarySearch(years - TimeTolerance);
        int next = found >= 0 ? found : ~found;
        if (next == Scenarios.Times.Length)
        {
            throw new InputException(
                $"the scenarios end at {Wording.Number(Scenarios.Times[^1])} years, but the product runs for {Wording.Number(years)}.",
                    new Place(Scenarios.Name));
        }

        return Scenarios.Times[next] <= years + TimeTolerance ? next : throw new InputException(
            $"the product has a step at {Wording.Number(years)} years (`steps_per_year` is {Wording.Number(StepsPerYear)}), but the scenarios go from "
            + $"{Wording.Number(Scenarios.Times[next - 1])} to {Wording.Number(Scenarios.Times[next])}. Times must match within 1e-6 years.",
            new Place(Scenarios.Name));
    }
}
