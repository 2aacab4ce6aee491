using System.Runtime.InteropServices;
using Cliquet.Files.Jobs;
using Cliquet.Files.Tables;
using Cliquet.Markets;

namespace Cliquet.Files.Scenarios;

/// <summary>Reads scenarios with one row for each scenario and time, in any order.</summary>
internal static class LongLayout
{
    // Times rounded to a few decimals are still an even grid. Whether they fit a product is checked where it is valued.
    private const double GridSlack = 0.02;

    public static ScenarioSet Read(Section section, IReadOnlyCollection<string> indices)
    {
        InputFile file = section["file"]!.File(ScenariosSection.LargestFile);
        bool isParquet = file.Bytes.AsSpan().StartsWith("PAR1"u8);
        string? sheet = isParquet ? null : section["sheet"]?.Text();
        var choices = new ColumnChoices(
            [.. (section["columns"]?.Section().Fields ?? []).Select(column => (column.Key, column.Text()))],
            [.. indices],
            ScenariosSection.ReadCompounding(section),
            TableFiles.ReadUnit(section));
        double? stepsPerYear = ScenariosSection.ReadStepsPerYear(section);
        IReadOnlyDictionary<string, double> initialLevels = ScenariosSection.ReadInitialLevels(section);

        string options = string.Join('\n', [sheet, .. choices.Mapped, .. indices, choices.Compounding, choices.Unit, stepsPerYear, .. initialLevels]);
        (ScenarioSet set, List<string> notes) = file.Parsed(options, _ => InputException.At(new Place(file.Name), () =>
        {
            LongRows rows = isParquet ? ParquetScenarios.Read(file, choices) : LongRows.ReadTable(file, sheet, choices);
            return (Arrange(file.Name, rows, stepsPerYear, initialLevels), Notes(file.Name, rows));
        }));
        notes.ForEach(section.Reading.Note);
        return set;
    }

    private static ScenarioSet Arrange(string name, LongRows rows, double? stepsPerYear, IReadOnlyDictionary<string, double> initialLevels)
    {
        (double[] times, Dictionary<double, int> steps) = FindGrid(rows, stepsPerYear ?? 1);
        int[] order = rows.InOrder();
        int count = order.Length;
        int firstStep = steps.Values.Min();
        int[] cells = FindCells(rows, order, steps, firstStep, times.Length);

        List<(ScenarioVariable, double[])> variables = [];
        for (int i = 0; i < rows.Values.Length; i++)
        {
            (int column, ScenarioVariable variable) = rows.Columns.Variables[i];
            ReadOnlySpan<double> written = CollectionsMarshal.AsSpan(rows.Values[i]);
            double[] values = new double[times.Length * count];
            Array.Fill(values, double.NaN, 0, count);
            if (variable.Maturity is not null)
            {
                variable.RequirePlausibleMean(written);
            }

            int row = 0;
            try
            {
                for (; row < written.Length; row++)
                {
                    values[cells[row]] = Checked(variable, written[row], isStart: cells[row] < count);
                }
            }
            catch (InputException refusal)
            {
                throw new InputException(refusal.Cause, rows.PlaceOf(row, column));
            }

            variables.Add((variable, values));
        }

        return ScenarioAssembly.Finish(name, count, times, variables, initialLevels);
    }

    private static double Checked(ScenarioVariable variable, double value, bool isStart)
    {
        if (double.IsNaN(value))
        {
            return variable.Maturity is not null && isStart ? value : throw new InputException($"{Wording.Quote(variable.Name)} has no value here.");
        }

        if (variable.Maturity is not null)
        {
            return variable.Intensity(value);
        }

        if (!(value > 0 && double.IsFinite(value)))
        {
            string holds = variable.IsDiscount ? "discount factors, not rates" : "levels, not returns";
            throw new InputException($"{Wording.Quote(variable.Name)} must be above 0, but is {Wording.Number(value)}. The column holds {holds}.");
        }

        return variable.IsDiscount && isStart && Math.Abs(value - 1) > 1e-6
            ? throw new InputException($"the discount factor at time 0 must be 1, but is {Wording.Number(value)}.")
            : value;
    }

