using nietras.SeparatedValues;

namespace Cliquet.Files.Tabular;

/// <summary>The rows of a text file whose cells stand between commas, semicolons, tabs, bars or spaces.</summary>
internal sealed class DelimitedRows : RowReader
{
    private const int SampleCharacters = 1 << 16;
    private const int MostColumns = 16_384;

    private readonly Func<TextReader> openText;
    private readonly char separator;
    private readonly SepReader reader;
    private int nextLine = 1;

    private DelimitedRows(string name, Func<TextReader> openText, char separator)
        : base(name)
    {
        this.openText = openText;
        this.separator = separator;
        var options = new SepReaderOptions { Sep = new Sep(separator), HasHeader = false, DisableColCountCheck = true };
        try
        {
            reader = options.From(openText());
        }
        catch (NotSupportedException)
        {
            throw RowTooLong();
        }
    }

    public override char? Separator => separator;

    public static RowReader Open(string name, byte[] bytes)
    {
        using TextReader text = TextDecoding.Open(name, bytes);
        char[] buffer = new char[SampleCharacters];
        string sample = new(buffer, 0, text.ReadBlock(buffer));
        if (sample.TrimStart() is ['<' or '{', ..])
        {
            throw new InputException("this is HTML, XML or JSON, not a table. Save it as CSV or as an .xlsx workbook.", new Place(name));
        }

        char separator = Separators.Detect(sample);
        if (separator != ' ')
        {
            var rows = new DelimitedRows(name, () => TextDecoding.Open(name, bytes), separator);
            return ProphetRows.Recognises(sample) ? new ProphetRows(rows) : rows;
        }

        string tabbed = AlignedText.WithTabs(name, TextDecoding.Decode(name, bytes));
        return new DelimitedRows(name, () => new StringReader(tabbed), '\t');
    }

    public override ReadOnlySpan<char> Text(int column)
    {
        ReadOnlySpan<char> cell = (uint)column < (uint)Width ? reader.Current[column].Span : [];
        return cell.IsEmpty || (IsBare(cell[0]) && IsBare(cell[^1])) ? cell : Unwrap(cell);
    }

    public override RowReader Reopen() => new DelimitedRows(Source, openText, separator);

    public override void Dispose()
    {
        reader.Dispose();
        base.Dispose();
    }

    protected override bool ReadAny()
    {
        try
        {
            if (!reader.MoveNext())
            {
                return false;
            }
        }
        catch (NotSupportedException)
        {
            Line = nextLine;
            throw RowTooLong();
        }

        SepReader.Row row = reader.Current;

        // Sep's LineNumberFrom lags in a file that it reads without a header.
        Line = nextLine;
        nextLine = row.LineNumberToExcl;
        Width = Line == 1 && Separators.Declared(row.Span) is not null ? 0 : row.ColCount;
        if (Width > MostColumns)
        {
            throw Refusal($"this row has {Wording.Count(Width)} cells; the limit is {Wording.Count(MostColumns)}.");
        }

        if (row.Span.Contains('"'))
        {
            RefuseOpenQuote(row);
        }

        return true;
    }

    private static bool IsBare(char edge) => edge is > '"' and < '\u007F';

    private static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text) => text.Trim().Trim("\uFEFF\u200B\u001A").Trim();

    private static ReadOnlySpan<char> Unwrap(ReadOnlySpan<char> cell)
    {
        ReadOnlySpan<char> text = Trim(cell);
        if (text is not (['"', .., '"'] or ['=', '"', .., '"']))
        {
            return text;
        }

        // ="007" is how exports keep Excel from dropping leading zeros.
        text = Trim(text[(text[0] == '=' ? 2 : 1)..^1]);
        return text.Contains('"') ? text.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : text;
    }

    // A stray quote would swallow the rows that follow it.
    private void RefuseOpenQuote(SepReader.Row row)
    {
        for (int column = 0; column < Width; column++)
        {
            ReadOnlySpan<char> cell = row[column].Span;
            if (cell.ContainsAny('\n', '\r') && (Trim(cell) is not ['"', .., '"'] || cell.Count('"') % 2 == 1))
            {
                throw new InputException("a quotation mark opens here and is not closed. Put the cell in quotes and double those inside it.", PlaceOf(column));
            }
        }
    }

    private InputException RowTooLong() => Refusal("this row runs on for millions of characters. Is a quotation mark left open?");
}
