using Cliquet.Files.Jobs;
using Cliquet.Files.Tabular;
using Cliquet.Tables;

namespace Cliquet.Files.Tables;

/// <summary>Makes one table of an SOA entry's tables: select blocks with their ultimate rates, or the one that the job chooses.</summary>
internal static class SoaRates
{
    private const int LongestDescription = 200;

    private enum Dimension
    {
        Age,
        Duration,
        CalendarYear,
    }

    public static TableContent Read(SoaDocument document, Section section, TablePurpose purpose) => InputException.At(document.Place, () =>
    {
        bool isImprovement = document.ContentType.Contains("Scale", StringComparison.OrdinalIgnoreCase);
        if (purpose.IsImprovement && !isImprovement && document.ContentType.Length > 0)
        {
            throw new InputException($"expected a scale of improvement, but this file holds {Wording.Quote(document.ContentType)}.");
        }

        string source = Wording.Printable(document.Name.Length > 0 ? $"{document.Name} ({document.Place})" : document.Place.Label);
        IReadOnlyList<SoaTable> tables = document.Tables;
        if (section["sheet"] is { } sheet)
        {
            tables = int.TryParse(sheet.Text(), out int number) && number >= 1 && number <= tables.Count
                ? [tables[number - 1]]
                : throw sheet.Refuse($"{document.Place} has no table {Wording.Quote(sheet.Text())}. Choose by number:{List(document)}");
            source += $", table {number}";
        }

        Block[] blocks = [.. tables.Select(table => ReadBlock(table, section["unit"]?.Unit(), isImprovement ? TablePurpose.Improvement : purpose))];
        TableContent content = blocks switch
        {
            [] => throw new InputException("this file holds no table."),
            [{ Columns: null, Rows: not Dimension.CalendarYear } only] =>
                TableContent.Of(source, only.Rows == Dimension.Age ? RateAxis.Age : RateAxis.Duration, only.Rates[0]),
            [{ Rows: Dimension.Age, Columns: Dimension.CalendarYear } scale] when isImprovement => TableContent.OfYears(source, scale.Rates),
            _ => SelectAndUltimate(source, blocks) ?? throw new InputException(blocks.Length > 1
                ? $"this file holds {blocks.Length} tables. Choose one by its number with `sheet`:{List(document)}"
                : $"a table by {Wording.List(tables[0].Axes.Select(axis => axis.Name), "and")} cannot be used. Save the column that you need as CSV."),
        };
        return isImprovement && content is { Rates: null, ByCalendarYear: null }
            ? throw new InputException("a scale of improvement runs over ages, or ages and calendar years, but this one has policy years.")
            : content with { IsImprovement = isImprovement };
    });

    // Select blocks for different ages at entry form one table. Blocks that overlap are alternatives.
    private static TableContent? SelectAndUltimate(string source, Block[] blocks)
    {
        Block[] select = [.. blocks.Where(block => block is { Rows: Dimension.Age, Columns: Dimension.Duration })];
        Block[] others = [.. blocks.Except(select)];
        int[] entryAges = [.. select.SelectMany(block => block.WrittenRows)];
        if (select.Length == 0 || others is not ([] or [{ Rows: Dimension.Age, Columns: null }]) || entryAges.Distinct().Count() < entryAges.Length)
        {
            return null;
        }

        var durations = new SortedDictionary<int, Dictionary<int, double>>();
        foreach (Block block in select)
        {
            foreach ((int duration, Dictionary<int, double> rates) in block.Rates)
            {
                durations.TryAdd(duration, []);
                foreach ((int age, double rate) in rates.Where(rate => block.WrittenRows.Contains(rate.Key) || !entryAges.Contains(rate.Key)))
                {
                    durations[duration][age] = rate;
                }
            }
        }

        return new TableContent(source, RateAxis.Age, others is [var ultimate] ? RateColumn.Of(ultimate.Rates[0]) : null)
        {
            Select = TableContent.SelectOf(durations),
        };
    }

