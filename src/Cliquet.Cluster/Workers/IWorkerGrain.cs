namespace Cliquet.Cluster.Workers;

/// <summary>One coordinator's line to one worker. Orders and answers go in chunks, and no call waits for the work.</summary>
[Alias("cliquet.worker")]
internal interface IWorkerGrain : IGrainWithGuidKey
{
    const int ChunkBytes = 4 << 20;

    /// <summary>The version, the silo's address and the number of threads. Every version must keep this call, so that it can be told apart.</summary>
    [Alias("introduce")]
    Task<string[]> Introduce();

    /// <summary>Adds to the next order, and starts on it after its last chunk.</summary>
    [Alias("send")]
    Task Send(byte[] chunk, bool isLast);

    /// <summary>The length of the latest answer, or −1 if there is none within a second.</summary>
    [Alias("await")]
    Task<int> AwaitAnswer();

    [Alias("fetch")]
    Task<byte[]> Fetch(int offset);

    /// <summary>Stops the work and frees the job.</summary>
    [Alias("leave")]
    Task Leave();
}
