using Microsoft.Playwright;

namespace Cliquet.Web.Tests;

public sealed class ReportPageTests(Chromium chromium) : IDisposable
{
    private const string Few = "--set simulation.paths=512";
    private const string Fair = "--for guaranteed_rate --target value=premium";

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData($"solve {Examples.Minimum} {Fair} {Few}", "How value depends on guaranteed_rate")]
    [InlineData($"sweep {Examples.Minimum} --vary book_share=0.3:0.5:0.1 --vary reserve_quota=0:0.2:0.2 {Fair} {Few}",
        "The guaranteed_rate at which value = premium")]
    [InlineData($"optimize {Examples.Minimum} --maximize dividends --vary book_share=0:1 {Few}", "Dividends")]
    [InlineData($"stress {Examples.Minimum} {Few}", "Change in value")]
    [InlineData($"scenarios {Examples.Minimum} {Few}", "equity")]
    [InlineData("verify dutch", "dutch")]
    [InlineData($"sensitivities {Examples.Minimum} {Few}", "What matters most")]
    [InlineData("calibrate examples/calibration/hull-white.yaml", "Model less market")]
    public async Task A_commands_report_starts_with_its_answer_and_draws_its_charts(string command, string chart)
    {
        await using Visit visit = await OpenAsync(command);
        await visit.AllChartsAreDrawnAsync();
        Assert.Contains(chart, await visit.Page.Locator("figure h3").AllTextContentsAsync());
        await visit.Expect("header + .answer .headlines div:first-child strong").Not.ToBeEmptyAsync();
        await visit.Expect("figure:not(:has(tbody td))").ToHaveCountAsync(0);
    }

    [Fact]
    public async Task A_valuation_fits_a_phone_and_a_sheet_of_paper()
    {
        string command = $"value {Examples.Minimum} --set parameters.guaranteed_rate=1% --set surrender.method=regression {Few}";
        await using Visit visit = await OpenAsync(command, width: 390);
        await visit.AllChartsAreDrawnAsync();
        Assert.Superset(
            new HashSet<string>
            {
                "Initial investment → Value with surrender", "Surrender by year", "Distribution of the payoff", "Cash flows by year: Dividends",
                "Policyholder's account, L", "Convergence of value",
            },
            (await visit.Page.Locator("figure:visible h3").AllTextContentsAsync()).ToHashSet());
        Assert.Equal(["Assumptions", "The product's formulas", "Inputs"], (await visit.Page.Locator("h2").AllTextContentsAsync()).TakeLast(3));
        await visit.Expect(".inputs code").ToHaveTextAsync(
            Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(File.ReadAllBytes(Path.Combine(Repository.Root, Examples.Minimum)))));
        Assert.Equal(390, await visit.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));

        await visit.Page.SetViewportSizeAsync(680, 900);
        await visit.Page.EmulateMediaAsync(new() { Media = Media.Print });
        await visit.Page.EvaluateAsync("dispatchEvent(new Event('beforeprint'))");
        Assert.InRange(await visit.Page.EvaluateAsync<double>(
            "Math.max(...[...document.querySelectorAll('svg, table')].map(each => each.getBoundingClientRect().right))"), 600, 681);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Markup_in_titles_comments_and_ids_stays_text_even_in_tooltips(bool isBook)
    {
        await using Visit visit = await OpenAsync($"value \"{Examples.WithMarkup(folder, isBook)}\" {(isBook ? "--by policy" : "")}");
        await visit.AllChartsAreDrawnAsync();
        await visit.Expect("h1").ToHaveTextAsync(Examples.Markup);
        Assert.Equal(Examples.Markup, await visit.Page.TitleAsync());

        ILocator bars = visit.Page.Locator(".plot").Nth(isBook ? 1 : 0);
        await bars.HoverAsync(new() { Position = new() { X = 700, Y = 35 } });
        await Assertions.Expect(bars.Locator(".tip .all")).ToHaveTextAsync(Examples.Markup);
        await Assertions.Expect(bars.Locator("svg")).ToContainTextAsync("{b}&amp;");
        await visit.Expect("img").ToHaveCountAsync(0);
    }

    private Task<Visit> OpenAsync(string command, int width = 1280)
    {
        Outcome.Of($"{command} --output \"{folder.PathOf("report.html")}\"", Repository.Root).Succeeded();
        return chromium.OpenAsync(new Uri(folder.PathOf("report.html")), width);
    }
}
