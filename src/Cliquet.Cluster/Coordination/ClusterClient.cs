using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using StackExchange.Redis;

namespace Cliquet.Cluster.Coordination;

/// <summary>A connection to a cluster that has workers.</summary>
internal sealed class ClusterClient : IAsyncDisposable
{
    private readonly IHost host;
    private readonly ClusterAccess access;

    private ClusterClient(ClusterAccess access, ConfigurationOptions redis)
    {
        HostApplicationBuilder builder = OrleansSetup.NewHost();
        builder.UseOrleansClient(client =>
        {
            client.UseRedisClustering(options => options.ConfigurationOptions = redis);
            client.UseConnectionRetryFilter((_, _) => Task.FromResult(false));
            client.Configure<ClientMessagingOptions>(options =>
                (options.ResponseTimeout, options.LocalAddress) = (OrleansSetup.ResponseTimeout, IPAddress.Loopback));
            client.Configure<GatewayOptions>(options => options.GatewayListRefreshPeriod = TimeSpan.FromSeconds(2));
            if (access.Certificate is { } certificate)
            {
                client.UseTls(tls => tls.RequirePeerWith(certificate));
            }
        });
        (host, this.access) = (builder.Build(), access);
    }

    public IGrainFactory Grains => host.Services.GetRequiredService<IClusterClient>();

    private IMembershipTable Membership => host.Services.GetRequiredService<IMembershipTable>();

    /// <exception cref="IOException">There is no Redis, or no worker that lets this client in.</exception>
    public static async Task<ClusterClient> Connect(ClusterAccess access, CancellationToken cancellation)
    {
        var client = new ClusterClient(access, await OrleansSetup.CheckRedis(access, cancellation));
        try
        {
            await client.Start(cancellation);
            return client;
        }
        catch
        {
            await client.DisposeAsync();
            throw;
        }
    }

    /// <summary>Those that Orleans takes to be alive.</summary>
    public async Task<SiloAddress[]> Workers(CancellationToken cancellation) =>
        [.. (await Membership.ReadAllAsync(cancellation)).Members.Select(row => row.Item1).Where(row => row.Status == SiloStatus.Active)
            .Select(row => row.SiloAddress)];

    public async ValueTask DisposeAsync() => await OrleansSetup.Close(host);

    private async Task Start(CancellationToken cancellation)
    {
        await Membership.InitializeMembershipTableAsync(tryInitTableVersion: true, cancellation);
        long start = TimeProvider.System.GetTimestamp();
        SiloAddress[] workers;
        for (; (workers = await Workers(cancellation)).Length == 0; await Task.Delay(200, cancellation))
        {
            if (TimeProvider.System.GetElapsedTime(start) > access.WaitForFirstWorker)
            {
                throw new IOException($"the cluster at {access} has no worker. Start one with `cliquet worker --cluster {access}`.");
            }
        }

        Array.ForEach(workers, worker => access.RequireTlsFor(worker.Endpoint.Address));
        try
        {
            await host.StartAsync(cancellation).WaitAsync(2 * OrleansSetup.ResponseTimeout, cancellation);
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            string tls = access.Certificate is null ? "they need a --certificate" : "they have another --certificate or none";
            throw new IOException($"no worker of the cluster at {access} accepts the connection. Either they have stopped, or {tls}.", fault);
        }
    }
}
