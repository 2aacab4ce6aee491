using Cliquet.Files.Tabular;

namespace Cliquet.Files.Scenarios;

/// <summary>
/// The numbers of a file with one row a scenario, without its titles, its heading row and its column of scenario names. A file
/// with a single column of numbers is one path, read downwards.
/// </summary>
internal sealed class WideSheet
{
    private readonly List<CellAddress> starts = [];
    private readonly bool isDownwards;

    public WideSheet(InputFile file, string? sheet, ScenarioVariable variable)
    {
        Name = file.Name;
        List<(string? Name, double[] Values)> rows = ReadRows(new TableFile(file.Name, file.Bytes), sheet, variable);
        if (rows.Count > 1 && rows[0].Values.Length > 2 && IsTimeAxis(rows[0].Values, rows[1].Values))
        {
            rows.RemoveAt(0);
            starts.RemoveAt(0);
        }

        for (int i = 1; i < rows.Count; i++)
        {
            if (rows[i].Values.Length != rows[0].Values.Length)
            {
                throw new InputException(
                    $"this row has {rows[i].Values.Length} numbers, but the first scenario has {rows[0].Values.Length}.", (starts[i] with { Column = starts[i].Column + Math.Min(rows[i].Values.Length, rows[0].Values.Length) }).ToPlace());
            }
        }

        if (rows.Count > 1 && rows[0] is (null, { Length: > 1 }) && rows.All(row => double.IsInteger(row.Values[0])) && rows.Any(row => row.Values[0] != rows[0].Values[0])
            && (rows.Any(row => !double.IsInteger(row.Values[1])) || rows.All(row => row.Values[1] == rows[0].Values[1])))
        {
            rows = rows.ConvertAll(row => ((string?)Wording.Number(row.Values[0]), row.Values[1..]));
            starts = starts.ConvertAll(start => start with { Column = start.Column + 1 });
        }

        isDownwards = rows[0].Values.Length == 1;
        Rows = isDownwards ? [[.. rows.Select(row => row.Values[0])]] : [.. rows.Select(row => row.Values)];
        Names = isDownwards || rows.Count == 1 || rows[0].Name is null ? null : [.. rows.Select(row => row.Name ?? "")];
        if (Names?.Index().GroupBy(name => name.Item).FirstOrDefault(group => group.Count() > 1) is { } repeated && Names.Any(name => name != Names[0]))
        {
            throw new InputException($"scenario {Wording.Quote(repeated.Key)} has a second row here.", PlaceOf(repeated.ElementAt(1).Index, -1));
        }

        // One label on every row names the variable, not the scenarios.
        Names = Names?.Distinct().Count() > 1 ? Names : null;
    }

    public string Name { get; }

    /// <summary>Of equal length; at least one.</summary>
    public IReadOnlyList<double[]> Rows { get; }

    /// <summary>Of the scenarios, if the file gives them.</summary>
    public IReadOnlyList<string>? Names { get; }

    public Place PlaceOf(int scenario, int step) => (isDownwards ? starts[step] : starts[scenario] with { Column = starts[scenario].Column + step }).ToPlace();

    // Headings such as 0, 1, 2 or 0.25, 0.5, 0.75 rise by their first step above 0, which no path of a scenario does.
    private static bool IsTimeAxis(double[] first, double[] second)
    {
        double step = first[1] - first[0];
        double offset = first[0] == 0 ? 0 : 1;
        bool isAxis = step > 0 && first.Select((time, k) => Math.Abs((time / step) - k - offset) <= 0.02 * (k + 1)).All(fits => fits);
        bool isYears = step == 1 && first[0] is >= 1900 and <= 2300 && first[^1] == first[0] + first.Length - 1;
        return (isAxis || isYears) && !first.SequenceEqual(second);
    }

    private List<(string? Name, double[] Values)> ReadRows(TableFile file, string? sheet, ScenarioVariable variable)
    {
        using RowReader row = file.Open(sheet);
        List<(string?, double[])> rows = [];
        (Cell? stray, long total) = (null, 0);
        while (row.Read())
        {
            int first = row.NextFilled(0);
            bool isNamed = row.TryNumber(first, out _, out _) == Reading.Text && !row.CellAt(first).IsMissing;
            if (isNamed && row.TryNumber(first + 1, out _, out _) == Reading.Text && !row.HasNumber())
            {
                // Words are a title above the numbers and a note below them, but a fault among them.
                stray ??= rows.Count > 0 ? row.CellAt(first) : null;
                continue;
            }

            if (stray is not null)
            {
                throw stray.NotANumber();
            }

            int from = isNamed ? first + 1 : first;
            int end = row.Width;
            while (end > from + 1 && row.IsEmpty(end - 1))
            {
                end--;
            }

            double[] values = new double[Math.Max(end - from, 1)];
            for (int k = 0; k < values.Length; k++)
            {
                values[k] = variable.Unit is null ? row.Number(from + k) : LongRows.ReadRate(row, from + k, variable) is var rate && !double.IsNaN(rate) ? rate : row.Number(from + k);
            }

            rows.Add((isNamed ? row.Text(first).ToString() : null, values));
            starts.Add(new CellAddress(row.Source, row.Separator is null, row.Line, from));
            ScenarioAssembly.RequireRoom(total += values.Length);
        }

        return rows.Count > 0 ? rows : throw new InputException("found no row of numbers.");
    }
}
