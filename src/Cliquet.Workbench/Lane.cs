namespace Cliquet.Workbench;

/// <summary>Does one piece of work at a time, within a time limit. A newer one cancels the older.</summary>
internal sealed class Lane(TimeSpan timeLimit)
{
    private readonly Lock gate = new();
    private CancellationTokenSource? current;
    private Task running = Task.CompletedTask;

    public void Cancel()
    {
        lock (gate)
        {
            current?.Cancel();
        }
    }

    /// <exception cref="OperationCanceledException">Newer work came, or the caller left.</exception>
    /// <exception cref="TimeoutException">The time is up.</exception>
    public async Task RunAsync(Action<CancellationToken> work, CancellationToken callerLeft)
    {
        using var deadline = new CancellationTokenSource(timeLimit);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token, callerLeft);
        Task mine;
        lock (gate)
        {
            current?.Cancel();
            current = stop;

            // On a thread of its own, since a busy pool could not take the request that is to cancel it.
            mine = running = running.ContinueWith(
                _ =>
                {
                    stop.Token.ThrowIfCancellationRequested();
                    work(stop.Token);
                },
                CancellationToken.None,
                TaskContinuationOptions.LongRunning,
                TaskScheduler.Default);
        }

        try
        {
            await mine;
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested)
        {
            throw new TimeoutException(
                $"this takes longer than the workbench's limit of {Wording.Number(timeLimit.TotalSeconds)} s. "
                + "Use fewer paths, or download the job and run `cliquet value`.");
        }
        finally
        {
            lock (gate)
            {
                current = current == stop ? null : current;
            }
        }
    }
}
