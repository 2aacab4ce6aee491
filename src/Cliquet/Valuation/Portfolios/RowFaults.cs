using System.Collections.Concurrent;
using Cliquet.Simulation;

namespace Cliquet.Valuation.Portfolios;

/// <summary>Goes through rows on all threads, and collects those that the product refuses so that they are reported together.</summary>
internal sealed class RowFaults(Portfolio portfolio, Workers workers)
{
    private const int RowsPerItem = 256;
    private const int MostListed = 20;

    // Past this many a run that will be refused anyway stops looking.
    private const int MostCollected = 1000;

    private readonly ConcurrentDictionary<int, Fault> faults = [];

    public int Count => faults.Count;

    public IEnumerable<SkippedRow> Skipped => faults.OrderBy(fault => fault.Key).Select(fault => new SkippedRow(fault.Key, fault.Value.Cause));

    /// <summary>Takes over the rows that an earlier run has skipped.</summary>
    public RowFaults Skipping(IEnumerable<SkippedRow> rows)
    {
        foreach (SkippedRow row in rows)
        {
            faults[row.Row] = new Fault(row.Cause, null);
        }

        return this;
    }

    public bool Has(int row) => !faults.IsEmpty && faults.ContainsKey(row);

    /// <summary>Does something with each position in <paramref name="rows"/>. True if no row was refused; throws if one was and none may be skipped.</summary>
    public bool ForEach(ReadOnlyMemory<int> rows, Func<Action<int>> newWorker, bool onOneThread = false)
    {
        int before = Count;
        (onOneThread ? workers with { Threads = 1 } : workers).ForEach((rows.Length + RowsPerItem - 1) / RowsPerItem, () =>
        {
            Action<int> work = newWorker();
            return item =>
            {
                int end = portfolio.SkipsInvalid || Count <= MostCollected ? Math.Min((item + 1) * RowsPerItem, rows.Length) : 0;
                for (int i = item * RowsPerItem; i < end; i++)
                {
                    Attempt(work, i, rows.Span[i]);
                }
            };
        });
        return Count == before || (portfolio.SkipsInvalid && Count < portfolio.Rows ? false : throw Refusal());
    }

    private void Attempt(Action<int> work, int position, int row)
    {
        try
        {
            work(position);
        }
        catch (InputException refusal)
        {
            faults[row] = new Fault(refusal.Cause, refusal.Place);
        }
        catch (ValuationException failure)
        {
            faults[row] = new Fault(failure.Cause, failure.Place);
        }
    }

    private InputException Refusal()
    {
        SkippedRow[] listed = [.. Skipped.Take(MostListed)];
        string count = Count > MostCollected ? $"over {Wording.Count(MostCollected)}" : Wording.Count(Count);
        string rest = Count > listed.Length ? "\n  …" : "";
        string advice = portfolio.SkipsInvalid || Count == portfolio.Rows ? "" : "\nCorrect them, or leave them out with --skip-invalid.";
        return new InputException(
            $"the product refuses {count} of the {Wording.Count(portfolio.Rows)} "
            + $"rows:{string.Concat(listed.Select(row => $"\n  {portfolio.Describe(row.Row)}: {row.Cause}"))}{rest}{advice}",
            faults[listed[0].Row].Place);
    }

    private sealed record Fault(string Cause, Place? Place);
}
