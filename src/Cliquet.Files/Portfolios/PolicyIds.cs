using System.Collections;

namespace Cliquet.Files.Portfolios;

/// <summary>The rows' identifiers, end to end in one buffer: a million strings would take five times the memory.</summary>
internal sealed class PolicyIds(int capacity) : IReadOnlyList<string>, IEqualityComparer<int>
{
    private char[] characters = new char[capacity * 6];
    private int[] starts = new int[capacity + 1];
    private bool isAscending = true;

    public int Count { get; private set; }

    public string this[int row] => TextOf(row).ToString();

    public ReadOnlySpan<char> TextOf(int row) => new(characters, starts[row], starts[row + 1] - starts[row]);

    public void Add(ReadOnlySpan<char> id)
    {
        isAscending = isAscending && (Count == 0 || Follows(id, TextOf(Count - 1)));
        int end = starts[Count];
        if (end + id.Length > characters.Length)
        {
            Array.Resize(ref characters, (int)Math.Min(2L * (end + id.Length), Array.MaxLength));
        }

        if (Count + 1 == starts.Length)
        {
            Array.Resize(ref starts, 2 * starts.Length);
        }

        foreach (char character in id)
        {
            characters[end++] = character;
        }

        starts[++Count] = end;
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

    // Shorter first, so that 9 comes before 10.
    private static bool Follows(ReadOnlySpan<char> id, ReadOnlySpan<char> previous)
    {
        int i = 0;
        while (id.Length == previous.Length && i < id.Length && id[i] == previous[i])
        {
            i++;
        }

        return id.Length != previous.Length ? id.Length > previous.Length : i < id.Length && id[i] > previous[i];
    }
}
