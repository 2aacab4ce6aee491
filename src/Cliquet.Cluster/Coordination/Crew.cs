using System.Collections.Concurrent;
using Cliquet.Simulation.Sharing;

namespace Cliquet.Cluster.Coordination;

/// <summary>Something that has happened to a worker.</summary>
internal abstract record News(string Worker)
{
    public sealed record Joined(string Worker) : News(Worker);

    public sealed record Refused(string Worker, string Version) : News(Worker);

    public sealed record Finished(string Worker, DonePiece Piece) : News(Worker);

    /// <summary>With the piece that it had, which is nobody's now.</summary>
    public sealed record Lost(string Worker, Piece? Piece) : News(Worker);

    public sealed record Failed(string Worker, Exception Cause) : News(Worker);
}

/// <summary>The pieces to compute now, and those that were finished before.</summary>
internal sealed record Round(PieceQueue Queue, IReadOnlyList<DonePiece> Earlier);

/// <summary>Sends the job to each worker that Orleans lists, and feeds it pieces. All that happens goes into <see cref="News"/>.</summary>
internal sealed class Crew : IAsyncDisposable
{
    private static readonly TimeSpan Beat = TimeSpan.FromMilliseconds(500);

    private readonly ClusterClient client;
    private readonly string version;
    private readonly byte[] package;
    private readonly CancellationTokenSource closing = new();
    private readonly Dictionary<SiloAddress, (Task Work, CancellationTokenSource Gone)> lines = [];
    private readonly Task watching;
    private volatile Round? round;
    private volatile TaskCompletionSource newWork = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile int listed;
    private int allThreads;

    public Crew(ClusterClient client, string version, byte[] package)
    {
        (this.client, this.version, this.package) = (client, version, package);
        watching = Task.Run(Watch);
    }

    public BlockingCollection<News> News { get; } = [];

    /// <summary>How many workers the cluster has, of any version.</summary>
    public int Listed => listed;

    /// <summary>Sets the work, or wakes idle workers after a piece has been returned to it.</summary>
    public void Offer(Round work)
    {
        round = work;
        Interlocked.Exchange(ref newWork, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
    }

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.WhenAll(lines.Values.Select(line => line.Work)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        closing.Dispose();
        News.Dispose();
    }

    private async Task Watch()
    {
        for (; ; await Task.Delay(Beat, closing.Token))
        {
            // While Redis is away, the workers at hand go on.
            Task<SiloAddress[]> listing = client.Workers(closing.Token);
            await ((Task)listing).WaitAsync(closing.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (listing.IsCompletedSuccessfully)
            {
                Follow(await listing);
            }
        }
    }

    private void Follow(SiloAddress[] workers)
    {
        listed = workers.Length;
        foreach ((SiloAddress silo, (Task work, CancellationTokenSource gone)) in lines.ToArray())
        {
            if (work.IsCompleted)
            {
                lines.Remove(silo);
                gone.Dispose();
            }
            else if (!workers.Contains(silo))
            {
                gone.Cancel();
            }
        }

        foreach (SiloAddress silo in workers.Where(silo => !lines.ContainsKey(silo)))
        {
            var gone = CancellationTokenSource.CreateLinkedTokenSource(closing.Token);
            lines[silo] = (Task.Run(() => Employ(silo, gone.Token)), gone);
        }
    }

    private async Task Employ(SiloAddress silo, CancellationToken gone)
    {
        string name = silo.Endpoint.ToString();
        var line = new WorkerLine(client.Grains, silo, gone);
        (string theirVersion, int threads) = await line.Introduce();
        if (theirVersion != version)
        {
            News.Add(new News.Refused(name, theirVersion), CancellationToken.None);
            await Task.Delay(Timeout.Infinite, gone);
        }

        News.Add(new News.Joined(name), CancellationToken.None);
        Interlocked.Add(ref allThreads, threads);
        Piece? piece = null;
        try
        {
            await line.Open(package);
            while (true)
            {
                Task woken = newWork.Task;
                if (round is { } current && (piece = current.Queue.Take(threads, Volatile.Read(ref allThreads))) is { } taken)
                {
                    News.Add(new News.Finished(name, await line.Compute(taken, current.Earlier)), CancellationToken.None);
                    piece = null;
                }
                else
                {
                    await Task.WhenAny(woken, Task.Delay(2 * Beat, gone));
                    await line.KeepOpen();
                }
            }
        }
        catch (JobFailedException failure)
        {
            News.Add(new News.Failed(name, failure.InnerException!), CancellationToken.None);
            await Task.Delay(Timeout.Infinite, gone);
        }
        catch (Exception)
        {
            News.Add(new News.Lost(name, piece), CancellationToken.None);
        }
        finally
        {
            Interlocked.Add(ref allThreads, -threads);
            await line.Leave();
        }
    }
}
