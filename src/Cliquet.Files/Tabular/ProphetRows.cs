namespace Cliquet.Files.Tabular;

/// <summary>
/// A model point file in Prophet's style: settings, a heading row marked with <c>!</c>, and records marked with <c>*</c>.
/// A mark may have a cell of its own, which then reads as empty, or stand before the first heading and value.
/// </summary>
internal sealed class ProphetRows(RowReader rows) : RowReader(rows.Source)
{
    private bool pastHeadings;
    private long records;
    private Cell? declaredRecords;
    private Cell? unmarked;

    public override char? Separator => rows.Separator;

    public override bool HoldsOnlyRecords => true;

    /// <summary>Whether a line that starts with <c>!</c> is followed by one that starts with <c>*</c>.</summary>
    public static bool Recognises(string sample)
    {
        bool afterHeadings = false;
        foreach (ReadOnlySpan<char> line in sample.Contains('!', StringComparison.Ordinal) ? sample.AsSpan().EnumerateLines() : default)
        {
            ReadOnlySpan<char> text = line.TrimStart(" \"");
            if (afterHeadings && text is ['*', ..])
            {
                return true;
            }

            afterHeadings |= text is ['!', ..];
        }

        return false;
    }

    public override ReadOnlySpan<char> Text(int column)
    {
        if (column > 0)
        {
            return rows.Text(column);
        }

        // The number in !2 counts a table's key columns.
        ReadOnlySpan<char> rest = rows.Text(0)[1..].TrimStart();
        return records == 0 && !rest.ContainsAnyExceptInRange('0', '9') ? [] : rest;
    }

    public override RowReader Reopen() => new ProphetRows(rows.Reopen());

    public override void Dispose()
    {
        rows.Dispose();
        base.Dispose();
    }

    protected override bool ReadAny()
    {
        while (rows.Read())
        {
            (Line, Width) = (rows.Line, rows.Width);
            ReadOnlySpan<char> first = rows.Text(0);
            if (!pastHeadings)
            {
                declaredRecords = first.Equals("NUMLINES", StringComparison.OrdinalIgnoreCase) ? rows.CellAt(1) : declaredRecords;
                pastHeadings = first is ['!', ..];
                if (pastHeadings)
                {
                    return true;
                }
            }
            else if (first is ['*', ..] && unmarked is null)
            {
                records++;
                return true;
            }
            else if (first is ['*', ..] || (rows.NextFilled(1) < Width && rows.HasNumber() && Width > 2))
            {
                throw new InputException("below the row of `!`, each row must start with `*`, and this one does not.", unmarked?.Place ?? rows.PlaceOf(0));
            }
            else if (!first.Equals("VARIABLE_TYPES", StringComparison.OrdinalIgnoreCase))
            {
                unmarked ??= rows.CellAt(0);
            }
        }

        if (declaredRecords is { IsNumber: true } declared && declared.Value != records)
        {
            throw new InputException(
                $"NUMLINES is {declared.Text}, but the file has {Wording.Count(records)} with `*`. Is it cut short? If not, correct the number.",
                declared.Place);
        }

        return false;
    }
}
