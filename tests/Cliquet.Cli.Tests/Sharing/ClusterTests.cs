using System.Text.RegularExpressions;

namespace Cliquet.Cli.Tests.Sharing;

/// <summary>Runs on one cluster of real worker processes.</summary>
public sealed class ClusterTests(ClusterTests.TwoWorkers shared) : IClassFixture<ClusterTests.TwoWorkers>, IDisposable
{
    private const string Brief = "value solved.yaml --set parameters.floor=1 --set product=long.cliquet";

    // Seconds of work in sixteen pieces or more, so that there is time to kill a process in the middle.
    private const string Long = $"{Brief} --set simulation.paths=1048576";

    private readonly TemporaryFolder folder = NewFolder();

    private TestCluster Cluster => shared.Started.Value;

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(SharedJobs.Contract)]
    [InlineData(SharedJobs.Fund)]
    [InlineData(SharedJobs.LifeShocks)]
    [InlineData(SharedJobs.Sweep)]
    public void A_cluster_gives_the_bytes_of_a_local_run(string job)
    {
        Outcome outcome = OnCluster(job).Succeeded();
        Assert.Equal(SharedJobs.Local(job, folder), outcome.Output);
        Assert.Matches(@"(\d+) of \1 parts done: \d+ by 127\.0\.0\.1:\d+", outcome.Error);
    }

    [Fact]
    public void The_manual_s_sweep_runs()
    {
        string sweep = SharedJobs.InManual("sweep").Replace("$CLUSTER", Cluster.Url);
        Assert.Equal(Outcome.Of(sweep.Split(" --cluster")[0], Repository.Root).Output, Outcome.Of(sweep, Repository.Root).Succeeded().Output);
    }

    [Fact]
    public async Task A_worker_may_be_killed_in_the_middle_of_a_run()
    {
        // A worker that is killed before it holds a piece is not missed, and the run may end before its death is known.
        bool wasMissed = false;
        for (int attempt = 0; attempt < 5 && !wasMissed; attempt++)
        {
            Running victim = Cluster.StartWorker().UntilItSays("has joined");
            string name = Regex.Match(victim.Log, @"Worker (\S+) has joined").Groups[1].Value;

            // A new process is slow to read its first job, and the others would be half done by then.
            victim.Until(() => OnCluster($"{Brief} --set simulation.paths=65536").Succeeded().Error.Contains($"by {name}"));
            Task<Outcome> run = Task.Run(() => OnCluster($"{Long} --checkpoint kept"));
            victim.Until(() => FinishedPieces() > 2 + attempt || run.IsCompleted).Kill();

            Outcome outcome = (await run).Succeeded();
            Assert.Equal(shared.LongResult(folder), outcome.Output);
            wasMissed = outcome.Error.Contains($"Worker {name} is lost");
            Directory.Delete(folder.PathOf("kept"), recursive: true);
        }

        Assert.True(wasMissed);
    }

    [Fact]
    public void A_coordinator_that_is_killed_goes_on_from_its_checkpoint()
    {
        using (var first = Running.Cliquet($"{Long} --checkpoint kept --cluster {Cluster.Url}", folder.FullName))
        {
            first.Until(() => FinishedPieces() >= 2);
        }

        Outcome resumed = OnCluster($"{Long} --checkpoint kept").Succeeded();
        int kept = int.Parse(Regex.Match(resumed.Error, @"Going on from (\d+)").Groups[1].ValueSpan, null);
        Assert.Contains($"{256 - kept} of {256 - kept} parts done", resumed.Error);
        Assert.Equal(shared.LongResult(folder), resumed.Output);
    }

    [Fact]
    public void A_job_that_fails_on_the_workers_reports_its_cause_once()
    {
        Outcome outcome = OnCluster("value failing.yaml");
        Assert.Equal((1, ""), (outcome.Code, outcome.Output));
        Assert.Single(Regex.Matches(outcome.Error, "error: failing.cliquet:2:8: `x` has no finite value"));
        Assert.DoesNotContain("goes to another", outcome.Error);
    }

    private static TemporaryFolder NewFolder()
    {
        TemporaryFolder folder = SharedJobs.NewFolder();
        folder.Write("long.cliquet", """
            parameter term = 7
            parameter steps_per_year = 12
            parameter floor = 1
            table mortality
            account[0] = 1
            account[t] = account[t-1] * max(floor, equity[t] / equity[t-1]) ^ 0.3 * (1 - mortality(t) / 12)
            result value = pv(account[last] at last)
            """);
        return folder;
    }

    private Outcome OnCluster(string job) => Outcome.Of($"{job} --cluster {Cluster.Url} --format json", folder);

    private int FinishedPieces() => Directory.Exists(folder.PathOf("kept")) ? Directory.GetFiles(folder.PathOf("kept"), "*.json").Length : 0;

    public sealed class TwoWorkers : IDisposable
    {
        private string longResult;

        internal Lazy<TestCluster> Started { get; } = new(() =>
        {
            var cluster = new TestCluster();
            try
            {
                Running[] workers = [cluster.StartWorker(), cluster.StartWorker()];
                Array.ForEach(workers, worker => worker.UntilItSays("has joined"));
                return cluster;
            }
            catch
            {
                cluster.Dispose();
                throw;
            }
        });

        public void Dispose()
        {
            if (Started.IsValueCreated)
            {
                Started.Value.Dispose();
            }
        }

        internal string LongResult(TemporaryFolder folder) => longResult ??= SharedJobs.Local(Long, folder);
    }
}
