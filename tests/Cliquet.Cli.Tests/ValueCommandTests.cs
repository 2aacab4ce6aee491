using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Cliquet.Files;
using Cliquet.Valuation;

namespace Cliquet.Cli.Tests;

public sealed class ValueCommandTests : IDisposable
{
    private const string Call = """
        parameter term = 1
        parameter strike = 1 above 0
        parameter fee = 0% in 0..10%
        result value = pv(max(equity[last] - strike, 0) at last) - fee   # a call
        """;

    private const string Job = """
        product: call.cliquet
        market:
          curve: { flat: 5%, compounding: continuous }
          equity: { volatility: 20% }
        simulation: { paths: 4096 }
        """;

    private readonly TemporaryFolder folder = new();

    public ValueCommandTests()
    {
        folder.Write("jobs/call.cliquet", Call);
        folder.Write("jobs/job.yaml", Job);
    }

    public void Dispose() => folder.Dispose();

    // Black and Scholes at the money, with r = 5% and σ = 20% for a year.
    [Fact]
    public void A_users_product_is_found_beside_the_job_and_valued() => Assert.Equal(0.104506, Value("--format json").Estimate("value"), 3e-4);

    [Fact]
    public void A_path_in_a_setting_is_relative_to_the_current_folder()
    {
        folder.Write(
            "call.cliquet", Encoding.Unicode.GetPreamble().Concat(Encoding.Unicode.GetBytes("parameter term = 1\r\nresult value = 7\r\n")).ToArray());
        Outcome outcome = Value("--set product=call.cliquet --format json");
        Assert.Equal(7, outcome.Estimate("value"));
        Assert.Equal("../call.cliquet", outcome.Json.GetProperty("run").GetProperty("job").GetProperty("product").GetString());
    }

    [Fact]
    public void Json_is_the_same_bytes_from_any_folder_and_on_any_threads() =>
        Assert.Equal(
            Value("--format json --threads 1").Succeeded().Output,
            Outcome.Of("value job.yaml --format json --threads 3", folder.PathOf("jobs")).Output);

