using System.Net.Http.Json;
using System.Text.Json;
using Cliquet.Files;
using Cliquet.Files.Jobs;
using Cliquet.Workbench;

namespace Cliquet.Web.Tests;

/// <summary>A workbench on a free port of this machine, and a client that speaks to it as its page does.</summary>
internal sealed class RunningWorkbench(IWorkbench workbench, string job) : IAsyncDisposable
{
    public Uri Address => workbench.Address;

    public string Job => job;

    public HttpClient Client { get; } = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = workbench.Address };

    public static async Task<RunningWorkbench> StartAsync(string path, WorkbenchSettings settings = null, params string[] changes)
    {
        JobReading reading = JobReader.Open(JobSettings.Load(new InputFiles(Repository.Root), path).With(changes));
        JobReader.Read(reading);
        var workspace = new Workspace(reading);
        return new RunningWorkbench(await WorkbenchHost.StartAsync(workspace, settings ?? new WorkbenchSettings()), workspace.FirstJob);
    }

    /// <summary>Gives the reply as soon as its first line is there.</summary>
    public Task<HttpResponseMessage> PostAsync(string path, Draft draft) =>
        Client.SendAsync(new HttpRequestMessage(HttpMethod.Post, path) { Content = JsonContent.Create(draft) },
            HttpCompletionOption.ResponseHeadersRead);

    public static async Task<JsonElement[]> MessagesAsync(HttpResponseMessage reply) =>
        [.. (await reply.EnsureSuccessStatusCode().Content.ReadAsStringAsync()).Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => JsonElement.Parse(line))];

    /// <summary>Why the draft has no answer, or null.</summary>
    public async Task<string> FaultAsync(Draft draft) =>
        (await MessagesAsync(await PostAsync("value", draft)))[^1].TryGetProperty("fault", out JsonElement fault)
        ? fault.GetProperty("message").GetString()
        : null;

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await workbench.DisposeAsync();
    }
}
