using System.Runtime.InteropServices;
using Cliquet.Files.Jobs;
using Cliquet.Markets;

namespace Cliquet.Files.Scenarios;

/// <summary>Reads scenarios with one row for each scenario and time, in any order.</summary>
internal static class LongLayout
{
    public static ScenarioSet Read(Section section, IReadOnlyCollection<string> indices)
    {
        InputFile file = section["file"]!.File(ScenariosSection.LargestFile);
        bool isParquet = file.Table.IsParquet;
        string? sheet = isParquet ? null : section["sheet"]?.Text();
        var choices = new ColumnChoices(
            [.. (section["columns"]?.Section().Fields ?? []).Select(column => (column.Key, column.Text()))],
            [.. indices],
            ScenariosSection.ReadCompounding(section),
            section["unit"]?.Unit());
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
        var grid = new LongGrid(rows, stepsPerYear ?? rows.Columns.TimesPerYear);
        int count = rows.Names.Count;
        int[] cells = grid.Cells;
        List<(ScenarioVariable, double[])> variables = [];
        for (int i = 0; i < rows.Values.Length; i++)
        {
            (int column, ScenarioVariable variable) = rows.Columns.Variables[i];
            ReadOnlySpan<double> written = CollectionsMarshal.AsSpan(rows.Values[i]);
            double[] values = new double[grid.Times.Length * count];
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

        return ScenarioAssembly.Finish(name, count, grid.Times, variables, initialLevels);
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

        return isStart && variable.IsDiscount && Math.Abs(value - 1) > 1e-6
            ? throw new InputException($"the discount factor at time 0 must be 1, but is {Wording.Number(value)}.")
            : value;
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

        int[] numbers = [.. rows.Names.Select(scenario => int.TryParse(scenario, out int number) ? number : -1)];
        Array.Sort(numbers);
        if (numbers[0] is 0 or 1 && numbers.Where((number, i) => number != numbers[0] + i).FirstOrDefault() is > 0 and var after)
        {
            notes.Add(
                $"{name}: there is no scenario {after - 1}, though the numbers run to {numbers[^1]}. "
                + $"The {Wording.Count(numbers.Length)} that are there weigh equally.");
        }

        return notes;
    }
}
