using System.Globalization;
using System.Text.RegularExpressions;
using Cliquet.Files.Jobs;
using Cliquet.Files.Tabular;
using Cliquet.Tables;

namespace Cliquet.Files.Tables;

/// <summary>Takes from a CSV file or a sheet the rows and columns that a job chooses.</summary>
internal sealed partial class SheetRates
{
    // What stands beside the rates in a life table, and is never the lone column that is meant.
    private static readonly string[] Companions = ["px", "dx", "ex", "tx", "mx", "ax", "year", "sex", "gender"];

    private readonly Section section;
    private readonly TablePurpose purpose;
    private readonly SheetLayout layout;
    private readonly CellRates numbers;
    private readonly List<int> columns;
    private readonly List<GridRow> rows;
    private readonly string source;

    public SheetRates(Grid grid, Section section, TablePurpose purpose)
    {
        this.section = section;
        this.purpose = purpose;
        layout = new SheetLayout(grid, section["age_column"]?.Text());
        numbers = new CellRates(section, purpose);
        columns = [.. layout.NumberColumns];
        rows = [.. layout.Body];
        source = grid.Place.Label;
        foreach (Field condition in section["where"]?.Section().Fields ?? [])
        {
            int column = layout.Choose(condition.Key, layout.Columns);
            string wanted = condition.Text();
            string[] found = [.. rows.Select(row => row[column].Text).Distinct().Take(20)];
            rows.RemoveAll(row => Headings.Key(row[column].Text) != Headings.Key(wanted));
            columns.Remove(column);
            source += rows.Count > 0
                ? $", where {Wording.Printable(condition.Key)} is {Wording.Printable(wanted)}"
                : throw condition.Refuse($"no row of {source} has {Wording.Quote(wanted)} there. It has {Wording.List(found, "and")}.");
        }
    }

    public TableContent Read()
    {
        if (columns.Count == 0)
        {
            throw new InputException("found ages, but no column of numbers beside them.");
        }

        if (section["select"] is { } select)
        {
            return ReadSelect(byEntryAge: select.Choice("entry-age", "attained-age") == "entry-age");
        }

        if (purpose.IsImprovement && section["column"] is null && columns.Count > 1
            && columns.All(column => NumberIn(column) is { } year && TableContent.IsCalendarYear(year)))
        {
            return TableContent.OfYears(source, Matrix(columns, column => NumberIn(column)!.Value));
        }

        int chosen = ChooseColumn();
        int keys = KeyColumnOf(chosen);
        Dictionary<int, Cell> cells = ByKey(rows, keys, chosen);
        RateAxis axis = TablesSection.ReadAxis(section) ?? layout.AxisOf(keys) ?? purpose.AxisFrom(cells.Keys.Min());
        string heading = layout.FullHeading(chosen);
        string described = $"{source}, column {RowReader.Letter(chosen)}{(heading.Length > 0 ? $" ({Wording.Printable(heading)})" : "")}";
        return numbers.AreSurvivors
            ? TableContent.Of(described + ", as survivors", axis, numbers.FromSurvivors(cells))
            : TableContent.Of(described, axis, numbers.Read(cells, heading, axis));
    }

    private int ChooseColumn()
    {
        if (section["column"] is { } column)
        {
            return layout.Choose(column.Text(), columns);
        }

        string otherKind = numbers.AreSurvivors ? "qx" : "lx";
        string Symbol(int column) => Headings.Key(layout.Heading(column)).Replace("(x)", "x", StringComparison.Ordinal);
        int[] likely = [.. columns.Where(column => Symbol(column) != otherKind && !Companions.Contains(Symbol(column)))];
        if ((columns.Count == 1 ? [columns[0]] : likely) is [var only])
        {
            return only;
        }

        string orSelect = (NumberIn(columns[0]) ?? 0) is <= 1 and var first && NumberIn(columns[1]) == first + 1
            ? "\nIf they are the policy years of a select table, say what its rows are instead: `select: entry-age` or `select: attained-age`."
            : "";
        throw new InputException($"the table has {columns.Count} columns of numbers. Choose one with `column`{layout.List(columns)}{orSelect}");
    }

    // Blocks side by side each have their own ages, on their left.
    private int KeyColumnOf(int column)
    {
        if (section["age_column"] is not null)
        {
            return layout.FirstKeyColumn;
        }

        RateAxis? axis = TablesSection.ReadAxis(section) ?? layout.AxisOf(layout.FirstKeyColumn);
        int[] keys = [.. layout.KeyColumns.Where(key => layout.AxisOf(key) == axis)];
        return keys.LastOrDefault(key => key < column, keys.FirstOrDefault(layout.FirstKeyColumn));
    }

