using System.Runtime.ExceptionServices;
using Cliquet.Simulation.Sharing;

namespace Cliquet.Cluster.Coordination;

/// <summary>Has a job's pieces computed by a cluster, and decides when a run has failed. It is used from one thread.</summary>
internal sealed class Coordinator : IDisposable
{
    // A piece that takes its worker down, for want of memory say, must not go through the whole cluster.
    private const int MostLosses = 4;
    private static readonly TimeSpan WaitForWorker = TimeSpan.FromSeconds(20);

    private readonly ClusterAccess access;
    private readonly string version;
    private readonly Action<string> say;
    private readonly CancellationToken cancellation;
    private readonly ClusterClient client;
    private readonly Crew crew;
    private readonly HashSet<string> working = [];
    private readonly Dictionary<string, string> refused = [];
    private readonly Dictionary<(int Stage, int First), int> losses = [];
    private int timesDeserted;

    /// <summary>Connects and sends the job, which the workers read while the caller does.</summary>
    /// <exception cref="IOException">There is no Redis, or no worker that lets this client in.</exception>
    public Coordinator(ClusterAccess access, string version, JobPackage job, Action<string> say, CancellationToken cancellation)
    {
        (this.access, this.version, this.say, this.cancellation) = (access, version, say, cancellation);
        byte[] package = job.Pack();
        client = Task.Run(() => ClusterClient.Connect(access, cancellation), cancellation).GetAwaiter().GetResult();
        crew = new Crew(client, version, package);
    }

    /// <summary>Gives each piece as it is finished, with its worker's name, until none is missing.</summary>
    public IEnumerable<(string Worker, DonePiece Piece)> Compute(Piece[] missing, IReadOnlyList<DonePiece> earlier)
    {
        var round = new Round(new PieceQueue(missing), earlier);
        crew.Offer(round);
        long lastSeen = TimeProvider.System.GetTimestamp();
        for (int left = round.Queue.Parts; left > 0;)
        {
            lastSeen = working.Count > 0 ? TimeProvider.System.GetTimestamp() : lastSeen;
            if (!crew.News.TryTake(out News? news, millisecondsTimeout: 250, cancellation))
            {
                RefuseToWait(TimeProvider.System.GetElapsedTime(lastSeen));
            }
            else if (news is News.Finished finished)
            {
                left -= finished.Piece.Parts.Length;
                timesDeserted = 0;
                yield return (finished.Worker, finished.Piece);
            }
            else
            {
                Note(news, round);
            }
        }
    }

    public void Dispose() => Task.Run(async () =>
    {
        await crew.DisposeAsync();
        await client.DisposeAsync();
    }).GetAwaiter().GetResult();

    private void Note(News news, Round round)
    {
        switch (news)
        {
            case News.Joined:
                working.Add(news.Worker);
                say($"Worker {news.Worker} has joined the run.");
                break;
            case News.Refused other:
                refused[news.Worker] = other.Version;
                say($"Worker {news.Worker} is refused: it runs Cliquet {Wording.Quote(other.Version)}, and this is {version}.");
                break;
            case News.Lost lost:
                working.Remove(news.Worker);
                say($"Worker {news.Worker} is lost{(lost.Piece is null ? "" : ", and its piece goes to another")}.");
                Retry(lost.Piece, round);
                if (working.Count == 0 && ++timesDeserted == MostLosses)
                {
                    throw new IOException(
                        $"all workers were lost {MostLosses} times with nothing finished in between. They may have too little memory for the job.");
                }

                break;
            case News.Failed failed:
                ExceptionDispatchInfo.Throw(failed.Cause);
                break;
        }
    }

    private void Retry(Piece? lost, Round round)
    {
        if (lost is not { } piece)
        {
            return;
        }

        (int, int) start = (piece.Stage, piece.First);
        losses[start] = losses.GetValueOrDefault(start) + 1;
        if (losses[start] == MostLosses)
        {
            throw new IOException($"{MostLosses} workers were lost on the same piece of the job. They may have too little memory for it.");
        }

        round.Queue.Return(piece);
        crew.Offer(round);
    }

    private void RefuseToWait(TimeSpan withoutWorker)
    {
        if (working.Count == 0 && refused.Count > 0 && refused.Count >= crew.Listed)
        {
            throw new IOException(
                $"the cluster at {access} has no worker of version {version}, only of {Wording.List(refused.Values.Distinct(), "and")}.");
        }

        if (withoutWorker > WaitForWorker)
        {
            throw new IOException($"no worker of the cluster at {access} has answered for {WaitForWorker.Seconds} seconds.");
        }
    }
}
