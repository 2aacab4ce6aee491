using System.Collections;

namespace Cliquet.Reports;

/// <summary>A column's cells, each made when it is read, so that a table of a million rows is never held twice.</summary>
internal sealed class Cells<T>(int count, Func<int, T> at) : IReadOnlyList<T>
{
    public int Count => count;

    public T this[int index] => at(index);

    public IEnumerator<T> GetEnumerator() => Enumerable.Range(0, count).Select(at).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
