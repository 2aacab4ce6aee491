using System.Globalization;
using Cliquet.Files.Tabular;

namespace Cliquet.Files.Scenarios;

/// <summary>The rows of a file in the long layout, column by column, in the file's order.</summary>
/// <param name="columns">What the columns are.</param>
/// <param name="placeOf">The place of a cell, by its row among these and its column in the file.</param>
/// <param name="capacity">The number of rows to make room for.</param>
internal sealed class LongRows(LongColumns columns, Func<int, int, Place> placeOf, int capacity)
{
    private readonly Dictionary<string, int> numbers = [];
    private readonly Dictionary<double, int> timePositions = [];
    private int last = -1;

    public LongColumns Columns => columns;

    /// <summary>The scenarios' names in the order of their first rows.</summary>
    public List<string> Names { get; } = [];

    /// <summary>For each row, its scenario's position in <see cref="Names"/>.</summary>
    public List<int> ScenarioOfRow { get; } = new(capacity);

    /// <summary>The different times as they are written, in the order of their first rows.</summary>
    public List<double> Times { get; } = [];

    /// <summary>For each row, its time's position in <see cref="Times"/>.</summary>
    public List<int> TimeOfRow { get; } = new(capacity);

    public int Count => ScenarioOfRow.Count;

    /// <summary>One list for each of <see cref="LongColumns.Variables"/>.</summary>
    public List<double>[] Values { get; } = [.. columns.Variables.Select(_ => new List<double>(capacity))];

    public static LongRows ReadTable(InputFile file, string? sheet, ColumnChoices choices)
    {
        string[] expected = [.. LongColumns.Required, .. choices.Mapped.Select(column => column.Heading)];
        using var table = new HeadedTable(file.Table, sheet, expected);
        RowReader row = table.Row;
        var columns = new LongColumns(table.Headings, choices);
        int capacity = Math.Min(file.Bytes.AsSpan().Count((byte)'\n') + 1, file.Bytes.Length / (2 * table.Headings.Count));
        var lines = new List<int>(capacity);
        CellAddress origin = row.AddressOf(0);
        var rows = new LongRows(columns, (at, column) => (origin with { Line = lines[at], Column = column }).ToPlace(), capacity);
        while (table.Read())
        {
            lines.Add(row.Line);
            rows.AddScenario(row.Text(columns.Scenario));
            rows.AddTime(row.Number(columns.Time));
            for (int i = 0; i < columns.Variables.Length; i++)
            {
                (int column, ScenarioVariable variable) = columns.Variables[i];
                rows.Values[i].Add(variable.Maturity is null ? row.Number(column) : variable.ReadRate(row, column));
            }
        }

        return rows;
    }

    public Place PlaceOf(int row, int column) => placeOf(row, column);

    public void AddScenario(ReadOnlySpan<char> name)
    {
        if (name.IsEmpty)
        {
            throw new InputException("expected a scenario's number or name, but found nothing.", PlaceOf(Count, columns.Scenario));
        }

        if ((last < 0 || !name.SequenceEqual(Names[last])) && !numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out last))
        {
            last = Names.Count;
            Names.Add(name.ToString());
            numbers[Names[last]] = last;
        }

        ScenarioOfRow.Add(last);
        ScenarioAssembly.RequireRoom((long)Count * Values.Length);
    }

    public void AddTime(double time)
    {
        if (!timePositions.TryGetValue(time, out int position))
        {
            position = timePositions[time] = Times.Count;
            Times.Add(time);
        }

        TimeOfRow.Add(position);
    }

    /// <summary>The positions in <see cref="Names"/> in an order that the rows' order cannot change: 2 before 10, and s2 before s10.</summary>
    public int[] InOrder()
    {
        int[] order = [.. Enumerable.Range(0, Names.Count)];
        double[] keys = new double[order.Length];
        bool isSorted = true;
        for (int i = 0; i < keys.Length; i++)
        {
            if (!double.TryParse(Names[i], CultureInfo.InvariantCulture, out keys[i]) || double.IsNaN(keys[i]))
            {
                return [.. order.OrderBy(position => Names[position].Length).ThenBy(position => Names[position], StringComparer.Ordinal)];
            }

            isSorted &= i == 0 || keys[i] > keys[i - 1];
        }

        if (!isSorted)
        {
            Array.Sort(keys, order);
        }

        return order;
    }
}
