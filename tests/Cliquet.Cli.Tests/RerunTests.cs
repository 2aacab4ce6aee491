using System.Text;
using System.Text.Json.Nodes;

namespace Cliquet.Cli.Tests;

public sealed class RerunTests : IDisposable
{
    private const string Same = "Every figure is the same.";
    private const string Curve = "maturity,rate\n1,0.02\n5,0.025\n30,0.03\n";
    private const string Job = """
        product: german-minimum
        market: { curve: { file: data/curve.csv }, equity: { volatility: 10% } }
        simulation: { paths: 256 }
        """;

    private readonly TemporaryFolder folder = new();

    public RerunTests()
    {
        folder.Write("study/job.yaml", Job);
        folder.Write("study/data/curve.csv", Curve);
        folder.Write("study/data/deaths.csv", "age,male,female\n40,0.001,0.0005\n41,0.002,0.001\n");
        folder.Write("study/data/book.csv", "premium,term\n100,5\n200,7\n");
        folder.Write("study/mine.cliquet", "parameter term = 3\nresult value = pv(equity[last] at last)");
        folder.Write("study/data/swaptions.csv", File.ReadAllBytes(Path.Combine(Repository.Root, "examples/calibration/swaptions.csv")));
        Directory.CreateDirectory(folder.PathOf("study/out"));
    }

