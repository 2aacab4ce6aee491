namespace Cliquet.Files.Tabular;

/// <summary>Settles what 1.234 or 1,234 means from the numbers that can be read one way only: first its column's, then the file's.</summary>
/// <param name="rows">A reader of its own, which is read only as far as needed.</param>
internal sealed class DecimalMarks(RowReader rows) : IDisposable
{
    private const int RowsThatSuffice = 2000;

    private readonly Dictionary<int, Evidence> columns = [];
    private Evidence file;
    private int rowsSeen;
    private bool finished;

    [Flags]
    private enum Evidence
    {
        None = 0,
        Point = 1,
        Comma = 2,
    }

    /// <summary>Whether a number's last three digits follow a mark: a quick test that most numbers fail.</summary>
    public static bool CouldGroupThousands(ReadOnlySpan<char> number)
    {
        int end = number.Length;
        while (end > 0 && !char.IsAsciiDigit(number[end - 1]))
        {
            end--;
        }

        return end > 4 && number[end - 4] is '.' or ',';
    }

    /// <summary>The column's decimal mark, or null if it cannot be told. <paramref name="written"/> is the mark in the cell in question.</summary>
    public DecimalMark? Of(int column, DecimalMark written)
    {
        while (!finished && (rowsSeen < RowsThatSuffice || !columns.ContainsKey(column)))
        {
            finished = !rows.Read();
            rowsSeen++;
            if (!finished)
            {
                Weigh();
            }
        }

        return columns.TryGetValue(column, out Evidence own) ? Verdict(own)
            : Verdict(file) ?? (written == DecimalMark.Point && rows.Separator == ',' ? DecimalMark.Point : null);
    }

    public void Dispose() => rows.Dispose();

    private static DecimalMark? Verdict(Evidence evidence) => evidence switch
    {
        Evidence.Point => DecimalMark.Point,
        Evidence.Comma => DecimalMark.Comma,
        _ => null,
    };

    private void Weigh()
    {
        for (int column = 0; column < rows.Width; column++)
        {
            // A sheet's true numbers say nothing about those that were typed into it as text.
            ReadOnlySpan<char> text = rows is SheetRows sheet && sheet.HoldsNumber(column) ? [] : rows.Text(column);
            if (text.IndexOfAny('.', ',') < 0 || text[^1] is '.' or ',')
            {
                continue;
            }

            bool withPoint = NumberText.TryParse(text, DecimalMark.Point, out _, out _);
            bool withComma = NumberText.TryParse(text, DecimalMark.Comma, out _, out _);
            if (withPoint != withComma)
            {
                Evidence found = withPoint ? Evidence.Point : Evidence.Comma;
                columns[column] = columns.GetValueOrDefault(column) | found;
                file |= found;
            }
        }
    }
}
