using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Connections.Security;
using Orleans.Serialization;
using StackExchange.Redis;

namespace Cliquet.Cluster;

/// <summary>The settings that workers and coordinators have in common.</summary>
internal static class OrleansSetup
{
    /// <summary>No call does the work itself, so a longer silence means that something is wrong.</summary>
    public static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(15);

    private const string ClusterName = "cliquet";

    /// <summary>A host that reads no configuration, logs nothing and leaves signals to the command.</summary>
    public static HostApplicationBuilder NewHost()
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings { DisableDefaults = true });
        builder.Services.AddSingleton<IHostLifetime, SilentLifetime>();
        builder.Services.AddSerializer(serializer => serializer.AddAssembly(typeof(OrleansSetup).Assembly));
        builder.Services.Configure<ClusterOptions>(options => (options.ClusterId, options.ServiceId) = (ClusterName, ClusterName));
        return builder;
    }

    /// <summary>How to connect to Redis, once that has been seen to work.</summary>
    /// <exception cref="IOException">It does not.</exception>
    public static async Task<ConfigurationOptions> CheckRedis(ClusterAccess access, CancellationToken cancellation)
    {
        string[] login = [.. access.Url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
        var options = new ConfigurationOptions
        {
            EndPoints = { { access.Url.IdnHost, access.Port } },
            User = login is [{ Length: > 0 } user, _] ? user : null,
            Password = login[^1].Length > 0 ? login[^1] : null,
            Ssl = access.Url.Scheme == "rediss",
            ConnectTimeout = 5000,
            ConnectRetry = 1,
        };
        try
        {
            await using ConnectionMultiplexer redis = await ConnectionMultiplexer.ConnectAsync(options).WaitAsync(cancellation);
            await redis.GetDatabase().PingAsync();
            return options;
        }
        catch (Exception fault) when (fault is RedisException or TimeoutException)
        {
            throw new IOException(
                fault is RedisConnectionException { FailureType: ConnectionFailureType.AuthenticationFailure } or RedisServerException
                    ? $"Redis at {access} refuses the login. Give its password as redis://:PASSWORD@HOST:PORT."
                    : $"no Redis answers at {access}. Start `redis-server` there, or correct --cluster.",
                fault);
        }
    }

    /// <summary>Each side must prove that it holds this very certificate, so neither names nor authorities matter.</summary>
    public static void RequirePeerWith(this TlsOptions tls, X509Certificate2 certificate)
    {
        tls.LocalCertificate = certificate;
        tls.RemoteCertificateMode = tls.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.RemoteCertificateValidation = (peer, _, _) => peer.RawDataMemory.Span.SequenceEqual(certificate.RawDataMemory.Span);
        tls.OnAuthenticateAsClient = (_, options) => options.TargetHost = ClusterName;
    }

    /// <summary>Stops in good order if that is quick.</summary>
    public static async Task Close(IHost host)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(5));
        await host.StopAsync(patience.Token).WaitAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.Run(host.Dispose).WaitAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private sealed class SilentLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
