using System.IO.Compression;
using System.Text;
using Cliquet.Reports;
using Cliquet.Valuation;
using Microsoft.Playwright;

namespace Cliquet.Web.Tests;

public sealed class WorkbenchPageTests(Chromium chromium) : IDisposable
{
    private const string Few = "simulation.paths=1024";
    private const string Value = "[data-result=value] .n";

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Values_follow_the_keyboard_and_a_click_makes_the_contract_fair()
    {
        await using RunningWorkbench bench = await RunningWorkbench.StartAsync(Examples.Minimum, null, Few);
        await using Visit visit = await chromium.OpenAsync(bench.Address);
        IPage page = visit.Page;
        await visit.Expect(Value).ToHaveTextAsync(ValueWith());
        await visit.Expect("#answer .plot svg").ToContainTextAsync("Interest guarantee");

        ILocator rate = page.GetByLabel("guaranteed_rate", new() { Exact = true });
        await page.GetByLabel("guaranteed_rate slider").PressAsync("ArrowRight");
        await page.Keyboard.PressAsync("ArrowRight");
        await Assertions.Expect(rate).ToHaveValueAsync("3.7");
        await visit.Expect(Value).ToHaveTextAsync(ValueWith("parameters.guaranteed_rate=3.7%"));

        await rate.FillAsync("50");
        await rate.PressAsync("Enter");
        await visit.Expect("[data-key='parameters.guaranteed_rate'] .message").ToContainTextAsync("must be in -5%..20%");
        await visit.Expect("#results.is-stale").ToHaveCountAsync(1);
        await rate.FillAsync("1");
        await rate.PressAsync("Enter");
        await visit.Expect(Value).ToHaveTextAsync(ValueWith("parameters.guaranteed_rate=1%"));

        await page.Keyboard.PressAsync("Tab");
        await page.Keyboard.PressAsync("Enter");
        await visit.Expect(".message:visible").ToContainTextAsync("= premium at guaranteed_rate 2.8");
        await visit.Expect(Value).ToHaveTextAsync(new System.Text.RegularExpressions.Regex(@"^10,000(\.0+)?$"));

        await page.GetByLabel("Product", new() { Exact = true }).SelectOptionAsync("dutch-excess-interest");
        await visit.Expect("h1").ToContainTextAsync("Dutch");
        await visit.Expect("#target").ToHaveValueAsync("value = 0");
    }

    [Fact]
    public async Task Edited_formulas_and_a_loaded_curve_are_valued_and_downloaded()
    {
        await using RunningWorkbench bench = await RunningWorkbench.StartAsync(Examples.Minimum, null, Few);
        await using Visit visit = await chromium.OpenAsync(bench.Address);
        IPage page = visit.Page;
        byte[] curve = Encoding.UTF8.GetBytes("maturity,rate\n1,2%\n30,3%\n");
        await page.Locator("[data-key='market.curve'] [type=file]")
            .SetInputFilesAsync(new FilePayload { Name = "my curve.csv", MimeType = "text/csv", Buffer = curve });
        await visit.Expect(Value).ToHaveTextAsync(ValueWith($"market.curve={{ file: {folder.Write("curve.csv", curve)} }}"));

        await page.Locator("#settings-tab").PressAsync("ArrowRight");
        ILocator editor = page.Locator("#formulas textarea");
        string text = await editor.InputValueAsync();
        await editor.FillAsync(text + "result twice = 2 * valeu\n");
        await visit.Expect("#formulas .at-fault").ToHaveTextAsync("result twice = 2 * valeu");
        await visit.Expect("#formulas .message").ToContainTextAsync("Did you mean value?");
        await editor.FillAsync(text += "result twice = 2 * value\n");
        string shown = await page.Locator("[data-result=twice] .n").TextContentAsync();

        async Task<string> DownloadAsync(string kind)
        {
            IDownload download = await page.RunAndWaitForDownloadAsync(() => page.Locator($"[data-download={kind}]").ClickAsync());
            await download.SaveAsAsync(folder.PathOf(download.SuggestedFilename));
            return folder.PathOf(download.SuggestedFilename);
        }

        await ZipFile.ExtractToDirectoryAsync(await DownloadAsync("job"), folder.PathOf("unpacked"));
        Assert.Equal(shown, Shown(Outcome.Of("value unpacked/job.yaml --format json", folder), "twice"));
        Assert.Equal(text, File.ReadAllText(await DownloadAsync("product")));
        Assert.Contains($">{shown}</td>", File.ReadAllText(await DownloadAsync("report")));
        await using ZipArchive workbook = await ZipFile.OpenReadAsync(await DownloadAsync("workbook"));
        Assert.Contains("guaranteed_rate", new StreamReader(workbook.GetEntry("xl/workbook.xml").Open()).ReadToEnd());

        await page.ReloadAsync();
        await visit.Expect("[data-result=twice] .n").ToHaveTextAsync(shown);
    }

    [Fact]
    public async Task Markup_stays_text_on_a_phone()
    {
        await using RunningWorkbench bench = await RunningWorkbench.StartAsync(Examples.WithMarkup(folder));
        await using Visit visit = await chromium.OpenAsync(bench.Address, width: 390);
        await visit.Expect("h1").ToHaveTextAsync(Examples.Markup);
        await visit.Expect("[data-key='parameters.premium'] .aside").ToHaveTextAsync(Examples.Markup);
        await visit.Expect("[data-result=premium] th").ToHaveTextAsync(Examples.Markup);
        await visit.Expect("#paths h3 >> nth=-1").ToHaveTextAsync(Examples.Markup);
        await visit.Expect("img").ToHaveCountAsync(0);
        Assert.Equal(390, await visit.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }

    private static string ValueWith(string change = Few) =>
        Shown(Outcome.Of($"value {Examples.Minimum} --format json --set {Few} --set \"{change}\"", Repository.Root), "value");

    private static string Shown(Outcome outcome, string result)
    {
        double error = outcome.Json.GetProperty("results").GetProperty(result).GetProperty("standard_error").GetDouble();
        return Rounding.Pair(new Estimate(outcome.Estimate(result), error)).Estimate;
    }
}
