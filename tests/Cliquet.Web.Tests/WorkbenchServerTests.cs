using System.IO.Compression;
using System.Net;
using Cliquet.Files;
using Cliquet.Files.Jobs;
using Cliquet.Products;
using Cliquet.Workbench;

namespace Cliquet.Web.Tests;

public class WorkbenchServerTests
{
    private static readonly string[] Endless = ["simulation.paths=4000000000"];

    [Fact]
    public async Task Only_a_request_with_the_token_from_the_pages_own_host_and_origin_is_answered()
    {
        await using RunningWorkbench bench = await RunningWorkbench.StartAsync(Examples.Smoothed);
        async Task<HttpStatusCode> StatusAsync(string path, string header = "Accept", string value = "*/*")
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, path);
            request.Headers.TryAddWithoutValidation(header, value);
            return (await bench.Client.SendAsync(request)).StatusCode;
        }

        int port = bench.Address.Port;
        Assert.Equal("127.0.0.1", bench.Address.Host);
        Assert.All(
            [await StatusAsync("start"), await StatusAsync("start", "Origin", $"http://127.0.0.1:{port}"),
                await StatusAsync("", "Host", $"localhost:{port}")],
            status => Assert.Equal(HttpStatusCode.OK, status));
        Assert.All(
            [
                await StatusAsync("/"), await StatusAsync("/start"), await StatusAsync($"/{new string('0', 32)}/start"),
                await StatusAsync($"{bench.Address.AbsolutePath[..^2]}/start"),
                await StatusAsync("start", "Origin", "https://elsewhere.example"), await StatusAsync("start", "Origin", "null"),
                await StatusAsync("start", "Origin", $"http://127.0.0.1:{port + 1}"), await StatusAsync("start", "Host", $"elsewhere.example:{port}"),
            ],
            status => Assert.Equal(HttpStatusCode.Forbidden, status));
        HttpResponseMessage page = await bench.Client.GetAsync("");
        Assert.StartsWith("default-src 'none'; script-src 'self';", page.Headers.GetValues("Content-Security-Policy").Single());
    }

    [Fact]
    public async Task A_request_that_is_malformed_or_too_large_is_refused()
    {
        await using RunningWorkbench bench = await RunningWorkbench.StartAsync(Examples.Smoothed);
        foreach (string body in new[] { "", "null", "{}", """{"job":null}""", """{"job":"","changes":[null]}""", """{"job":"","solve":{}}""" })
        {
            Assert.Equal(HttpStatusCode.BadRequest, (await bench.Client.PostAsync("value", new StringContent(body))).StatusCode);
        }

        bench.Client.DefaultRequestHeaders.ExpectContinue = true;
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge,
            (await bench.Client.PostAsync("value", new ByteArrayContent(new byte[Endpoints.LargestDraft + 1]))).StatusCode);
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge,
            (await bench.Client.PutAsync("files/a.csv", new ByteArrayContent(new byte[Workspace.LargestUpload + 1]))).StatusCode);
    }

    [Fact]
    public async Task A_file_beside_the_job_that_it_does_not_name_cannot_be_read()
    {
        using var folder = new TemporaryFolder();
        string beside = folder.Write("beside.csv", "maturity,rate\n1,2%\n30,3%\n");
        await using RunningWorkbench bench = await RunningWorkbench.StartAsync(Examples.WithMarkup(folder));
        foreach (string change in new[] { "market.curve.file=beside.csv", $"market.curve.file={beside}", $"product={folder.PathOf("odd.cliquet")}" })
        {
            Assert.Contains("was not supplied", await bench.FaultAsync(new Draft(bench.Job) { Changes = [change] }));
        }

        await bench.Client.PutAsync("files/beside.csv", new ByteArrayContent(File.ReadAllBytes(beside)));
        Assert.Null(await bench.FaultAsync(new Draft(bench.Job) { Changes = ["market.curve.file=beside.csv"] }));
    }

    [Fact]
    public void A_product_file_without_an_extension_is_not_taken_for_a_built_in_product()
    {
        using var folder = new TemporaryFolder();
        folder.Write("products/mine", "parameter term = 1\nresult value = 1");
        folder.Write("job.yaml", "product: products/mine\nmarket: { curve: { flat: 3% } }");
        JobReading reading = JobReader.Open(JobSettings.Load(new InputFiles(folder.FullName), "job.yaml"));
        JobReader.Read(reading);

        var workspace = new Workspace(reading);
        WorkingJob working = workspace.Open(new Draft(workspace.FirstJob));
        Assert.Equal(["value"], working.Read().Job.Product.ResultNames);
        Assert.Equal("mine.cliquet", working.Formulas.Name);
    }

    [Fact]
    public async Task A_newer_request_cancels_the_older()
    {
        await using RunningWorkbench bench = await RunningWorkbench.StartAsync(Examples.Smoothed);
        HttpResponseMessage older = await bench.PostAsync("value", new Draft(bench.Job) { Changes = Endless });
        Assert.Null(await bench.FaultAsync(new Draft(bench.Job) { Changes = ["simulation.paths=256"] }));
        Assert.True((await RunningWorkbench.MessagesAsync(older))[^1].GetProperty("isCancelled").GetBoolean());
    }

    [Fact]
    public async Task A_run_stops_at_the_time_limit()
    {
        await using RunningWorkbench bench =
            await RunningWorkbench.StartAsync(Examples.Smoothed, new WorkbenchSettings { TimeLimit = TimeSpan.FromSeconds(0.2) });
        Assert.Contains("limit of 0.2 s", await bench.FaultAsync(new Draft(bench.Job) { Changes = Endless }));
    }

    [Fact]
    public async Task Every_built_in_product_can_be_picked_and_gives_a_job_that_runs()
    {
        using var folder = new TemporaryFolder();
        await using RunningWorkbench bench = await RunningWorkbench.StartAsync(Examples.Smoothed, null, "simulation.paths=64");
        foreach (string product in Product.BuiltInNames)
        {
            HttpResponseMessage reply = await bench.PostAsync("download/job", new Draft(bench.Job) { Pick = product });
            string text = await reply.Content.ReadAsStringAsync();
            Assert.Contains($"product: {product}\n", text);
            Assert.Contains("volatility: 7.5%", text);
            folder.Write("job.yaml", text);
            Outcome.Of("value job.yaml", folder).Succeeded();
        }
    }

    [Theory]
    [InlineData("examples/tables/term-insurance.yaml")]
    [InlineData("examples/portfolios/endowments.yaml")]
    public async Task A_job_is_downloaded_with_its_files_and_gives_the_same_results(string path)
    {
        using var folder = new TemporaryFolder();
        string[] changes = ["simulation={ paths: 64 }", "market.curve={ zero_rates: examples/curves/zero-rates.csv, extrapolation: constant-forward }"];
        await using RunningWorkbench bench = await RunningWorkbench.StartAsync(path, null, changes);
        HttpResponseMessage reply = await bench.PostAsync("download/job", new Draft(bench.Job));
        await ZipFile.ExtractToDirectoryAsync(await reply.Content.ReadAsStreamAsync(), folder.FullName);
        Assert.Equal(
            Outcome.Of($"value {path} --format csv --set \"{changes[0]}\" --set \"{changes[1]}\"", Repository.Root).Succeeded().Output,
            Outcome.Of("value job.yaml --format csv", folder).Succeeded().Output);
    }

    [Theory]
    [InlineData("a: 1   # kept\nb: { c: 2 }\n", "b.c=3.5%", "a: 1   # kept\nb: { c: 3.5% }\n")]
    [InlineData("a: 'x'  # kept\n", "a=y: #z", "a: \"y: #z\"  # kept\n")]
    [InlineData("a: &same 1\nb: *same\n", "b=2", "a: 1\n\nb: 2\n")]
    [InlineData("a: 1\n", "b.c=[x, 'null']", "a: 1\n\nb:\n  c: [x, \"null\"]\n")]
    [InlineData("a: 1\u2028b: 2\rc: 3", "c=4", "a: 1\n\nb: 2\n\nc: 4\n")]
    [InlineData("a: 1 # kept\n", "b=null", "a: 1 # kept\n")]
    public void A_change_keeps_the_jobs_comments_where_it_can_and_its_meaning_always(string before, string change, string after) =>
        Assert.Equal(after, JobText.Set(before, change));

    [Fact]
    public async Task Serve_prints_its_address_and_says_when_a_port_is_taken()
    {
        var stopped = new CancellationToken(canceled: true);
        Assert.Matches(@"^http://127\.0\.0\.1:\d+/[0-9a-f]{32}/\n$", Outcome.Of("serve", Repository.Root, stopped).Succeeded().Output);

        await using RunningWorkbench other = await RunningWorkbench.StartAsync(Examples.Smoothed);
        Outcome second = Outcome.Of($"serve --port {other.Address.Port}", Repository.Root, stopped);
        Assert.Equal(1, second.Code);
        Assert.Contains("is in use", second.Error);
    }

    [Fact]
    public void The_tool_starts_without_ASP_NET_Core() =>
        Assert.DoesNotContain("AspNetCore", File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Cliquet.Cli.runtimeconfig.json")));
}