    [Fact]
    public void The_record_has_defaults_and_hashes_and_is_itself_a_job()
    {
        JsonElement first = Value("--set parameters.strike=0.9 --set simulation.seed=5 --format json").Json;
        JsonElement run = first.GetProperty("run");
        Assert.Equal(
            (1, 5, 4096), (first.GetProperty("format_version").GetInt32(), run.GetProperty("seed").GetInt32(), run.GetProperty("paths").GetInt32()));
        Assert.Equal(1, run.GetProperty("job").GetProperty("parameters").GetProperty("term").GetDouble());
        Assert.Equal("sobol", run.GetProperty("job").GetProperty("simulation").GetProperty("generator").GetString());
        Assert.Equal(
            Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Call))), run.GetProperty("inputs").GetProperty("call.cliquet").GetString());

        folder.Write("jobs/again.yaml", run.GetProperty("job").GetRawText());
        JsonElement second = Outcome.Of("value jobs/again.yaml --format json", folder).Json;
        Assert.Equal(first.GetProperty("results").GetRawText(), second.GetProperty("results").GetRawText());
        Assert.Equal(run.GetProperty("job").GetRawText(), second.GetProperty("run").GetProperty("job").GetRawText());
    }

    [Fact]
    public void A_tolerance_is_met()
    {
        JsonElement value = Value("--set \"simulation={ tolerance: 1e-5 }\" --format json").Json.GetProperty("results").GetProperty("value");
        Assert.InRange(value.GetProperty("standard_error").GetDouble(), 1e-9, 1e-5);
    }

    [Theory]
    [InlineData("json")]
    [InlineData("csv")]
    public void An_output_file_holds_what_that_format_prints(string format)
    {
        Assert.Matches("A call +value", Value($"--output jobs/results.{format}").Succeeded().Output);
        Assert.Equal(Value($"--format {format}").Output, File.ReadAllText(folder.PathOf($"jobs/results.{format}")));
    }

    [Theory]
    [InlineData("results.pdf", "must be `.json`")]
    [InlineData("nowhere/results.csv", "its folder does not exist")]
    [InlineData("jobs", "it is a folder")]
    [InlineData("jobs/../jobs/job.yaml", "is an input of this run")]
    public void A_bad_output_is_refused_before_the_run(string path, string expected)
    {
        Value($"--set simulation.paths=4000000000 --output {path}").IsRefusal(expected);
        Assert.Equal(2, Directory.GetFiles(folder.FullName, "*", SearchOption.AllDirectories).Length);
    }

    [Theory]
    [InlineData("parameters: { strik: 1 }", "job.yaml:6:15: ", "Did you mean `strike`?")]
    [InlineData("parameters: { fee: 3.5 }", "job.yaml:6:20: ", "3.5%")]
    [InlineData("parameters: { fee: }", "job.yaml:6:15: ", "is empty")]
    [InlineData("parameters: { strike: .nan }", "job.yaml:6:23: ", "expected a number")]
    [InlineData("simulation: { paths: 1 }", "job.yaml:6:1: ", "given twice")]
    public void A_bad_line_is_named_with_its_cause(string line, string place, string cause)
    {
        folder.Write("jobs/job.yaml", $"{Job}\n{line}");
        Value("").IsRefusal(place, cause, "^");
    }

    [Theory]
    [InlineData("simulation.paths=0", "paths must lie in 1..")]
    [InlineData("simulation.seed=1.5", "must be a whole number")]
    [InlineData("simulation.generator=mersenne", "`sobol` or `philox`")]
    [InlineData("simulation.tolerance=-1", "tolerance must be above 0")]
    [InlineData("product=german", "there is no built-in product `german`")]
    [InlineData("product=jobs/cal.cliquet", "Did you mean `call.cliquet`?")]
    public void A_bad_setting_is_named_with_its_cause(string setting, string cause) =>
        Value($"--set {setting}").IsRefusal($"--set {setting.Split('=')[0]}: ", cause);

    [Fact]
    public void A_curve_shorter_than_the_term_is_refused_at_its_key() =>
        Value("--set \"market.curve.zero_rates={ 1: 2%, 5: 3% }\" --set parameters.term=10").IsRefusal("job.yaml:3:3: the curve ends at 5 years");

    [Fact]
    public void Correlations_that_cannot_all_hold_are_refused_at_their_key()
    {
        folder.Write("jobs/call.cliquet", "parameter term = 1\nindex a\nindex b\nresult value = mean(a[1] + b[1] + equity[1])");
        folder.Write("jobs/job.yaml", Job.Replace("simulation", """
              indices: { a: { volatility: 10% }, b: { volatility: 10% } }
              correlations: { equity: { a: 0.9, b: 0.9 }, a: { b: -0.9 } }
            simulation
            """));
        Value("").IsRefusal("job.yaml:6:3: ", "positive semi-definite");
    }

    [Fact]
    public void The_library_reads_a_job_as_the_command_does() => Assert.Equal(
        Value("--set parameters.strike=1.1 --format json").Estimate("value"),
        new Valuer().Value(JobFile.Read(folder.PathOf("jobs/job.yaml"), "parameters.strike=1.1"))["value"].Value);

    [Fact]
    public void A_formula_without_a_value_exits_1()
    {
        folder.Write("jobs/call.cliquet", "parameter term = 1\nresult value = mean(log(equity[last] - 1))");
        Outcome outcome = Value("");
        Assert.Equal((1, ""), (outcome.Code, outcome.Output));
        Assert.Contains("call.cliquet:2:", outcome.Error);
    }

    [Fact]
    public void An_interrupted_run_exits_130_and_writes_nothing()
    {
        using var interruption = new CancellationTokenSource(TimeSpan.FromMilliseconds(100));
        Outcome outcome = Outcome.Of("value jobs/job.yaml --set simulation.paths=4000000000 --output results.json", folder.FullName, interruption.Token);
        Assert.Equal((130, ""), (outcome.Code, outcome.Output));
        Assert.Empty(Directory.GetFiles(folder.FullName));
    }

    [Fact]
    public void Explain_shows_a_path_that_obeys_the_formulas()
    {
        folder.Write("jobs/call.cliquet", "parameter term = 3\ntime[t] = 2 * equity[t]\nresult value = pv(time[last] at last)");
        JsonElement StepsOf(int path) =>
            Outcome.Of($"explain jobs/job.yaml --path {path} --format json", folder).Json.GetProperty("tables").GetProperty("steps");

        JsonElement steps = StepsOf(2);
        Assert.Equal(JsonValueKind.Null, steps[0].GetProperty("time").ValueKind);
        Assert.Equal(3, steps[3].GetProperty("time in years").GetDouble());
        Assert.Equal(2 * steps[3].GetProperty("equity").GetDouble(), steps[3].GetProperty("time").GetDouble());
        Assert.NotEqual(steps.GetRawText(), StepsOf(1).GetRawText());
    }

    private Outcome Value(string options) => Outcome.Of($"value jobs/job.yaml {options}", folder);
}
