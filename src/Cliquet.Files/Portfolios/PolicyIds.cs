using System.Collections;
using System.Runtime.InteropServices;

namespace Cliquet.Files.Portfolios;

/// <summary>The rows' identifiers, end to end in one buffer: a million strings would take five times the memory.</summary>
internal sealed class PolicyIds(int capacity) : IReadOnlyList<string>, IEqualityComparer<int>
{
    private readonly List<char> characters = new(capacity * 6);
    private readonly List<int> starts = new(capacity + 1) { 0 };
    private bool isAscending = true;

    public int Count => starts.Count - 1;

    public string this[int row] => TextOf(row).ToString();

    public ReadOnlySpan<char> TextOf(int row) => CollectionsMarshal.AsSpan(characters)[starts[row]..starts[row + 1]];

    public void Add(ReadOnlySpan<char> id)
    {
        if (isAscending && Count > 0)
        {
            ReadOnlySpan<char> previous = TextOf(Count - 1);
            isAscending = id.Length == previous.Length ? id.SequenceCompareTo(previous) > 0 : id.Length > previous.Length;
        }

        characters.AddRange(id);
        starts.Add(characters.Count);
    }

    /// <summary>Each row that repeats an identifier, with the row that had it first. A sorted file needs no search.</summary>
    public IEnumerable<(int Row, int First)> Repeats()
    {
        var seen = new HashSet<int>(isAscending ? 0 : Count, this);
        for (int row = 0; row < Count && !isAscending; row++)
        {
            if (!TextOf(row).IsEmpty && !seen.Add(row) && seen.TryGetValue(row, out int first))
            {
                yield return (row, first);
            }
        }
    }

    public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, Count).Select(row => this[row]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    bool IEqualityComparer<int>.Equals(int x, int y) => TextOf(x).SequenceEqual(TextOf(y));

    int IEqualityComparer<int>.GetHashCode(int obj) => string.GetHashCode(TextOf(obj), StringComparison.Ordinal);
}
