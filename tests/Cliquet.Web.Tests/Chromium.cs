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

    /// <summary>Opens a page, or skips the calling test if there is no browser.</summary>
    internal async Task<Visit> OpenAsync(Uri address, int width = 1280)
    {
        Assert.SkipWhen(Executable is null, "needs Chromium");
        IPage page = await (await started.Value).Browser.NewPageAsync(new() { ViewportSize = new() { Width = width, Height = 900 } });
        var visit = new Visit(page, address);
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

/// <summary>An open page. Closing it fails the test if the page has logged anything, thrown, or asked for an address that is not its own.</summary>
internal sealed class Visit : IAsyncDisposable
{
    /// <summary>In milliseconds. Only a failing test waits this long.</summary>
    public const float Patience = 60_000;

    private readonly ConcurrentQueue<string> complaints = new();

    public Visit(IPage page, Uri address)
    {
        Page = page;
        page.SetDefaultTimeout(Patience);
        page.Console += (_, message) => complaints.Enqueue($"{message.Type}: {message.Text}");
        page.PageError += (_, error) => complaints.Enqueue(error);
        page.Request += (_, request) =>
        {
            if (!request.Url.StartsWith(address.AbsoluteUri, StringComparison.Ordinal))
            {
                complaints.Enqueue($"request for {request.Url}");
            }
        };
    }

    public IPage Page { get; }

    public ILocatorAssertions Expect(string selector) => Assertions.Expect(Page.Locator(selector));

    public async Task AllChartsAreDrawnAsync()
    {
        await Expect(".plot:visible:not(:has(svg path))").ToHaveCountAsync(0);
        Assert.False(await Page.EvaluateAsync<bool>("[...document.querySelectorAll('.plot svg')].some(svg => /NaN|undefined/.test(svg.outerHTML))"));
    }

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        Assert.Empty(complaints);
    }
}
