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
    private int last = -1;

    public LongColumns Columns => columns;

    /// <summary>The scenarios' names in the order of their first rows.</summary>
    public List<string> Names { get; } = [];

    /// <summary>For each row, its scenario's position in <see cref="Names"/>.</summary>
    public List<int> Scenarios { get; } = new(capacity);

    public List<double> Times { get; } = new(capacity);

    /// <summary>One list for each of <see cref="LongColumns.Variables"/>.</summary>
    public List<double>[] Values { get; } = [.. columns.Variables.Select(_ => new List<double>(capacity))];

    public static LongRows ReadTable(InputFile file, string? sheet, ColumnChoices choices)
    {
        string[] expected =
            [LongColumns.ScenarioName, LongColumns.TimeName, ScenarioVariable.DiscountName, .. choices.Mapped.Select(column => column.Heading)];
        using var table = new HeadedTable(new TableFile(file.Name, file.Bytes), sheet, expected);
        RowReader row = table.Row;
        var columns = new LongColumns(table.Headings, choices);
        int capacity = Math.Min(file.Bytes.AsSpan().Count((byte)'\n') + 1, file.Bytes.Length / (2 * table.Headings.Count));
        (List<int> lines, string source, bool inSheet) = (new(capacity), row.Source, row.Separator is null);
        var rows = new LongRows(columns, (at, column) => new CellAddress(source, inSheet, lines[at], column).ToPlace(), capacity);
        while (table.Read())
        {
            lines.Add(row.Line);
            rows.AddScenario(row.Text(columns.Scenario));
            rows.Times.Add(row.Number(columns.Time));
            for (int i = 0; i < columns.Variables.Length; i++)
            {
                (int column, ScenarioVariable variable) = columns.Variables[i];
                rows.Values[i].Add(variable.Maturity is null ? row.Number(column) : ReadRate(row, column, variable));
            }
        }

        return rows;
    }

    /// <summary>A rate in its column's unit, whatever sign the cell has. NaN for an empty cell.</summary>
    public static double ReadRate(RowReader row, int column, ScenarioVariable variable) =>
        row.TryNumber(column, out double rate, out bool hasUnit) != Reading.Text
            ? (hasUnit ? NumberText.MovePoint(rate, -(int)(variable.Unit ?? 0)) : rate)
        : row.CellAt(column) is { IsMissing: false } cell ? throw cell.NotANumber()
        : double.NaN;

    public Place PlaceOf(int row, int column) => placeOf(row, column);

    public void AddScenario(ReadOnlySpan<char> name)
    {
        if (name.IsEmpty)
        {
            throw new InputException("expected a scenario's number or name, but found nothing.", PlaceOf(Scenarios.Count, columns.Scenario));
        }

        if ((last < 0 || !name.SequenceEqual(Names[last])) && !numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out last))
        {
            last = Names.Count;
            Names.Add(name.ToString());
            numbers[Names[last]] = last;
        }

        Scenarios.Add(last);
        ScenarioAssembly.RequireRoom((long)Scenarios.Count * Values.Length);
    }

    /// <summary>The positions in <see cref="Names"/> in an order that the rows' order cannot change: 2 before 10, and s2 before s10.</summary>
    public int[] InOrder()
    {
        int[] order = [.. Enumerable.Range(0, Names.Count)];
        double[] keys = [.. Names.Select(name => double.TryParse(name, CultureInfo.InvariantCulture, out double number) ? number : double.NaN)];
        if (keys.Any(double.IsNaN))
        {
            return [.. order.OrderBy(i => Names[i].Length).ThenBy(i => Names[i], StringComparer.Ordinal)];
        }

        Array.Sort(keys, order);
        return order;
    }
}
