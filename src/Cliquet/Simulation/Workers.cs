using System.Runtime.ExceptionServices;

namespace Cliquet.Simulation;

/// <summary>The threads of one run, with its progress and its cancellation.</summary>
internal sealed record Workers(int Threads, IProgress<double>? Progress, CancellationToken Cancellation)
{
    /// <summary>
    /// Does items 0 to count − 1, handing them out in order. Each thread makes its own worker first. If several items fail, the
    /// error is that of the first, so that it does not depend on timing.
    /// </summary>
    public void ForEach(int count, Func<Action<int>> newWorker)
    {
        int next = -1;
        (int Item, Exception? Error) failure = (count, null);
        var gate = new Lock();

        void Work()
        {
            int item = 0;
            try
            {
                Action<int>? work = null;
                while ((item = Interlocked.Increment(ref next)) < Volatile.Read(ref failure.Item))
                {
                    Cancellation.ThrowIfCancellationRequested();
                    (work ??= newWorker())(item);
                }
            }
            catch (Exception error)
            {
                lock (gate)
                {
                    failure = item < failure.Item ? (item, error) : failure;
                }
            }
        }

        var helpers = new Thread[Math.Max(Math.Min(Threads, count) - 1, 0)];
        for (int i = 0; i < helpers.Length; i++)
        {
            (helpers[i] = new Thread(Work, 16 << 20) { IsBackground = true }).Start();
        }

        Work();
        Array.ForEach(helpers, helper => helper.Join());
        if (failure.Error is not null)
        {
            ExceptionDispatchInfo.Throw(failure.Error);
        }
    }

    /// <summary>Something to call with each amount of work done. It checks for cancellation, and reports each new thousandth of the total.</summary>
    public Action<long> Tracker(long total)
    {
        long done = 0;
        return amount =>
        {
            Cancellation.ThrowIfCancellationRequested();
            double after = Interlocked.Add(ref done, amount);
            if ((int)(1000 * after / total) > (int)(1000 * (after - amount) / total))
            {
                Progress?.Report(after / total);
            }
        };
    }
}
