using System.Runtime.InteropServices;
using Cliquet.Files.Tabular;

namespace Cliquet.Files.Portfolios;

/// <summary>A column of a few different texts, such as sex or tariff.</summary>
internal sealed class TextCells(int column, int capacity)
{
    private readonly Dictionary<string, int> positions = new(StringComparer.Ordinal);
    private readonly List<string> texts = [];
    private readonly List<int> chosen = new(capacity);

    public int Column => column;

    /// <summary>The different texts, in the order of their first rows.</summary>
    public IReadOnlyList<string> Texts => texts;

    /// <summary>For each row, its position in <see cref="Texts"/>.</summary>
    public ReadOnlySpan<int> Positions => CollectionsMarshal.AsSpan(chosen);

    public void Add(RowReader row)
    {
        ReadOnlySpan<char> text = row.Text(column);
        if (!positions.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out int position))
        {
            texts.Add(text.ToString());
            positions[texts[^1]] = position = texts.Count - 1;
        }

        chosen.Add(position);
    }
}