    private TableContent ReadSelect(bool byEntryAge)
    {
        SortedDictionary<int, Dictionary<int, double>> durations;
        bool endsInUltimate = !byEntryAge;
        if (layout.KeyColumns.FirstOrDefault(key => layout.AxisOf(key) == RateAxis.Duration, -1) is >= 0 and var durationColumn)
        {
            int chosen = ChooseColumn();
            durations = new(rows.GroupBy(row => Band(row[durationColumn]).From).ToDictionary(
                group => group.Key, group => numbers.Read(ByKey([.. group], layout.FirstKeyColumn, chosen), layout.FullHeading(chosen), RateAxis.Age)));
        }
        else
        {
            // British tables head their columns q[x], q[x]+1 and, without brackets, the ultimate q x+2.
            string last = layout.Heading(columns[^1]);
            bool isLabelledUltimate = last.Contains("ult", StringComparison.OrdinalIgnoreCase)
                || (layout.Heading(columns[0]).Contains('[') && !last.Contains('['));
            int start = NumberIn(columns[0]) ?? 0;
            if (columns.Count < 2 || start > 1
                || columns.Skip(1).SkipLast(isLabelledUltimate ? 1 : 0).Where((column, i) => NumberIn(column) != start + i + 1).Any())
            {
                throw new InputException(
                    $"a select table needs one column for each policy year in turn, numbered from 0 or 1, but these are{layout.List(columns)}");
            }

            endsInUltimate |= isLabelledUltimate;
            durations = Matrix(columns, column => columns.IndexOf(column) + 1);
        }

        int first = Math.Min(durations.Keys.First(), 1);
        static Dictionary<int, double> Shifted(Dictionary<int, double> rates, int years) => rates.ToDictionary(rate => rate.Key + years, rate => rate.Value);
        RateColumn? ultimate = null;
        if (endsInUltimate && durations.Count > 1)
        {
            (int duration, Dictionary<int, double> rates) = durations.Last();
            ultimate = RateColumn.Of(Shifted(rates, byEntryAge ? duration - first : 0));
            durations.Remove(duration);
        }

        var byEntry = new SortedDictionary<int, Dictionary<int, double>>(
            durations.ToDictionary(year => year.Key, year => Shifted(year.Value, byEntryAge ? 0 : first - year.Key)));
        return new TableContent($"{source}, by {(byEntryAge ? "age at entry" : "attained age")} and policy year", RateAxis.Age, ultimate)
        {
            Select = TableContent.SelectOf(byEntry),
        };
    }

    private SortedDictionary<int, Dictionary<int, double>> Matrix(List<int> chosen, Func<int, int> keyOf)
    {
        var matrix = new SortedDictionary<int, Dictionary<int, double>>();
        foreach (int column in chosen)
        {
            if (!matrix.TryAdd(keyOf(column), numbers.Read(ByKey(rows, layout.FirstKeyColumn, column), layout.FullHeading(column), RateAxis.Age)))
            {
                throw new InputException($"there are two columns for {keyOf(column)}. Keep one scale on a sheet.");
            }
        }

        return matrix;
    }

    private Dictionary<int, Cell> ByKey(List<GridRow> chosen, int keys, int column)
    {
        var taken = new Dictionary<int, GridRow>();
        foreach (GridRow row in chosen.Where(row => !(row[keys].IsMissing && row[column].IsMissing)))
        {
            foreach (int age in Band(row[keys]).Ages)
            {
                if (!taken.TryAdd(age, row))
                {
                    throw new InputException(
                        $"{age} stands here and in row {taken[age].Line}. {HowToTellApart(taken[age], row, column)}", row[keys].Place);
                }
            }
        }

        return taken.Count > 0
            ? taken.ToDictionary(row => row.Key, row => row.Value[column])
            : throw new InputException($"column {RowReader.Letter(column)} has no rates.");
    }

    private string HowToTellApart(GridRow first, GridRow second, int rates)
    {
        bool Differs(int column) => column != rates && first[column].Text != second[column].Text && layout.Heading(column).Length > 0;
        foreach (int column in layout.Columns.Where(Differs))
        {
            if (layout.KeyColumns.Contains(column) && layout.AxisOf(column) == RateAxis.Duration)
            {
                return "If this is a select table, say what its ages are: `select: entry-age` or `select: attained-age`.";
            }

            if (!first[column].IsNumber || rows.DistinctBy(row => row[column].Text).Count() <= rows.Count / 2)
            {
                return $"Choose the rows to read, such as `where: {{ {Wording.Printable(layout.Heading(column))}: {Wording.Printable(first[column].Text)} }}`.";
            }
        }

        return "A table has one rate for each age, so put each table in columns or a sheet of its own.";
    }

    private static AgeBand Band(Cell cell) => AgeBand.Of(cell) ?? throw new InputException(
        $"expected a whole age or policy year, but found {(cell.IsEmpty ? "an empty cell" : Wording.Quote(cell.Text))}.", cell.Place);

    private int? NumberIn(int column) =>
        Digits().Match(layout.Heading(column)) is { Success: true } digits ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : null;

    [GeneratedRegex("[0-9]{1,4}")]
    private static partial Regex Digits();
}
