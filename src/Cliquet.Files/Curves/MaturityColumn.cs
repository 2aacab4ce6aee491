using Cliquet.Files.Tabular;

namespace Cliquet.Files.Curves;

/// <summary>The layout of a table with a maturity a row: which column holds them, and where its rows and headings are.</summary>
internal sealed class MaturityColumn
{
    private static readonly string[] Names =
    [
        "maturity", "maturities", "term", "tenor", "year", "years", "month", "months", "days", "time", "t", "duration",
        "laufzeit", "restlaufzeit", "jahr", "jahre", "maturité", "maturite", "échéance", "looptijd", "scadenza", "durata",
    ];

    private readonly Grid grid;
    private readonly int column;
    private readonly double perYear;
    private readonly int first;
    private readonly int last;
    private readonly GridRow? headingRow;

    public MaturityColumn(Grid grid)
    {
        this.grid = grid;
        Cell? heading = grid.Rows.Take(60).Where(row => row.Filled.Count() > 1).SelectMany(row => row.Filled)
            .FirstOrDefault(cell => IsName(cell.Text) && Count(cell.Address.Column, Maturity.PerYearUnder(cell.Text)) > 0);
        column = heading?.Address.Column ?? Unnamed();
        perYear = Maturity.PerYearUnder(heading?.Text ?? "");
        int[] rows =
            [.. Enumerable.Range(0, grid.Rows.Count).Where(i => grid.Rows[i].Line > (heading?.Address.Line ?? 0) && YearsOf(grid.Rows[i]) is not null)];
        (first, last) = rows.Length > 0 ? (rows[0], rows[^1]) : throw NoCurve();
        GridRow[] above = [.. grid.Rows.Take(first).Where(row => row.Filled.Any(cell => cell.Address.Column != column))];
        headingRow = heading is not null ? grid.Rows.First(row => row.Line == heading.Address.Line) : above.LastOrDefault();
        perYear = Maturity.PerYearUnder(headingRow?[column].Text ?? "");
        Headings = Headings.Of(headingRow, grid);
        if (heading is null && RateColumns() is { Length: > 1 } others && others.Any(other => Body.All(row => IsWholeOrLabel(row[other]))))
        {
            throw new InputException("more than one column could hold the maturities. Put the heading `maturity` over the one that does.", grid.Place);
        }
    }

    public Headings Headings { get; }

    // A long table may repeat its headings at each page.
    private IEnumerable<GridRow> Body =>
        grid.Rows.Take(first..(last + 1))
            .Where(row => headingRow is null || !row.Filled.Select(cell => cell.Text).SequenceEqual(headingRow.Filled.Select(cell => cell.Text)));

    public int OnlyRateColumn()
    {
        RefuseSpills();
        return RateColumns() switch
        {
            [var only] => only,
            [] => Body.First()[column + 1] is { IsEmpty: false } text ? throw text.NotANumber() : throw NoCurve(),
            var several => throw new InputException($"several columns could hold the rates. Choose one with `column`: {Headings.List(several)}.", grid.Place),
        };
    }

    /// <summary>The column's cells by maturity. Among several it may end early, but it has no gaps. A row for maturity 0 is left out.</summary>
    public List<CurvePoint> Points(int rateColumn)
    {
        if (rateColumn == column)
        {
            throw new InputException($"column {RowReader.Letter(column)} holds the maturities. Choose {Headings.List(RateColumns())}.", grid.Place);
        }

        RefuseSpills();
        RefuseMisspeltNeighbour(first - 1, first, rateColumn);
        RefuseMisspeltNeighbour(last + 1, last, rateColumn);
        List<CurvePoint> points =
            [.. Body.Select(row => new CurvePoint(YearsOf(row) ?? throw Maturity.Refusal(row[column]), row[rateColumn])).Where(point => point.Years > 0)];
        if (RateColumns().Length <= 1)
        {
            return points;
        }

        double longest = points.Where(point => !point.Rate.IsMissing).Select(point => point.Years).DefaultIfEmpty().Max();
        return points.FindAll(point => point.Years <= longest);
    }

    private static bool IsName(string heading)
    {
        string? firstOfSeveralWords = heading.Split(' ', '_') is [var word, _, ..] ? Headings.Key(word) : null;
        return Names.Any(name => Headings.Matches(heading, name) || (name.Length > 3 && name == firstOfSeveralWords))
            && !heading.Contains("rate", StringComparison.OrdinalIgnoreCase) && !heading.Contains("date", StringComparison.OrdinalIgnoreCase);
    }

    private static bool IsWholeOrLabel(Cell cell) => Maturity.Of(cell) is >= 1 and var years && double.IsInteger(years);

    private double? YearsOf(GridRow row) => Maturity.Of(row[column], perYear);

    private int Count(int candidate, double inYear) => grid.Rows.Count(row => Maturity.Of(row[candidate], inYear) is not null);

    // The leftmost column that is about as long as the longest and reaches a year, which rates as decimals do not.
    private int Unnamed()
    {
        int[] counts = [.. Enumerable.Range(0, grid.Width).Select(candidate => Count(candidate, 1))];
        int longest = counts.Max();
        return Enumerable.Range(0, grid.Width).Where(candidate => 2 * counts[candidate] > longest && grid.Rows.Any(row => Maturity.Of(row[candidate]) >= 1))
            .Cast<int?>().FirstOrDefault() ?? throw NoCurve();
    }

    // Row numbers, as R and pandas write them, stand on the left without a heading.
    private int[] RateColumns() => [.. Enumerable.Range(0, grid.Width)
        .Where(other => other != column && (other > column || Headings[other].Length > 0) && Body.Any(row => row[other].IsNumber))];

    private void RefuseSpills()
    {
        int width = headingRow?.Width ?? Body.First().Width;
        if (!grid.IsSheet
            && Body.SelectMany(row => row.Filled).FirstOrDefault(cell => cell.IsNumber && cell.Address.Column >= Math.Max(width, 2)) is { } extra)
        {
            throw HeadedTable.Spill(extra, width);
        }
    }

    // A first or last row whose maturity is mistyped must not pass for a title or a footer.
    private void RefuseMisspeltNeighbour(int index, int edge, int rateColumn)
    {
        if (index >= 0 && index < grid.Rows.Count && grid.Rows[index] is var row && Math.Abs(row.Line - grid.Rows[edge].Line) == 1
            && row[rateColumn] is { IsNumber: true, Value: < 1000 } && !IsName(row[column].Text) && !HeadedTable.IsTotal(row[column].Text))
        {
            throw Maturity.Refusal(row[column]);
        }
    }

    private InputException NoCurve() =>
        new($"found no curve. It takes a column of maturities, {Maturity.Examples}, and a column of rates beside it.", grid.Place);
}
