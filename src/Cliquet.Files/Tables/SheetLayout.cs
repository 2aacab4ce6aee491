using System.Text.RegularExpressions;
using Cliquet.Files.Curves;
using Cliquet.Files.Tabular;
using Cliquet.Tables;

namespace Cliquet.Files.Tables;

/// <summary>
/// Finds the parts of a table that was laid out for people: the rows that have an age, the columns of ages (one for each block
/// when men and women stand side by side), and headings on several rows, each of which spans the empty cells to its right.
/// </summary>
internal sealed partial class SheetLayout
{
    private const int MostHeadingRows = 6;
    private const int MostColumns = 1000;
    private const int MostListed = 40;

    private readonly Grid grid;
    private readonly string[][] headings;

    /// <param name="grid">The sheet.</param>
    /// <param name="ageColumn">The heading or letter of the column of ages, if the job gives it.</param>
    public SheetLayout(Grid grid, string? ageColumn)
    {
        this.grid = grid;
        if (grid.Width > MostColumns)
        {
            throw new InputException($"the table has {Wording.Count(grid.Width)} columns, and the limit is {Wording.Count(MostColumns)}.");
        }

        int first = ageColumn is null ? FindAges() : FindAges(ageColumn);
        int top = Enumerable.Range(0, grid.Rows.Count).FirstOrDefault(i => HasAge(grid.Rows[i], first) && grid.Rows[i].Filled.Count() > 1, -1);
        if (top < 0)
        {
            throw new InputException($"column {RowReader.Letter(first)} holds no whole ages or policy years with rates beside them.");
        }

        // A row that has numbers but no age stays in, to be refused where it is read. So does one between the headings and the first age.
        while (top > 0 && AxisNamed(grid.Rows[top - 1][first].Text) is null && grid.Rows[top - 1].Filled.Any(cell => cell.IsNumber)
            && (HasFraction(grid.Rows[top - 1])
                || (top > 1 && !grid.Rows[top - 1][first].IsEmpty && AxisNamed(grid.Rows[top - 2][first].Text) is not null)))
        {
            top--;
        }

        int bottom = grid.Rows.Last(row => HasAge(row, first)).Line;
        Body = [.. grid.Rows.Skip(top).Where((row, i) => row.Line <= bottom && (i == 0 || HasAge(row, first) || HasFraction(row)))];
        GridRow[] headingRows = [.. grid.Rows.Take(top).Where((row, i) => IsHeading(row, isLowest: i == top - 1, first)).TakeLast(MostHeadingRows)];
        headings = [.. Enumerable.Range(0, grid.Width).Select(column => HeadingParts(headingRows, column))];
        KeyColumns = [.. Enumerable.Range(0, grid.Width).Where(column => column == first || (AxisOf(column) is not null && IsMostlyAges(column)))];
        FirstKeyColumn = first;
        if (ageColumn is null && Maturity.PerYearUnder(Heading(first)) != 1)
        {
            throw new InputException(
                $"a table has a yearly rate for each age or policy year, but this one runs over {Wording.Quote(Heading(first))}. "
                    + "Convert it to years. If the column does hold years, confirm it with `age_column`.");
        }
    }

    public IReadOnlyList<GridRow> Body { get; }

    /// <summary>The column by which the rows were found.</summary>
    public int FirstKeyColumn { get; }

    /// <summary>The columns of ages or policy years.</summary>
    public IReadOnlyList<int> KeyColumns { get; }

    /// <summary>The other columns that hold numbers, without row numbers that stand unheaded before the ages.</summary>
    public IEnumerable<int> NumberColumns => Enumerable.Range(0, grid.Width).Where(column =>
        !KeyColumns.Contains(column) && Body.Any(row => row[column].IsNumber)
            && !(column < FirstKeyColumn && Heading(column).Length == 0 && IsMostlyAges(column)));

    public IEnumerable<int> Columns => Enumerable.Range(0, grid.Width).Where(column => Body.Any(row => !row[column].IsEmpty));

    /// <summary>The lowest heading.</summary>
    public string Heading(int column) => headings[column].LastOrDefault("");

    public string FullHeading(int column) => string.Join(" / ", headings[column]);

    /// <summary>What a column's heading says that it runs over.</summary>
    public RateAxis? AxisOf(int column) => AxisNamed(Heading(column));

    /// <summary>The column that a job names: by a heading, by several joined with <c> / </c>, or else by its letter.</summary>
    public int Choose(string choice, IEnumerable<int> among)
    {
        int[] columns = [.. among];
        bool Has(int column, string name) => headings[column].Any(part => Headings.Matches(part, name));
        int[] found = [.. columns.Where(column => Has(column, choice) || choice.Split(" / ").All(name => Has(column, name)))];
        if (found.Length > 1 && found.Where(column => headings[column].Contains(choice)).ToArray() is [var exact])
        {
            return exact;
        }

        found = found.Length > 0 ? found : [.. columns.Where(column => RowReader.Letter(column).Equals(choice, StringComparison.OrdinalIgnoreCase))];

        // One sex is no slip for the other.
        string suggestion = Headings.Key(choice) is "male" or "female"
            ? ""
            : Wording.DidYouMean(choice, columns.SelectMany(column => headings[column]));
        return found switch
        {
            [var only] => only,
            [] when Enumerable.Range(0, grid.Width).Any(column => Heading(column).Length > 0 && Headings.Matches(Heading(column), choice)) =>
                throw new InputException($"the column {Wording.Quote(choice)} holds no rates. Choose from{List(columns)}"),
            [] => throw new InputException($"there is no column {Wording.Quote(choice)}.{suggestion} Choose from{List(columns)}"),
            _ => throw new InputException($"{Wording.Quote(choice)} stands over several columns. Choose one by its letter{List(found)}"),
        };
    }

