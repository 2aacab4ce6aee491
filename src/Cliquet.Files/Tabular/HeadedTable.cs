namespace Cliquet.Files.Tabular;

/// <summary>A table of any length, read row by row below its headings. Titles above it and notes and totals below it are left out.</summary>
internal sealed class HeadedTable : IDisposable
{
    private const int RowsSearched = 60;

    private static readonly string[] TotalLabels = ["total", "totals", "grandtotal", "sum", "summe", "gesamt", "insgesamt", "totale", "totaal"];

    private static readonly string[] Units =
        ["", "%", "in%", "‰", "bp", "percent", "€", "$", "£", "eur", "usd", "gbp", "chf", "years", "jahre", "months", "monate", "text", "number", "date"];

    private readonly GridRow? headingRow;
    private readonly int firstLine;
    private readonly Cell? firstHeading;
    private readonly bool hasSeveralColumns;
    private int previousLine;

    /// <param name="file">The table.</param>
    /// <param name="sheet">Its sheet, if the user chose one.</param>
    /// <param name="expected">Headings that the caller looks for. They help to tell the heading row from titles.</param>
    public HeadedTable(TableFile file, string? sheet, IReadOnlyCollection<string> expected)
    {
        using RowReader top = file.Open(sheet);
        var head = Grid.Read(top, top.HoldsOnlyRecords ? 1 : RowsSearched);
        (headingRow, GridRow start) = top.HoldsOnlyRecords ? (head.Rows[0], head.Rows[0]) : FindStart(head, expected);
        GridRow? units = headingRow is null ? null : head.Rows.FirstOrDefault(row => row.Line == headingRow.Line + 1 && row.Filled.All(IsUnit));
        firstLine = (units ?? start).Line + (headingRow is null ? 0 : 1);
        firstHeading = headingRow?.Filled.First();
        hasSeveralColumns = start.Filled.Count() > 1;
        previousLine = firstLine - 1;
        Headings = Headings.Of(headingRow, head, units);
        Row = top.Reopen();
    }

    /// <summary>All empty if the table has no heading row.</summary>
    public Headings Headings { get; }

    /// <summary>The current row's cells. Move on with <see cref="Read"/>, not with its own.</summary>
    public RowReader Row { get; }

    /// <summary>Whether a row with more cells than headings is handed over, with its <see cref="SpillColumn"/>, and not refused.</summary>
    public bool ToleratesSpills { get; init; }

    /// <summary>The current row's first cell beyond the headings that holds anything.</summary>
    public int? SpillColumn { get; private set; }

    /// <summary>The label of a row of totals that has been left out.</summary>
    public Cell? Total { get; private set; }

    public bool Read()
    {
        Cell? note = null;
        while (Row.Read())
        {
            if (Row.Line < firstLine || RepeatsHeadings())
            {
                continue;
            }

            bool afterGap = note is not null || Row.Line > previousLine + 1;
            if (!Row.HoldsOnlyRecords && (afterGap || !char.IsAsciiDigit(Row.Initial)) && IsFooter(afterGap))
            {
                note ??= Row.CellAt(Row.FirstFilled);
                continue;
            }

            if (note is not null)
            {
                throw new InputException(
                    $"found {Wording.Quote(note.Text)} between the rows of the table. Remove that row, or start it with `# `.", note.Place);
            }

            SpillColumn = FindSpill();
            if (SpillColumn is { } column && !ToleratesSpills)
            {
                throw Spill(Row.CellAt(column), headingRow!.Width);
            }

            previousLine = Row.Line;
            return true;
        }

        return false;
    }

    public void Dispose() => Row.Dispose();

    /// <summary>The refusal of a text row with more cells than there are headings, whose cells may all have slipped.</summary>
    public static InputException Spill(Cell extra, int headings) => new(
        $"found {Wording.Quote(extra.Text)} beyond the {headings} columns that have headings. "
            + "A cell that contains the separator, such as a decimal comma, must stand in quotes.",
        extra.Place);

    /// <summary>Whether a row that starts with this text sums up the others.</summary>
    public static bool IsTotal(ReadOnlySpan<char> text)
    {
        foreach (string label in TotalLabels)
        {
            if (text.TrimEnd(':').Equals(label, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsUnit(Cell cell) => !cell.IsNumber && (cell.Text is ['(', .., ')'] or ['[', .., ']'] || Units.Contains(Headings.Key(cell.Text)));

    private static (GridRow? Headings, GridRow Start) FindStart(Grid head, IReadOnlyCollection<string> expected)
    {
        int Hits(GridRow row) => row.Filled.Count(cell => !cell.IsNumber && expected.Any(name => Headings.Matches(cell.Text, name)));
        static bool HasNumber(GridRow row) => row.Filled.Any(cell => cell.IsNumber);

        // Titles are narrower than the table, whose width is the commonest among rows with numbers.
        int usual = head.Rows.Where(HasNumber).CountBy(row => row.Filled.Count()).DefaultIfEmpty().MaxBy(count => (count.Value, count.Key)).Key;
        GridRow best = head.Rows.MaxBy(row => (Hits(row), row.Filled.Count()))!;
        if (Hits(best) > 0 && (best.Filled.Count() >= usual || !HasNumber(best)))
        {
            return (best, best);
        }

        GridRow data = head.Rows.FirstOrDefault(row => HasNumber(row) && 2 * row.Filled.Count() > usual) ?? head.Rows[0];
        GridRow? above = head.Rows.LastOrDefault(row => row.Line < data.Line && 2 * row.Filled.Count() > usual);
        return (above, above ?? data);
    }

    private int? FindSpill() =>
        headingRow is not null && Row.Width > headingRow.Width && Row.NextFilled(headingRow.Width) is var extra && extra < Row.Width ? extra : null;

    private bool RepeatsHeadings() =>
        (Row.FirstFilled < firstHeading?.Address.Column || Row.Initial == firstHeading?.Text[0])
        && headingRow!.Filled.All(cell => Row.Text(cell.Address.Column).SequenceEqual(cell.Text));

    // A lone word directly below the rows may be a record that lacks its numbers, so it is no footer.
    private bool IsFooter(bool afterGap)
    {
        int first = Row.FirstFilled;
        ReadOnlySpan<char> text = Row.Text(first);
        if (IsTotal(text))
        {
            Total ??= Row.CellAt(first);
            return true;
        }

        bool alone = hasSeveralColumns && Row.NextFilled(first + 1) == Row.Width;
        return (alone ? afterGap || text.ContainsAny(' ', ':') : text.Contains(':') && Row.Width < Headings.Count) && !Row.HasNumber();
    }
}
