using System.Text.RegularExpressions;
using Cliquet.Files.Tabular;

namespace Cliquet.Files.Scenarios;

/// <summary>
/// The numbers of a file with one row a scenario, without its titles, its heading row and its column of scenario names. A file
/// with a single column of numbers is one path, read downwards.
/// </summary>
internal sealed partial class WideSheet
{
    private readonly List<Line> lines = [];
    private readonly bool isDownwards;

    /// <param name="file">The numbers.</param>
    /// <param name="sheet">Its sheet, if the job names one.</param>
    /// <param name="variable">What they are of.</param>
    /// <param name="areLevels">Whether they may run into thousands, so that 1,234 is ambiguous.</param>
    public WideSheet(InputFile file, string? sheet, ScenarioVariable variable, bool areLevels)
    {
        Name = file.Name;
        Cell? title = ReadLines(file.Table, sheet, variable, areLevels);
        if (lines is [{ Values.Length: > 2 } first, var second, ..] && IsTimeAxis(first.Values) && !first.Values.SequenceEqual(second.Values))
        {
            lines.RemoveAt(0);
        }

        RequireEqualLengths();
        if (StartsWithScenarioNumbers())
        {
            lines = lines.ConvertAll(line => new Line(Wording.Number(line.Values[0]), line.Values[1..], line.Start with { Column = line.Start.Column + 1 }));
        }

        isDownwards = lines[0].Values.Length == 1;
        if (isDownwards)
        {
            RequireNoStepMissing(title);
        }

        // One label on every row names the variable, not the scenarios.
        Rows = isDownwards ? [[.. lines.Select(line => line.Values[0])]] : [.. lines.Select(line => line.Values)];
        Names = isDownwards || lines.TrueForAll(line => line.Name == lines[0].Name) ? null : [.. lines.Select(line => line.Name ?? "")];
        if (Names?.Index().GroupBy(name => name.Item).FirstOrDefault(group => group.Count() > 1) is { } repeated)
        {
            throw new InputException($"scenario {Wording.Quote(repeated.Key)} has a second row here.", PlaceOf(repeated.ElementAt(1).Index, 0));
        }
    }

    public string Name { get; }

    /// <summary>Of equal length; at least one.</summary>
    public IReadOnlyList<double[]> Rows { get; }

    /// <summary>Of the scenarios, if the file gives them.</summary>
    public IReadOnlyList<string>? Names { get; }

    public Place PlaceOf(int scenario, int step) =>
        (isDownwards ? lines[step].Start : lines[scenario].Start with { Column = lines[scenario].Start.Column + step }).ToPlace();

    // Headings such as 0, 1, 2 or 0.25, 0.5, 0.75 are multiples of one step, which no path is, or else calendar years.
    private static bool IsTimeAxis(double[] row)
    {
        double step = row[1] - row[0];
        int firstMultiple = row[0] == 0 ? 0 : 1;
        return (step > 0 && row.Index().All(time => Math.Abs((time.Item / step) - time.Index - firstMultiple) <= 0.02 * (time.Index + 1)))
            || (row[0] is >= 1900 and <= 2300 && row.Index().All(time => time.Item == row[0] + time.Index));
    }

    private static double ReadNumber(RowReader row, int column, ScenarioVariable variable, bool areLevels) =>
        !areLevels && variable.ReadRate(row, column) is var number && !double.IsNaN(number) ? number : row.Number(column);

    // Whole numbers that differ from row to row, before a column that is either not whole or the same start for all.
    private bool StartsWithScenarioNumbers() =>
        lines is [{ Name: null, Values: [var number, var start, ..] }, _, ..]
        && lines.TrueForAll(line => double.IsInteger(line.Values[0])) && lines.Exists(line => line.Values[0] != number)
        && (lines.Exists(line => !double.IsInteger(line.Values[1])) || lines.TrueForAll(line => line.Values[1] == start));

    private void RequireEqualLengths()
    {
        int usual = lines.CountBy(line => line.Values.Length).MaxBy(length => (length.Value, length.Key)).Key;
        if (lines.Find(line => line.Values.Length != usual) is { } odd)
        {
            throw new InputException(
                $"this row has {odd.Values.Length} numbers{(odd.Name is null ? "" : $" after {Wording.Quote(odd.Name)}")}, but others have {usual}.",
                odd.Start.ToPlace());
        }
    }

    // In a single column, a damaged first number would pass for a title and an empty cell for an empty line. Either would move all later steps.
    private void RequireNoStepMissing(Cell? title)
    {
        if (title is not null && title.Address.Line == lines[0].Start.Line - 1 && DamagedNumber().IsMatch(title.Text))
        {
            throw title.NotANumber();
        }

        int[] spacings = [.. lines.Zip(lines.Skip(1), (before, line) => line.Start.Line - before.Start.Line)];
        int least = spacings.DefaultIfEmpty().Min();
        if (lines[0].Name is null && Array.FindIndex(spacings, spacing => spacing > least) is >= 0 and var gap)
        {
            throw new InputException(
                "the line above this one has no number. Give the step that is missing there, or remove the line.", lines[gap + 1].Start.ToPlace());
        }
    }

    // Gives the last title above the numbers.
    private Cell? ReadLines(TableFile file, string? sheet, ScenarioVariable variable, bool areLevels)
    {
        using RowReader row = file.Open(sheet);
        (Cell? title, Cell? note, long total) = (null, null, 0);
        while (row.Read())
        {
            int first = row.FirstFilled;
            if (!row.HasNumber())
            {
                // Words are a title above the numbers and a note below them, but a fault among them.
                (title, note) = lines.Count == 0 ? (row.CellAt(first), null) : (title, note ?? row.CellAt(first));
                continue;
            }

            if (note is not null)
            {
                throw note.NotANumber();
            }

            string? name = row.CellAt(first) is { IsNumber: false, IsMissing: false } label ? label.Text : null;
            int from = name is null ? first : first + 1;
            int end = row.Width;
            while (end > from + 1 && row.IsEmpty(end - 1))
            {
                end--;
            }

            double[] values = new double[end - from];
            for (int k = 0; k < values.Length; k++)
            {
                values[k] = ReadNumber(row, from + k, variable, areLevels);
            }

            lines.Add(new Line(name, values, row.AddressOf(from)));
            ScenarioAssembly.RequireRoom(total += values.Length);
        }

        return lines.Count > 0 ? title : throw new InputException("found no row of numbers.");
    }

    // An error value, a missing one, or a decimal number with something beside it. Dates such as 11.06.2014 are none.
    [GeneratedRegex(@"^(?:#[A-Z/0]+[!?]?|[-+]?(?:inf|infinity|nan|n/?a|null))$|(?<![\d.])\d+[.,．]\d+(?![\d.])", RegexOptions.IgnoreCase)]
    private static partial Regex DamagedNumber();

    private sealed record Line(string? Name, double[] Values, CellAddress Start);
}
