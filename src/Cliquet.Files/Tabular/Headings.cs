namespace Cliquet.Files.Tabular;

/// <summary>A table's column headings, which match whatever their case, spaces, hyphens and underscores.</summary>
/// <param name="texts">One a column, empty where there is none.</param>
/// <param name="place">The table, for messages.</param>
internal sealed class Headings(IReadOnlyList<string> texts, Place place)
{
    private const int MostListed = 30;

    public int Count => texts.Count;

    public string this[int column] => column < texts.Count ? texts[column] : "";

    /// <summary>A row of units below the headings becomes part of them: <c>rate</c> over <c>%</c> reads <c>rate (%)</c>.</summary>
    public static Headings Of(GridRow? row, Grid grid, GridRow? units = null)
    {
        // A dash says that the column has no unit.
        string Unit(int column) => units?[column].Text.Trim('(', ')', '[', ']') is { } unit && Key(unit).Length > 0 ? $" ({unit})" : "";
        return new([.. Enumerable.Range(0, grid.Width).Select(column => row?[column].Text + Unit(column))], grid.Place);
    }

    /// <summary>What is compared: <c>Guaranteed Rate</c> and <c>guaranteed_rate</c> have the same key.</summary>
    public static string Key(string text) =>
        string.Concat(text.TrimStart('#').Where(c => !char.IsWhiteSpace(c) && c is not ('_' or '-' or '\u200B' or '\uFEFF'))).ToLowerInvariant();

    /// <summary>Whether a heading is that name, perhaps followed by a unit, as in <c>Rate (%)</c> or <c>Premium [EUR]</c>.</summary>
    public static bool Matches(string heading, string name) => Key(heading) == Key(name) || Key(WithoutUnit(heading)) == Key(name);

    /// <summary>The column with this heading, or null. Two such columns are refused.</summary>
    public int? Find(string name)
    {
        int[] found = Where(heading => Key(heading) == Key(name));
        found = found.Length > 0 ? found : Where(heading => Matches(heading, name));
        found = found.Length > 1 && Where(heading => heading == name) is [var exact] ? [exact] : found;
        return found switch
        {
            [] => null,
            [var only] => only,
            _ => throw new InputException(
                $"the heading {Wording.Quote(name)} stands over columns {Wording.List(found.Select(RowReader.Letter), "and")}. "
                    + "Rename one, or choose by letter.",
                place),
        };
    }

    /// <summary>The column that a user chose, by heading or else by letter.</summary>
    public int Choose(string choice)
    {
        if (Find(choice) is { } column)
        {
            return column;
        }

        int lettered = choice.Length is > 0 and <= 3 && choice.All(char.IsAsciiLetter)
            ? choice.ToUpperInvariant().Aggregate(0, (number, letter) => (number * 26) + (letter - 'A' + 1)) - 1
            : Count;
        return lettered < Count
            ? lettered
            : throw new InputException(
                $"there is no column {Wording.Quote(choice)}.{Wording.DidYouMean(choice, texts)} Choose {List(Enumerable.Range(0, Count))}.",
                place);
    }

    /// <summary>Columns for a message, each by its heading, or by its letter where the heading would not single it out.</summary>
    public string List(IEnumerable<int> columns)
    {
        string[] names = [.. columns.Take(MostListed + 1).Select(Name)];
        return names.Length > MostListed ? $"{string.Join(", ", names[..MostListed].Select(Wording.Quote))} or a later one" : Wording.List(names);
    }

    /// <summary>What a user writes to choose this column.</summary>
    public string Name(int column) =>
        this[column].Length > 0 && Where(heading => Key(heading) == Key(this[column])).Length == 1 ? this[column] : RowReader.Letter(column);

    private static string WithoutUnit(string heading) =>
        heading is [.., ')' or ']'] && heading.AsSpan().LastIndexOfAny('(', '[') is > 0 and var open ? heading[..open]
        : heading.EndsWith(" in %", StringComparison.OrdinalIgnoreCase) ? heading[..^5]
        : heading.TrimEnd('%', '‰');

    private int[] Where(Func<string, bool> test) => [.. Enumerable.Range(0, Count).Where(column => texts[column].Length > 0 && test(texts[column]))];
}
