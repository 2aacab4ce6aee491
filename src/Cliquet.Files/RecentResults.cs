namespace Cliquet.Files;

/// <summary>Keeps what a few costly steps gave last, for a job that is read again and again with small changes.</summary>
internal sealed class RecentResults
{
    private const int MostKept = 16;

    private readonly Lock gate = new();
    private readonly OrderedDictionary<object, object> results = [];

    /// <summary>The kept result, or a new one.</summary>
    /// <param name="key">All that the step depends on, compared by <c>Equals</c>.</param>
    /// <param name="step">Gives something immutable.</param>
    public T Get<T>(object key, Func<T> step)
        where T : notnull
    {
        lock (gate)
        {
            object typed = (typeof(T), key);
            object result = results.Remove(typed, out object? kept) ? kept : step();
            results[typed] = result;
            if (results.Count > MostKept)
            {
                results.RemoveAt(0);
            }

            return (T)result;
        }
    }
}
