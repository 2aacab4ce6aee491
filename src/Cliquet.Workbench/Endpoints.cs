using System.Text;
using System.Text.Json;
using Cliquet.Files;
using Cliquet.Reports.Html;
using Cliquet.Valuation;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Cliquet.Workbench;

/// <summary>What the page can ask for. A fault in the user's input is an answer like any other, and not an HTTP error.</summary>
internal sealed class Endpoints
{
    public const long LargestDraft = 4 * InputFiles.Megabyte;

    private static readonly string[] OwnAssets = ["index.html", "workbench.css", "workbench.js", "controls.js", "editor.js", "server.js"];

    private readonly Workspace workspace;
    private readonly Updates updates;
    private readonly Downloads downloads;

    // Moving a slider must not cancel a download.
    private readonly Lane viewing;
    private readonly Lane downloading;

    public Endpoints(Workspace workspace, WorkbenchSettings settings)
    {
        var valuer = new Valuer { Threads = settings.Threads, ReusesScenarios = true };
        (this.workspace, updates, downloads) = (workspace, new Updates(workspace, valuer), new Downloads(workspace, valuer));
        (viewing, downloading) = (new Lane(settings.TimeLimit), new Lane(settings.TimeLimit));
    }

    public void Cancel()
    {
        viewing.Cancel();
        downloading.Cancel();
    }

    public async Task AnswerAsync(HttpContext context, string path)
    {
        try
        {
            await RouteAsync(context, path);
        }
        catch (BadHttpRequestException fault)
        {
            await Replies.TextAsync(context, fault.StatusCode, fault.Message);
        }
        catch (JsonException fault)
        {
            await Replies.TextAsync(context, StatusCodes.Status400BadRequest, fault.Message);
        }
        catch (OperationCanceledException)
        {
            await Replies.LineAsync(context, new { IsCancelled = true });
        }
        catch (Exception fault) when (!context.RequestAborted.IsCancellationRequested)
        {
            await Replies.LineAsync(context, new { Fault = Fault.Of(fault) });
        }
    }

    private static async Task<Draft> ReadDraftAsync(HttpContext context) =>
        await JsonSerializer.DeserializeAsync<Draft>(context.Request.Body, Replies.Json, context.RequestAborted) is { } draft
            && !draft.Changes.Contains(null)
            ? draft
            : throw new JsonException("A draft is an object with `job`, and its `changes` are texts.");

    private static Task AssetAsync(HttpContext context, string name)
    {
        using Stream? own = typeof(Endpoints).Assembly.GetManifestResourceStream(name);
        string text = own is null ? HtmlReport.Asset(name) : new StreamReader(own).ReadToEnd();
        string type = Path.GetExtension(name) switch { ".js" => "javascript", ".css" => "css", _ => "html" };
        return Replies.BytesAsync(context, $"text/{type}; charset=utf-8", Encoding.UTF8.GetBytes(text));
    }

    private Task RouteAsync(HttpContext context, string path)
    {
        if (path.Length == 0)
        {
            context.Response.Redirect(context.Request.Path + "/");
            return Task.CompletedTask;
        }

        return (context.Request.Method, path[1..].Split('/')) switch
        {
            ("GET", [""]) => AssetAsync(context, OwnAssets[0]),
            ("GET", [var name]) when OwnAssets.Concat(HtmlReport.Scripts).Append(HtmlReport.Styles).Contains(name) => AssetAsync(context, name),
            ("GET", ["start"]) =>
                Replies.LineAsync(context, new { Job = workspace.FirstJob, workspace.Products, Workspace.LargestUpload }),
            ("POST", ["value"]) => ValueAsync(context),
            ("POST", ["download", var kind]) when Downloads.Kinds.Contains(kind) => DownloadAsync(context, kind),
            ("PUT", ["files", var name]) => UploadAsync(context, name),
            _ => Replies.TextAsync(context, StatusCodes.Status404NotFound, "There is no such page."),
        };
    }

    private async Task ValueAsync(HttpContext context)
    {
        Draft draft = await ReadDraftAsync(context);
        void Send(object message) => Replies.LineAsync(context, message).GetAwaiter().GetResult();
        await viewing.RunAsync(cancellation => updates.Follow(draft, Send, cancellation), context.RequestAborted);
    }

    private async Task DownloadAsync(HttpContext context, string kind)
    {
        Draft draft = await ReadDraftAsync(context);
        Download? made = null;
        await downloading.RunAsync(cancellation => made = downloads.Make(kind, draft, cancellation), context.RequestAborted);
        context.Response.Headers.ContentDisposition = $"attachment; filename*=UTF-8''{Uri.EscapeDataString(made!.Name)}";
        await Replies.BytesAsync(context, "application/octet-stream", made.Bytes);
    }

    private async Task UploadAsync(HttpContext context, string name)
    {
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = Workspace.LargestUpload;
        using var content = new MemoryStream();
        await context.Request.Body.CopyToAsync(content, context.RequestAborted);
        await Replies.LineAsync(context, new { Name = workspace.Upload(name, content.ToArray()) });
    }
}
