using Cliquet.Files.Tabular;

namespace Cliquet.Files.Portfolios;

/// <summary>The columns of a policy file that a job uses. It is read once, however often the job is read with other settings.</summary>
internal sealed class PolicyTable
{
    public const long LargestFile = 1024 * InputFiles.Megabyte;
    public const int MostRows = 10_000_000;

    private const int MostRowsExpected = 1 << 21;

    private readonly List<int> lines;
    private readonly string rowWord;

    private PolicyTable(InputFile file, PolicyLayout layout)
    {
        using var table = new HeadedTable(file.Table, layout.Sheet, layout.ExpectedHeadings) { ToleratesSpills = true };
        (Headings, Place, rowWord) = (table.Headings, new Place(table.Row.Source), table.Row.RowWord);
        int capacity = Math.Min(file.Bytes.AsSpan().Count((byte)'\n') + 1, MostRowsExpected);
        lines = new List<int>(capacity);
        IdColumn = layout.Id is null ? null : Headings.Choose(layout.Id);
        Ids = layout.Id is null ? null : new PolicyIds(capacity);
        Counts = layout.Count is null ? null : new NumberCells(Headings.Choose(layout.Count), null, isRate: false, capacity);
        foreach (ParameterSource source in layout.Parameters)
        {
            if (layout.Find(source, Headings, Place) is { } column)
            {
                bool isPlain = Headings.Key(Headings[column]) == Headings.Key(source.Name);
                Parameters[source.Name] =
                    new NumberCells(column, source.Unit ?? (isPlain ? null : RateUnits.InHeading(Headings[column])), source.IsRate, capacity);
            }
        }

        foreach (string name in layout.Choosers.Concat(layout.GroupBy.Where(name => ParameterOf(name) is null)))
        {
            Texts[name] = new TextCells(Headings.Choose(name), capacity);
        }

        foreach (string ignored in layout.Ignored)
        {
            Headings.Choose(ignored);
        }

        ReadRows(table);
        Footer = table.Total;
        Repeats = [.. Ids?.Repeats() ?? []];
    }

    public Place Place { get; }

    public Headings Headings { get; }

    public int Rows => lines.Count;

    public int? IdColumn { get; }

    public PolicyIds? Ids { get; }

    public NumberCells? Counts { get; }

    public OrderedDictionary<string, NumberCells> Parameters { get; } = [];

    /// <summary>By the names that the layout gives them.</summary>
    public Dictionary<string, TextCells> Texts { get; } = [];

    /// <summary>The rows that have more cells than there are headings, each with the first such column.</summary>
    public List<(int Row, int Column)> Spills { get; } = [];

    public IReadOnlyList<(int Row, int First)> Repeats { get; }

    /// <summary>The label of a row of totals that was left out.</summary>
    public Cell? Footer { get; }

    public static PolicyTable Of(InputFile file, PolicyLayout layout) => file.Parsed(layout.Key, _ => new PolicyTable(file, layout));

    /// <summary>The parameter that a name stands for, itself or as the heading of its column.</summary>
    public string? ParameterOf(string name) =>
        Parameters.ContainsKey(name) ? name : Parameters.Keys.FirstOrDefault(parameter => Parameters[parameter].Column == Headings.Choose(name));

    public int LineOf(int row) => lines[row];

    /// <summary>Such as <c>line 9</c>.</summary>
    public string Locate(int row) => FormattableString.Invariant($"{rowWord} {lines[row]}");

    /// <summary>Such as <c>line 9, column D (`term`)</c>.</summary>
    public string Locate(int row, int column) =>
        $"{Locate(row)}, column {RowReader.Letter(column)}{(Headings[column].Length > 0 ? $" ({Wording.Quote(Headings[column])})" : "")}";

    /// <summary>Such as <c>policy `K007` (book.csv, line 9)</c>.</summary>
    public string Describe(int row) => Ids is null ? $"the policy in {Place}, {Locate(row)}" : $"policy {Wording.Quote(Ids[row])} ({Place}, {Locate(row)})";

    private void ReadRows(HeadedTable table)
    {
        NumberCells[] numbers = Counts is null ? [.. Parameters.Values] : [Counts, .. Parameters.Values];
        TextCells[] texts = [.. Texts.Values];
        RowReader row = table.Row;
        int idColumn = IdColumn ?? 0;
        while (table.Read())
        {
            if (lines.Count == MostRows)
            {
                throw new InputException($"a portfolio may have {Wording.Count(MostRows)} rows. Split the file, or group its policies with `count`.", Place);
            }

            if (table.SpillColumn is { } extra)
            {
                Spills.Add((lines.Count, extra));
            }

            lines.Add(row.Line);
            Ids?.Add(Unescaped(row.Text(idColumn)));
            foreach (NumberCells cells in numbers)
            {
                cells.Add(row);
            }

            foreach (TextCells cells in texts)
            {
                cells.Add(row);
            }
        }

        if (lines.Count == 0)
        {
            throw new InputException("the file has headings but no policies.", Place);
        }
    }

    // Cliquet's CSV puts an apostrophe before text that a spreadsheet would run.
    private static ReadOnlySpan<char> Unescaped(ReadOnlySpan<char> id) => id is ['\'', '=' or '+' or '-' or '@', ..] ? id[1..] : id;
}
