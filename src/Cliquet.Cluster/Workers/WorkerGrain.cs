using System.Globalization;

namespace Cliquet.Cluster.Workers;

/// <summary>
/// Holds a job for as long as its coordinator keeps calling. Orleans collects an idle grain, which stops the work of a coordinator that
/// has died.
/// </summary>
internal sealed class WorkerGrain(WorkerSettings settings, ILocalSiloDetails silo) : Grain, IWorkerGrain, IDisposable
{
    private const int StackBytes = 16 << 20;

    private readonly CancellationTokenSource leaving = new();
    private MemoryStream inbox = new();
    private WorkerJob? job;
    private Task<byte[]>? answer;

    // After a failure Orleans makes the grain anew, perhaps elsewhere. The coordinator must then start again.
    private Task<byte[]> Answer => answer ?? throw new InvalidOperationException("The worker no longer has the job.");

    public Task<string[]> Introduce()
    {
        job = new WorkerJob(settings, leaving.Token);
        return Task.FromResult<string[]>(
            [settings.Version, silo.SiloAddress.ToParsableString(), settings.Threads.ToString(CultureInfo.InvariantCulture)]);
    }

    public Task Send(byte[] chunk, bool isLast)
    {
        WorkerJob current = job ?? throw new InvalidOperationException("The worker no longer has the job.");
        inbox.Write(chunk);
        if (isLast)
        {
            // On a thread of its own, so that Orleans goes on answering probes.
            (byte[] order, inbox) = (inbox.ToArray(), new MemoryStream());
            var outcome = new TaskCompletionSource<byte[]>(TaskCreationOptions.RunContinuationsAsynchronously);
            new Thread(() => outcome.SetResult(current.Obey(order)), StackBytes) { IsBackground = true }.Start();
            answer = outcome.Task;
        }

        return Task.CompletedTask;
    }

    public async Task<int> AwaitAnswer() => await Task.WhenAny(Answer, Task.Delay(TimeSpan.FromSeconds(1))) == Answer ? (await Answer).Length : -1;

    public async Task<byte[]> Fetch(int offset)
    {
        byte[] bytes = await Answer;
        return bytes[offset..(offset + Math.Min(IWorkerGrain.ChunkBytes, bytes.Length - offset))];
    }

    public Task Leave()
    {
        DeactivateOnIdle();
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) => leaving.CancelAsync();

    public void Dispose() => leaving.Dispose();
}
