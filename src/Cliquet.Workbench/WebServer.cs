using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Cliquet.Workbench;

/// <summary>Kestrel on the loopback address. The host is an empty one, so no environment variable or settings file can open another address.</summary>
internal sealed class WebServer(WebApplication application, Endpoints endpoints, Uri address) : IWorkbench
{
    private const int MostConnections = 64;

    public Uri Address => address;

    public static async Task<IWorkbench> StartAsync(Workspace workspace, WorkbenchSettings settings)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton<IHostLifetime, CallersLifetime>();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxConcurrentConnections = MostConnections;
            kestrel.Limits.MaxRequestBodySize = Endpoints.LargestDraft;
            kestrel.Listen(IPAddress.Loopback, settings.Port);
        });
        WebApplication application = builder.Build();
        var gate = new Gate();
        var endpoints = new Endpoints(workspace, settings);
        application.Run(context => gate.Admit(context) is { } path ? endpoints.AnswerAsync(context, path) : Gate.RefuseAsync(context));
        try
        {
            await application.StartAsync();
        }
        catch (Exception fault) when (fault is IOException or SocketException)
        {
            await application.DisposeAsync();
            throw new IOException($"port {settings.Port} is in use, or not allowed. Choose another with --port, or leave that out.", fault);
        }

        return new WebServer(application, endpoints, new Uri($"{application.Urls.Single()}/{gate.Token}/"));
    }

    public async ValueTask DisposeAsync()
    {
        endpoints.Cancel();
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(2));
        await application.StopAsync(patience.Token);
        await application.DisposeAsync();
    }

    // The usual lifetime would take over the process's signals, which belong to the command.
    private sealed class CallersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
