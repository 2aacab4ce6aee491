using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;
using Cliquet.Cluster;
using Cliquet.Cluster.Coordination;
using Cliquet.Cluster.Workers;

namespace Cliquet.Cli.Tests.Sharing;

/// <summary>Who may join a cluster, and what a run says when it cannot have one.</summary>
public sealed class ClusterRefusalTests : IDisposable
{
    private const string Job = "value contract.yaml";

    private readonly TemporaryFolder folder = SharedJobs.NewFolder();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Without_Redis_a_run_says_so()
    {
        // Bound but not listening, so the port is this test's and refuses every connection.
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        Fails($"{Job} --cluster redis://:secret@{closed.LocalEndPoint}", $"no Redis answers at redis://{closed.LocalEndPoint}.");
    }

    [Fact]
    public async Task Without_a_worker_of_its_version_a_run_says_so()
    {
        using var cluster = new TestCluster();
        var impatient = new ClusterAccess(cluster.Url, null) { WaitForFirstWorker = TimeSpan.Zero };
        IOException alone = Assert.Throws<IOException>(() => new Coordinator(impatient, "0.0.1", new JobPackage("", [], []), _ => { }, default));
        Assert.Contains($"has no worker. Start one with `cliquet worker --cluster {cluster.Url}`", alone.Message);

        using var stop = new CancellationTokenSource();
        var joined = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var old = new WorkerSettings("0.0.1", 1, (_, _) => throw new InvalidOperationException("It was sent the job."), _ => joined.TrySetResult());
        Task worker = ClusterWorker.Run(new ClusterAccess(cluster.Url, null), old, stop.Token);
        await await Task.WhenAny(joined.Task, worker);
        Fails($"{Job} --cluster {cluster.Url}", "is refused: it runs Cliquet `0.0.1`", "has no worker of version");
        await stop.CancelAsync();
        await worker;
    }

    [Fact]
    public void The_manual_s_cluster_runs_with_TLS_and_lets_in_only_those_with_its_certificate()
    {
        using var cluster = new TestCluster(password: "secret");
        WriteCertificate("cluster.pem");
        WriteCertificate("other.pem");
        folder.Write("examples/german-smoothed.yaml", File.ReadAllText(Path.Combine(Repository.Root, "examples", "german-smoothed.yaml")));
        string InManual(string start) => SharedJobs.InManual(start).Replace("$CLUSTER", cluster.Url).Replace("$ADDRESS", "127.0.0.1");
        using var worker = Running.Cliquet(InManual("worker --cluster \"$CLUSTER\" --address"), folder.FullName);
        worker.UntilItSays("has joined");

        Fails($"{Job} --cluster {cluster.Url}", "accepts the connection", "they need a --certificate");
        Fails($"{Job} --cluster {cluster.Url} --certificate other.pem", "accepts the connection", "another --certificate");
        Fails($"{Job} --cluster redis://:wrong@127.0.0.1:{cluster.Port}", "refuses the login");
        Assert.DoesNotContain("Received", worker.Log);

        string job = InManual("value examples/german-smoothed.yaml");
        Assert.Equal(Outcome.Of(job.Split(" --cluster")[0], folder).Output, Outcome.Of(job, folder).Succeeded().Output);
        Assert.DoesNotContain("secret", worker.Log);
    }

    [Fact]
    public void Beyond_loopback_TLS_is_required_before_anything_is_opened()
    {
        using var own = new TcpListener(IPAddress.Loopback, 0);
        own.Start();
        Outcome.Of($"worker --cluster redis://{own.LocalEndpoint} --address 0.0.0.0", folder).IsRefusal("not a loopback address", "--certificate");
        Assert.False(own.Pending());

        // This only reads the text.
        Assert.Contains("needs mutual TLS", Assert.Throws<InputException>(() => new ClusterAccess("redis://redis.invalid:6379", null)).Message);
    }

    [Fact]
    public void A_certificate_that_cannot_serve_is_refused()
    {
        WriteCertificate("expired.pem", days: -1);
        WriteCertificate("good.pem");
        folder.Write("keyless.pem", File.ReadAllText(folder.PathOf("good.pem")).Split("\n\n")[0]);
        string Refusal(string name) =>
            Assert.Throws<InputException>(() => ClusterAccess.ReadCertificate(name, File.ReadAllText(folder.PathOf(name)))).Message;
        Assert.Contains("`expired.pem` expired on", Refusal("expired.pem"));
        Assert.Contains("its unencrypted private key", Refusal("keyless.pem"));
        Outcome.Of($"{Job} --certificate good.pem", folder).IsRefusal("there is no --cluster");
    }

    [Theory]
    [InlineData("")]
    [InlineData("--checkpoint kept")]
    public void A_run_on_one_machine_works_with_Orleans_taken_away(string options)
    {
        using var tool = new TemporaryFolder();
        string needed = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Cliquet.Cli.deps.json"));
        FileInfo[] files = [.. new DirectoryInfo(AppContext.BaseDirectory).GetFiles()
            .Where(file => needed.Contains(file.Name, StringComparison.Ordinal))];
        ILookup<bool, FileInfo> isOrleans = files.ToLookup(file => Regex.IsMatch(file.Name, @"^(Orleans|StackExchange|Microsoft\.Extensions)"));
        Assert.Contains(isOrleans[true], file => file.Name == "Orleans.Core.dll");
        foreach (string name in isOrleans[false].Select(file => file.Name).Union(["Cliquet.Cli.deps.json", "Cliquet.Cli.runtimeconfig.json"]))
        {
            File.Copy(Path.Combine(AppContext.BaseDirectory, name), tool.PathOf(name));
        }

        using var run = Running.Cliquet($"value solved.yaml {options}", folder.FullName, tool.FullName);
        Assert.True(run.ExitCode() == 0, run.Log);
    }

    private void Fails(string commandLine, params string[] parts)
    {
        Outcome outcome = Outcome.Of(commandLine, folder);
        Assert.True(outcome is { Code: 1, Output: "" }, $"exit {outcome.Code}: {outcome.Error}");
        Assert.All(parts, part => Assert.True(outcome.Error.Contains(part, StringComparison.Ordinal), $"no \"{part}\" in: {outcome.Error}"));
    }

    private void WriteCertificate(string name, int days = 1)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using X509Certificate2 certificate = new CertificateRequest("CN=cliquet", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-2), DateTimeOffset.UtcNow.AddDays(days));
        folder.Write(name, $"{certificate.ExportCertificatePem()}\n\n{key.ExportPkcs8PrivateKeyPem()}");
    }
}