    // The times in years from 0, and the step of each time as it is written.
    private static (double[] Times, Dictionary<double, int> Steps) FindGrid(LongRows rows, double stepsPerYear)
    {
        Place PlaceOf(double time) => rows.PlaceOf(rows.Times.IndexOf(time), rows.Columns.Time);
        List<double> grid = [0];
        var steps = new Dictionary<double, int>();
        rows.Times.ForEach(time => steps.TryAdd(time, 0));
        foreach (double time in steps.Keys.Order())
        {
            if (!(time >= -ScenarioSet.TimeTolerance && time <= 1000 * stepsPerYear))
            {
                throw new InputException(
                    $"a time counts years from the valuation date, from 0 to 1,000, but this is {Wording.Number(time)}.", PlaceOf(time));
            }

            if (time - grid[^1] > ScenarioSet.TimeTolerance)
            {
                grid.Add(time);
            }

            steps[time] = grid.Count - 1;
        }

        if (grid.Count == 1)
        {
            throw new InputException(rows.Times.Count == 0 ? "there are no rows under the headings." : "the scenarios have no time after 0.");
        }

        double[] gaps = [.. grid.Zip(grid.Skip(1), (from, to) => to - from)];
        double usual = gaps.Order().ElementAt((gaps.Length - 1) / 2);
        if (Array.FindIndex(gaps, gap => Math.Abs(gap - usual) > GridSlack * usual) is >= 0 and var odd)
        {
            throw new InputException(
                $"time {Wording.Number(grid[odd + 1])} follows {Wording.Number(grid[odd])}, but the usual step is {usual:G6}. "
                + "Scenarios need equal steps from time 0, with none left out.",
                PlaceOf(grid[odd + 1]));
        }

        return ([.. grid.Select(time => time / stepsPerYear)], steps);
    }

    // Each row's position in the arrays of a ScenarioSet. Every position from the first step on must be taken exactly once.
    private static int[] FindCells(LongRows rows, int[] order, Dictionary<double, int> steps, int firstStep, int dates)
    {
        int count = order.Length;
        if ((long)count * (dates - firstStep) > 4L * rows.Times.Count + 1000)
        {
            throw new InputException(
                $"{Wording.Count(count)} scenarios at {Wording.Count(dates - firstStep)} times need a row each, "
                + $"but there are {Wording.Count(rows.Times.Count)} rows. Check the columns of scenario and time.");
        }

        int[] rank = new int[count];
        for (int i = 0; i < count; i++)
        {
            rank[order[i]] = i;
        }

        bool[] taken = new bool[count * dates];
        int[] cells = new int[rows.Times.Count];
        for (int row = 0; row < cells.Length; row++)
        {
            int cell = cells[row] = (steps[rows.Times[row]] * count) + rank[rows.Scenarios[row]];
            taken[cell] = !taken[cell] ? true : throw new InputException(
                $"scenario {Wording.Quote(rows.Names[rows.Scenarios[row]])} has a second row for time {Wording.Number(rows.Times[row])}. "
                + $"The first is at {rows.PlaceOf(Array.IndexOf(cells, cell), rows.Columns.Time)}.",
                rows.PlaceOf(row, rows.Columns.Time));
        }

        if (Array.IndexOf(taken, false, firstStep * count) is >= 0 and var gap)
        {
            int missing = (count * (dates - firstStep)) - cells.Length;
            double time = steps.First(step => step.Value == gap / count).Key;
            throw new InputException(
                $"scenario {Wording.Quote(rows.Names[order[gap % count]])} has no row for time {Wording.Number(time)}, which other scenarios have."
                + (missing > 1 ? $" In all, {Wording.Count(missing)} rows are missing." : ""));
        }

        return cells;
    }

    private static List<string> Notes(string name, LongRows rows)
    {
        List<string> notes = [];
        if (rows.Columns.Unused.Length > 0)
        {
            notes.Add(
                $"{name}: left out {Wording.List(rows.Columns.Unused.Take(12), "and")}. "
                + "`market.scenarios.columns` can say which index or zero rate a column holds.");
        }

        if (rows.Columns.Variables.Any(column => column.Variable is { Maturity: not null, Compounding: null }))
        {
            notes.Add($"{name}: zero rates are taken as annually compounded. `market.scenarios.compounding` can confirm or change that.");
        }

        int[] numbers = [.. rows.Names.Select(scenario => int.TryParse(scenario, out int number) ? number : -1).Order()];
        if (numbers[0] is 0 or 1 && numbers.Where((number, i) => number != numbers[0] + i).FirstOrDefault() is > 0 and var after)
        {
            notes.Add(
                $"{name}: there is no scenario {after - 1}, though the numbers run to {numbers[^1]}. "
                + $"The {Wording.Count(numbers.Length)} that are there weigh equally.");
        }

        return notes;
    }
}