    /// <summary>A run of each command that reports, typed from the folder above the job's.</summary>
    public static TheoryData<string> Runs =>
    [
        "value study/job.yaml --greeks --set parameters.guaranteed_rate=1% --set product=german-smoothed",
        "value study/job.yaml --set product=study/mine.cliquet",
        "explain study/job.yaml --path 7",
        "sensitivities study/job.yaml",
        "curve study/job.yaml --years 12",
        "curve study/data/curve.csv --swaps --set market.curve.shift=1%",
        "table study/data/deaths.csv --column female",
        "scenarios study/job.yaml --years 3",
        "calibrate study/job.yaml --set market.curve.flat=3% --set market.rates.model=hull-white --set market.rates.calibrate_to=study/data/swaptions.csv",
        "solve study/job.yaml --for guaranteed_rate --target value=10400",
        "sweep study/job.yaml --vary guaranteed_rate=0:2%:1% --vary market.curve.shift=-1%:0:1%",
        "optimize study/job.yaml --maximize value --vary participation=50%:90%",
        "stress study/job.yaml --shock curve:market.curve.file=study/data/curve.csv --shock other:product=study/mine.cliquet",
        "stress study/job.yaml --shock \"curve:market.curve={ file: study/data/curve.csv, shift: 1% }\" --shock product=study/mine.cliquet",
        "value study/job.yaml --set portfolio.file=study/data/book.csv --by policy",
        "explain study/job.yaml --set portfolio.file=study/data/book.csv --policy 3",
        "verify dutch",
        "products",
        "products study/mine.cliquet",
    ];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Runs))]
    public void A_run_is_repeated_from_another_folder_after_everything_has_moved_and_the_job_is_gone(string command)
    {
        Outcome.Of($"{command} --output study/out/results.json", folder).Succeeded();
        File.Delete(folder.PathOf("study/job.yaml"));
        using var elsewhere = new TemporaryFolder();
        Directory.Move(folder.PathOf("study"), elsewhere.PathOf("study"));

        Assert.StartsWith(Same, Outcome.Of($"rerun \"{elsewhere.PathOf("study/out/results.json")}\" --threads 1", folder).Succeeded().Output);
    }

    [Fact]
    public void Redirected_output_is_repeated_even_as_powershell_saves_it()
    {
        string json = Outcome.Of("value study/job.yaml --format json", folder).Succeeded().Output;
        folder.Write("results.json", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(json)]);

        Assert.Matches("^figures,differences\n[1-9][0-9]+,0\n$", Outcome.Of("rerun results.json --format csv", folder).Succeeded().Output);
    }

    [Fact]
    public void Merged_shards_are_repeated_as_one_run()
    {
        Outcome.Of("value study/job.yaml --shard 1/2 --output 1.json", folder).Succeeded();
        Outcome.Of("value study/job.yaml --shard 2/2 --output 2.json", folder).Succeeded();
        Outcome.Of("merge 1.json 2.json --output results.json", folder).Succeeded();

        Assert.StartsWith(Same, Outcome.Of("rerun results.json", folder).Succeeded().Output);
    }

    [Fact]
    public void A_change_in_the_last_digit_is_found() => AssertFails(
        Edited(file => file["results"]["value"]["estimate"] = Math.BitIncrement((double)file["results"]["value"]["estimate"])),
        "different figures", "results.value.estimate");

    [Fact]
    public void A_figure_on_one_side_only_is_a_difference() =>
        AssertFails(Edited(file => file["results"].AsObject().Remove("value")), "results.value.standard_error", "(absent)");

    [Fact]
    public void A_record_that_misstates_a_setting_is_found() =>
        AssertFails(Edited(file => file["run"]["job"]["parameters"]["term"] = 12), "run.job.parameters.term");

    [Fact]
    public void A_changed_built_in_product_is_named() => AssertFails(
        Edited(file => file["run"]["built_in_products"]["german-minimum"] = new string('0', 64)), "but an input has changed", "`german-minimum (built in)`");

    [Theory]
    [InlineData(Curve + "40,0.03\n", "Every figure is the same, but an input has changed")]
    [InlineData("maturity,rate\n1,0.02\n30,0.04\n", "different figures")]
    [InlineData("no curve", "With the changed input the run fails")]
    public void A_changed_input_is_named(string curve, string verdict) =>
        AssertFails(Edited(_ => folder.Write("study/data/curve.csv", curve)), verdict, "Changed since the stored run: `data/curve.csv`");

    [Fact]
    public void A_missing_input_is_named_and_its_folder_can_be_given()
    {
        Directory.CreateDirectory(folder.PathOf("a/b/c"));
        AssertFails(Edited(_ => Directory.Move(folder.PathOf("study/data"), folder.PathOf("a/b/c/data"))), "cannot be repeated", "`data/curve.csv`",
            "--folder");

        Assert.StartsWith(Same, Outcome.Of("rerun study/results.json --folder a/b/c", folder).Succeeded().Output);
    }

    [Fact]
    public void A_changed_job_file_is_noted_and_the_recorded_settings_are_used() =>
        Assert.Contains("`job.yaml` has changed", Edited(_ => folder.Write("study/job.yaml", Job.Replace("10%", "20%"))).Succeeded().Output);

    [Fact]
    public void A_newer_format_is_refused() => Edited(file => file["format_version"] = 2).IsRefusal("results.json", "format version 2", "newer Cliquet");

    [Theory]
    [InlineData("command", "\"init\"", "cannot repeat")]
    [InlineData("command", "\"rerun\"", "cannot repeat")]
    [InlineData("command", "7", "`command` holds `7`")]
    [InlineData("arguments", "[\"job.yaml\", \"-o\", \"other.json\"]", "does not take the arguments")]
    [InlineData("arguments", "[\"job.yaml\", \"--checkpoint\", \"kept\"]", "does not take the arguments")]
    [InlineData("arguments", "[]", "does not take the arguments")]
    [InlineData("inputs", "{ \"job.yaml\": null }", "damaged")]
    [InlineData("job_as_written", "{ \"prodcut\": 1 }", "run.job_as_written: the job has no key `prodcut`")]
    public void A_damaged_record_is_refused(string key, string json, string message) =>
        Edited(file => file["run"][key] = JsonNode.Parse(json)).IsRefusal("results.json", message);

    [Theory]
    [InlineData("{ \"format_version\": 1,\n \"results\": {", "breaks off at line 2")]
    [InlineData("[1, 2]", "no `format_version`")]
    [InlineData("{ \"format_version\": 1 }", "no `run`")]
    [InlineData("{ \"format_version\": 1, \"format_version\": 1 }", "repeats a key")]
    public void A_file_that_is_no_result_is_refused(string text, string message)
    {
        folder.Write("results.json", text);
        Outcome.Of("rerun results.json", folder).IsRefusal("results.json", message);
    }

    private static void AssertFails(Outcome outcome, params string[] parts)
    {
        Assert.True(outcome.Code == 1, $"exit {outcome.Code}: {outcome.Error}");
        Assert.All(parts, part => Assert.Contains(part, outcome.Output));
    }

    private Outcome Edited(Action<JsonNode> edit)
    {
        JsonNode file = JsonNode.Parse(Outcome.Of("value study/job.yaml --format json", folder).Succeeded().Output);
        edit(file);
        folder.Write("study/results.json", file.ToJsonString());
        return Outcome.Of("rerun study/results.json", folder);
    }
}
