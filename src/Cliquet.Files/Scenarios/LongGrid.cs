using System.Runtime.InteropServices;
using Cliquet.Markets;

namespace Cliquet.Files.Scenarios;

/// <summary>Gives each row of the long layout its place in a grid of times and scenarios, which the rows must fill exactly.</summary>
internal sealed class LongGrid
{
    // Times rounded to a few decimals are still an even grid. Whether they fit a product is checked where it is valued.
    private const double Slack = 0.02;

    private readonly LongRows rows;

    // The step of each of the rows' different times.
    private readonly int[] steps;

    /// <param name="rows">The file's.</param>
    /// <param name="stepsPerYear">How many units of their times make a year.</param>
    public LongGrid(LongRows rows, double stepsPerYear)
    {
        this.rows = rows;
        steps = new int[rows.Times.Count];
        List<double> written = NumberSteps(latest: 1000 * stepsPerYear);
        RequireEqualSteps(written);
        Times = [.. written.Select(time => time / stepsPerYear)];
        Cells = FindCells(rows.InOrder());
    }

    /// <summary>In years, from 0.</summary>
    public double[] Times { get; }

    /// <summary>Each row's position in the arrays of a <see cref="ScenarioSet"/>.</summary>
    public int[] Cells { get; }

    // Gives the time of each step, from 0.
    private List<double> NumberSteps(double latest)
    {
        List<double> grid = [0];
        foreach (int position in Enumerable.Range(0, steps.Length).OrderBy(position => rows.Times[position]))
        {
            double time = rows.Times[position];
            if (!(time >= -ScenarioSet.TimeTolerance && time <= latest))
            {
                throw new InputException($"a time counts years from the valuation date, from 0 to 1,000, but this is {Wording.Number(time)}.", PlaceOf(time));
            }

            if (time - grid[^1] > ScenarioSet.TimeTolerance)
            {
                grid.Add(time);
            }

            steps[position] = grid.Count - 1;
        }

        return grid.Count > 1
            ? grid
            : throw new InputException(rows.Count == 0 ? "there are no rows under the headings." : "the scenarios have no time after 0.");
    }

    private void RequireEqualSteps(List<double> grid)
    {
        double[] gaps = [.. grid.Zip(grid.Skip(1), (from, to) => to - from)];
        double usual = gaps.Order().ElementAt((gaps.Length - 1) / 2);
        if (Array.FindIndex(gaps, gap => Math.Abs(gap - usual) > Slack * usual) is >= 0 and var odd)
        {
            throw new InputException(
                $"time {Wording.Number(grid[odd + 1])} follows {Wording.Number(grid[odd])}, but the usual step is {usual:G6}. "
                + "Scenarios need equal steps from time 0, with none left out.",
                PlaceOf(grid[odd + 1]));
        }
    }

    // Every position from the first step on must be taken exactly once.
    private int[] FindCells(int[] order)
    {
        int count = order.Length;
        int firstStep = steps.Min();
        int dates = Times.Length - firstStep;
        if ((long)count * dates > (4L * rows.Count) + 1000)
        {
            throw new InputException(
                $"{Wording.Count(count)} scenarios at {Wording.Count(dates)} times need a row each, "
                + $"but there are {Wording.Count(rows.Count)} rows. Check the columns of scenario and time.");
        }

        int[] rank = new int[count];
        for (int i = 0; i < count; i++)
        {
            rank[order[i]] = i;
        }

        ReadOnlySpan<int> scenarioOfRow = CollectionsMarshal.AsSpan(rows.ScenarioOfRow);
        ReadOnlySpan<int> timeOfRow = CollectionsMarshal.AsSpan(rows.TimeOfRow);
        bool[] taken = new bool[count * Times.Length];
        int[] cells = new int[rows.Count];
        for (int row = 0; row < cells.Length; row++)
        {
            int cell = cells[row] = (steps[timeOfRow[row]] * count) + rank[scenarioOfRow[row]];
            if (taken[cell])
            {
                throw SecondRow(row, first: Array.IndexOf(cells, cell));
            }

            taken[cell] = true;
        }

        return Array.IndexOf(taken, false, firstStep * count) is >= 0 and var gap
            ? throw NoRow(order[gap % count], step: gap / count, missing: (count * dates) - cells.Length)
            : cells;
    }

    private InputException SecondRow(int row, int first) => new(
        $"scenario {Wording.Quote(rows.Names[rows.ScenarioOfRow[row]])} has a second row for time {Wording.Number(rows.Times[rows.TimeOfRow[row]])}. "
        + $"The first is at {rows.PlaceOf(first, rows.Columns.Time)}.",
        rows.PlaceOf(row, rows.Columns.Time));

    private InputException NoRow(int scenario, int step, int missing) => new(
        $"scenario {Wording.Quote(rows.Names[scenario])} has no row for time {Wording.Number(rows.Times[Array.IndexOf(steps, step)])}, "
        + "which other scenarios have."
        + (missing > 1 ? $" In all, {Wording.Count(missing)} rows are missing." : ""));

    private Place PlaceOf(double time) => rows.PlaceOf(rows.TimeOfRow.IndexOf(rows.Times.IndexOf(time)), rows.Columns.Time);
}
