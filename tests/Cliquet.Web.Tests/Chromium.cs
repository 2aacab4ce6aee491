using System.Collections.Concurrent;
using Cliquet.Web.Tests;
using Microsoft.Playwright;

[assembly: AssemblyFixture(typeof(Chromium))]

namespace Cliquet.Web.Tests;

/// <summary>The system's Chromium, started once for all tests. The variable CHROMIUM names one that is not on the path.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private static readonly string Executable = Environment.GetEnvironmentVariable("CHROMIUM") ?? (
        from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        from name in new[] { "chromium", "chromium-browser", "google-chrome" }
        select Path.Combine(folder, name)).FirstOrDefault(File.Exists);

    private readonly Lazy<Task<(IPlaywright Driver, IBrowser Browser)>> started = new(async () =>
    {
        Assertions.SetDefaultExpectTimeout(Visit.Patience);
        IPlaywright driver = await Playwright.CreateAsync();
        return (driver, await driver.Chromium.LaunchAsync(new() { ExecutablePath = Executable, Args = ["--disable-gpu", "--disable-quic"] }));
    });

    // Opening a window costs more than loading a page into it.
    private readonly ConcurrentQueue<IPage> idle = new();

    /// <summary>Opens a page, or skips the calling test if there is no browser.</summary>
    internal async Task<Visit> OpenAsync(Uri address, int width = 1280)
    {
        Assert.SkipWhen(Executable is null, "needs Chromium");
        IPage page = idle.TryDequeue(out IPage used) ? used : await (await started.Value).Browser.NewPageAsync();
        await page.SetViewportSizeAsync(width, 900);
        await page.EmulateMediaAsync(new() { Media = Media.Screen });
        var visit = new Visit(page, address, release: idle.Enqueue);
        await page.GotoAsync(address.AbsoluteUri);
        return visit;
    }

    public async ValueTask DisposeAsync()
    {
        if (started.IsValueCreated)
        {
            (IPlaywright driver, IBrowser browser) = await started.Value;
            await browser.CloseAsync();
            driver.Dispose();
        }
    }
}

/// <summary>An open page. Leaving it fails the test if the page has logged anything, thrown, or asked for an address that is not its own.</summary>
internal sealed class Visit : IAsyncDisposable
{
    /// <summary>In milliseconds. Only a failing test waits this long.</summary>
    public const float Patience = 60_000;

    private readonly ConcurrentQueue<string> complaints = new();
    private readonly Uri address;
    private readonly Action<IPage> release;

    public Visit(IPage page, Uri address, Action<IPage> release)
    {
        (Page, this.address, this.release) = (page, address, release);
        page.SetDefaultTimeout(Patience);
        page.Console += OnConsole;
        page.PageError += OnError;
        page.Request += OnRequest;
    }

    public IPage Page { get; }

    public ILocatorAssertions Expect(string selector) => Assertions.Expect(Page.Locator(selector));

    public async Task AllChartsAreDrawnAsync()
    {
        // Awaited in the page, since an expectation would look again only after pauses of up to a second.
        await Page.EvaluateAsync("""
            async patience => {
              const isBlank = plot => plot.checkVisibility() && !plot.querySelector('svg path');
              for (const end = Date.now() + patience; [...document.querySelectorAll('.plot')].some(isBlank);) {
                if (Date.now() > end) throw new Error('A chart is not drawn.');
                await new Promise(resume => setTimeout(resume, 20));
              }
            }
            """, (int)Patience);
        Assert.False(await Page.EvaluateAsync<bool>("[...document.querySelectorAll('.plot svg')].some(svg => /NaN|undefined/.test(svg.outerHTML))"));
    }

    public async ValueTask DisposeAsync()
    {
        await Page.GotoAsync("about:blank");
        Page.Console -= OnConsole;
        Page.PageError -= OnError;
        Page.Request -= OnRequest;
        release(Page);
        Assert.Empty(complaints);
    }

    private void OnConsole(object sender, IConsoleMessage message) => complaints.Enqueue($"{message.Type}: {message.Text}");

    private void OnError(object sender, string error) => complaints.Enqueue(error);

    private void OnRequest(object sender, IRequest request)
    {
        if (!request.Url.StartsWith(address.AbsoluteUri, StringComparison.Ordinal))
        {
            complaints.Enqueue($"request for {request.Url}");
        }
    }
}