    /// <summary>The end of a sentence: the headings if each singles out its column, or else a line for each with its letter.</summary>
    public string List(IReadOnlyList<int> columns)
    {
        int[] shown = [.. columns.Take(MostListed)];
        string more = columns.Count > shown.Length ? $" and {columns.Count - shown.Length} more" : "";
        return columns.All(column => headings[column].Length == 1)
            && columns.DistinctBy(column => Headings.Key(Heading(column))).Count() == columns.Count
            ? $": {Wording.List(shown.Select(Heading))}{more}."
            : ":" + string.Concat(shown.Select(column => $"\n    {RowReader.Letter(column)}: {Describe(column)}")) + more;
    }

    private static bool HasAge(GridRow row, int column) => AgeBand.Of(row[column]) is not null;

    private static bool HasFraction(GridRow row) => row.Filled.Any(cell => cell.IsNumber && !double.IsInteger(cell.Value));

    private static RateAxis? AxisNamed(string heading) =>
        heading.Length > 60 ? null : AgeHeading().IsMatch(heading) ? RateAxis.Age : DurationHeading().IsMatch(heading) ? RateAxis.Duration : null;

    // The lowest row's cells span nothing, and a heading spans no further than the one above it.
    private static string[] HeadingParts(GridRow[] rows, int column)
    {
        List<string> parts = [];
        int groupStart = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            int from = column;
            while (from > groupStart && i < rows.Length - 1 && rows[i][from].IsEmpty)
            {
                from--;
            }

            if (!rows[i][from].IsEmpty)
            {
                parts.Add(string.Join(' ', rows[i][from].Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)));
                groupStart = from;
            }
        }

        return [.. parts];
    }

    // A title has one cell, or a few from the left edge where its commas split it.
    private bool IsHeading(GridRow row, bool isLowest, int ages)
    {
        (int count, int last) = (row.Filled.Count(), row.Filled.Last().Address.Column);
        return isLowest ? count > 1 || last > ages : count > 1 && (last >= count || 2 * count > Body[0].Filled.Count());
    }

    private string Describe(int column) => headings[column].Length == 0
        ? $"no heading, starts with {Wording.Quote(Body[0][column].Text)}"
        : string.Join(" / ", headings[column].Select(part => Wording.Quote(part)[1..^1]));

    private bool IsMostlyAges(int column) => 2 * Body.Count(row => HasAge(row, column)) > Body.Count;

    // The nearest text above a column's first age.
    private string HeadingAboveAges(int column) =>
        grid.Rows.Any(row => HasAge(row, column))
            ? grid.Rows.TakeWhile(row => !HasAge(row, column)).Select(row => row[column].Text).LastOrDefault(text => text.Any(char.IsLetter), "")
            : "";

    private int FindAges(string choice) =>
        new Headings([.. Enumerable.Range(0, grid.Width).Select(HeadingAboveAges)], grid.Place).Choose(choice);

    private int FindAges()
    {
        int rowsWithNumbers = grid.Rows.Count(row => row.Filled.Any(cell => cell.IsNumber));
        int[] candidates = [.. Enumerable.Range(0, grid.Width).Where(column => grid.Rows.Any(row => HasAge(row, column)))];
        int? Headed(RateAxis axis) => candidates.Where(column => AxisNamed(HeadingAboveAges(column)) == axis).Cast<int?>().FirstOrDefault();
        if ((Headed(RateAxis.Age) ?? Headed(RateAxis.Duration)) is { } headed)
        {
            return headed;
        }

        // Without a heading to go by, ages are the one column of whole numbers that rise.
        return candidates.Where(column => 2 * grid.Rows.Count(row => HasAge(row, column)) > rowsWithNumbers && MostlyRises(column)).ToArray() switch
        {
            [var only] => only,
            [] => throw new InputException(
                "found no column of whole ages or policy years with rates beside it. If there is one, name it with `age_column`."),
            var several => throw new InputException(
                $"columns {Wording.List(several.Select(RowReader.Letter), "and")} could each hold the ages. Choose with `age_column`."),
        };
    }

    private bool MostlyRises(int column)
    {
        int[] ages = [.. grid.Rows.Select(row => AgeBand.Of(row[column])?.From).OfType<int>()];
        return 10 * ages.Zip(ages.Skip(1)).Count(pair => pair.Second > pair.First) >= 8 * (ages.Length - 1);
    }

    // x, y, or a word for age in a heading that is not that of a rate.
    [GeneratedRegex(
        @"^\W*[xy]\W*$|^(?!.*(?:rate|prob|\bq))(?:.*[\W_])?"
            + @"(?:(?:issue|entry|attained)?[aâ]ges?|(?:eintritts|lebens)?alter|et[aà]|leeftijd|edad|idade)(?:$|[\W_]|x$)",
        RegexOptions.IgnoreCase)]
    private static partial Regex AgeHeading();

    [GeneratedRegex(
        @"^\W*(?:t|(?:policy[\s_-]?)?(?:years?|yr|dur|duration)|(?:versicherungs|vertrags)?jahr|dauer|(?:anti)?durata|durée|ancienneté|polisjaar)"
            + @"(?:\s*[(\[](?:t|years?|jahre)[)\]])?\W*$",
        RegexOptions.IgnoreCase)]
    private static partial Regex DurationHeading();
}
