using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using StackExchange.Redis;

namespace Cliquet.Cluster.Workers;

/// <summary>What a worker is.</summary>
/// <param name="Version">Of Cliquet.</param>
/// <param name="Threads">How many a job may use.</param>
/// <param name="Open">Reads a job that has been sent. Its work stops when the token is cancelled.</param>
/// <param name="Say">Takes a line for the worker's log, from any thread.</param>
internal sealed record WorkerSettings(string Version, int Threads, Func<JobPackage, CancellationToken, ISharedJob> Open, Action<string> Say)
{
    /// <summary>Where it listens, and where others find it.</summary>
    public IPAddress Address { get; init; } = IPAddress.Loopback;

    /// <summary>The port for other workers; the next is for coordinators. By default two free ones.</summary>
    public int? Port { get; init; }
}

/// <summary>A worker, which is an Orleans silo.</summary>
internal static class ClusterWorker
{
    // Orleans' usual three take a worker for dead whose machine is only overloaded.
    private const int MissedProbes = 5;

    /// <summary>Works until it is told to stop.</summary>
    /// <exception cref="IOException">It cannot listen, or cannot join.</exception>
    public static async Task Run(ClusterAccess access, WorkerSettings settings, CancellationToken stop)
    {
        access.RequireTlsFor(settings.Address);
        if (settings.Address.Equals(IPAddress.Any) || settings.Address.Equals(IPAddress.IPv6Any))
        {
            throw new InputException($"--address must be one at which the other machines reach this one, not {settings.Address}.");
        }

        while (!stop.IsCancellationRequested)
        {
            ConfigurationOptions redis = await OrleansSetup.CheckRedis(access, stop);
            (int siloPort, int gatewayPort) = Ports(settings);
            var eviction = new Eviction();
            IHost host = Build(access, redis, settings, (siloPort, gatewayPort), eviction);
            try
            {
                await Join(host, access, stop);
                string threads = settings.Threads == 1 ? "1 thread" : $"{Wording.Count(settings.Threads)} threads";
                settings.Say($"Worker {new IPEndPoint(settings.Address, siloPort)} has joined {access}, with {threads}.");
                await eviction.Happened.WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
            finally
            {
                await OrleansSetup.Close(host);
            }

            settings.Say(
                stop.IsCancellationRequested ? "The worker has left the cluster." : "The cluster took this worker for dead, so it joins again.");
        }
    }

    private static async Task Join(IHost host, ClusterAccess access, CancellationToken stop)
    {
        try
        {
            await host.StartAsync(stop);
        }
        catch (Exception fault) when (!stop.IsCancellationRequested)
        {
            throw new IOException(
                $"the worker cannot join {access}. Its workers must reach each other, and have the same --certificate or none.", fault);
        }
    }

    private static (int Silo, int Gateway) Ports(WorkerSettings settings)
    {
        using TcpListener silo = new(settings.Address, settings.Port ?? 0), gateway = new(settings.Address, settings.Port + 1 ?? 0);
        try
        {
            silo.Start();
            gateway.Start();
            return (((IPEndPoint)silo.LocalEndpoint).Port, ((IPEndPoint)gateway.LocalEndpoint).Port);
        }
        catch (SocketException fault)
        {
            string ports = settings.Port is { } port ? $", ports {port} and {port + 1}" : "";
            throw new IOException($"the worker cannot listen on {settings.Address}{ports}: {fault.Message}.", fault);
        }
    }

    private static IHost Build(
        ClusterAccess access, ConfigurationOptions redis, WorkerSettings settings, (int Silo, int Gateway) ports, Eviction eviction)
    {
        HostApplicationBuilder builder = OrleansSetup.NewHost();
        builder.UseOrleans(silo =>
        {
            silo.UseRedisClustering(options => options.ConfigurationOptions = redis);
            silo.ConfigureEndpoints(settings.Address, ports.Silo, ports.Gateway);
            silo.Configure<SiloMessagingOptions>(options => options.ResponseTimeout = OrleansSetup.ResponseTimeout);
            silo.Configure<GrainCollectionOptions>(options =>
                (options.CollectionQuantum, options.CollectionAge) = (TimeSpan.FromSeconds(3), TimeSpan.FromSeconds(15)));

            // With the defaults a death takes half a minute to notice, and keeps new workers out for longer.
            silo.Configure<ClusterMembershipOptions>(options =>
            {
                options.ProbeTimeout = options.MinProbeTimeout = TimeSpan.FromSeconds(1);
                options.NumMissedProbesLimit = MissedProbes;
                options.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(2);
                options.TableRefreshTimeout = TimeSpan.FromSeconds(5);
                options.MaxJoinAttemptTime = TimeSpan.FromSeconds(40);
            });
            if (access.Certificate is { } certificate)
            {
                silo.UseTls(tls => tls.RequirePeerWith(certificate));
            }
        });
        builder.Services.AddSingleton(settings).AddSingleton<IFatalErrorHandler>(eviction);
        return builder.Build();
    }

    // Orleans would end the process, but a worker that was only paused or cut off can be of use again.
    private sealed class Eviction : IFatalErrorHandler
    {
        private readonly TaskCompletionSource happened = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Task Happened => happened.Task;

        public bool IsUnexpected(Exception exception) => exception is not ThreadAbortException;

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) => happened.TrySetResult();
    }
}
