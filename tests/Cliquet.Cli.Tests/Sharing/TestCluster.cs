using System.Net;
using System.Net.Sockets;

namespace Cliquet.Cli.Tests.Sharing;

/// <summary>A Redis server of its own on loopback, and worker processes in a folder that holds no input.</summary>
internal sealed class TestCluster : IDisposable
{
    private readonly TemporaryFolder empty;
    private readonly List<Running> processes = [];

    /// <summary>Skips the calling test where there is no <c>redis-server</c>.</summary>
    public TestCluster(string password = null)
    {
        string redis = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "redis-server")).FirstOrDefault(File.Exists);
        Assert.SkipWhen(redis is null, "needs redis-server");
        using (var free = new TcpListener(IPAddress.Loopback, 0))
        {
            free.Start();
            Port = ((IPEndPoint)free.LocalEndpoint).Port;
        }

        empty = new TemporaryFolder();
        Url = $"redis://{(password is null ? "" : $":{password}@")}127.0.0.1:{Port}";
        processes.Add(
            new Running(redis, ["--bind", "127.0.0.1", "--port", $"{Port}", "--save", "", "--requirepass", password ?? ""], empty.FullName));
        processes[0].UntilItSays("Ready to accept connections");
    }

    public int Port { get; }

    public string Url { get; }

    public Running StartWorker()
    {
        processes.Add(Running.Cliquet(SharedJobs.InManual("worker --cluster \"$CLUSTER\" --threads 1").Replace("$CLUSTER", Url), empty.FullName));
        return processes[^1];
    }

    public void Dispose()
    {
        processes.ForEach(process => process.Dispose());
        empty.Dispose();
    }
}