    private static Block ReadBlock(SoaTable table, RateUnit? unit, TablePurpose purpose)
    {
        if (table.Cells.Count == 0 || table.Axes.Count is 0 or > 2)
        {
            throw new InputException(
                table.Cells.Count == 0 ? "a table in this file has no rates." : $"a table needs one or two axes, but one here has {table.Axes.Count}.");
        }

        if (unit is null && table.ScalingFactor.Trim('0', '.').Length > 0)
        {
            throw new InputException(
                $"the table states a scaling factor of {Wording.Quote(table.ScalingFactor)}. "
                + "Say what its numbers are with `unit`: `decimal`, `percent` or `per-mille`.");
        }

        // Some ultimate tables name the one duration from which they hold as a second axis.
        bool hasColumns = table.Axes is [_, var second] && !(second.Lowest == second.Highest && second.Lowest is not ("0" or "1" or ""));
        Dimension rows = Classify(table.Axes[0], table.Cells[0].Row);
        Dimension? columns = hasColumns ? Classify(table.Axes[1], table.Cells[0].Column) : null;
        bool transposed = columns == Dimension.Age && rows != Dimension.Age;
        var block = transposed ? new Block(Dimension.Age, rows) : new Block(rows, columns);
        foreach (SoaCell cell in table.Cells)
        {
            (int row, int column) = transposed ? (cell.Column, cell.Row) : (cell.Row, hasColumns ? cell.Column : 0);
            block.Add(row, column, RateUnits.ToDecimal(cell.Value, unit ?? RateUnit.Decimal), purpose, cell.Place);
        }

        if (block.Rows == Dimension.Age && table.Axes[transposed ? 1 : 0].Increment == "5")
        {
            block.SpreadCentralAges();
        }

        return block;
    }

    // The database has misspelt names, such as Duation, and calls both kinds of year Year.
    private static Dimension Classify(SoaAxis axis, int firstValue) =>
        axis.Name.Split(' ').Contains("age", StringComparer.OrdinalIgnoreCase) ? Dimension.Age
        : Wording.Closest(axis.Name, ["Duration", "Year", "Policy Year", "Calendar Year"]) is null
            ? throw new InputException($"the table runs over {Wording.Quote(axis.Name)}, where ages, policy years or calendar years are needed.")
        : TableContent.IsCalendarYear(firstValue) ? Dimension.CalendarYear
        : Dimension.Duration;

    private static string List(SoaDocument document) => string.Concat(document.Tables.Take(50).Select((table, i) =>
        $"\n    {i + 1}: {Wording.Printable(Shortened(table.Description))}"));

    private static string Shortened(string text) => text.Length > LongestDescription ? text[..LongestDescription] + "…" : text;

    /// <summary>One table's rates, by column and then by row. A table with one axis has the column 0.</summary>
    private sealed class Block(Dimension rows, Dimension? columns)
    {
        public Dimension Rows => rows;

        public Dimension? Columns => columns;

        public SortedDictionary<int, Dictionary<int, double>> Rates { get; } = [];

        public HashSet<int> WrittenRows { get; } = [];

        public void Add(int row, int column, double rate, TablePurpose purpose, Func<Place> place)
        {
            static bool Fits(Dimension? dimension, int key) =>
                dimension == Dimension.CalendarYear ? TableContent.IsCalendarYear(key) : key is >= 0 and < RateColumn.Highest;
            string? fault = !Fits(rows, row) || !Fits(columns, column) ? $"{(Fits(rows, row) ? column : row)} is not a plausible age or year."
                : rate < purpose.Lowest || rate > purpose.Highest
                    ? $"a rate must lie in {Wording.Number(purpose.Lowest)}..{Wording.Number(purpose.Highest)}, but is {Wording.Number(rate)}. "
                        + "If these are not decimals, give their `unit`."
                : null;
            Rates.TryAdd(column, []);
            if (fault is not null || !Rates[column].TryAdd(row, rate))
            {
                throw new InputException(fault ?? $"the rate at {row} is given twice.", place());
            }

            WrittenRows.Add(row);
        }

        // The database stores the band 40-44 at its central age, 42.
        public void SpreadCentralAges()
        {
            foreach (Dictionary<int, double> rates in Rates.Values)
            {
                foreach (int centre in rates.Keys.Where(age => age % 5 == 2).ToArray())
                {
                    foreach (int age in Enumerable.Range(centre - 2, 5).Where(age => !WrittenRows.Contains(age)))
                    {
                        rates[age] = rates[centre];
                    }
                }
            }
        }
    }
}
