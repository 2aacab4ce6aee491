using System.Globalization;
using System.Text.Json;

namespace Cliquet.Cli.Tests;

public sealed class ScenariosCommandTests : IDisposable
{
    private const string HullWhite = "curve: { flat: 3% }, rates: { model: hull-white, mean_reversion: 0.1, volatility: 1% }";
    private const string Cir = "rates: { model: cir, initial_rate: 3%, mean_reversion: 0.25, long_run_rate: 5%, volatility: 0.06 }";

    private const string Product = """
        parameter term = 5
        index property
        result value = pv(max(equity[last], property[last], 1.1) at last)
        result floor = pv(max(0.03 - par_rate(t, 3), 0) * zero_price(t, 4.5) for t in 1..last)
        """;

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(HullWhite, "set.csv")]
    [InlineData(Cir, "set.parquet")]
    public void A_set_that_is_written_and_read_back_gives_the_same_estimates_and_errors(string rates, string file)
    {
        WriteJob(rates, "product: p.cliquet");
        Outcome.Of($"scenarios job.yaml --output {file}", folder).Succeeded();
        folder.Write("imported.yaml", $"product: p.cliquet\nmarket: {{ scenarios: {{ file: {file} }} }}");

        (JsonElement simulated, JsonElement imported) =
            (Outcome.Of("value job.yaml --format json", folder).Json, Outcome.Of("value imported.yaml --format json", folder).Json);
        foreach ((string result,
            string part) in from result in new[] { "value", "floor" } from part in new[] { "estimate", "standard_error" } select (result, part))
        {
            double Figure(JsonElement run) => run.GetProperty("results").GetProperty(result).GetProperty(part).GetDouble();
            Assert.True(Figure(simulated) > 0);
            Assert.Equal(Figure(simulated), Figure(imported), 1e-12);
        }
    }

    [Theory]
    [InlineData(HullWhite, "--steps-per-year 4")]
    [InlineData(Cir, "--set simulation.generator=philox")]
    [InlineData("curve: { flat: 3% }", "")]
    public void The_sets_of_each_model_pass_without_a_product(string rates, string options)
    {
        WriteJob(rates);
        JsonElement[] checks = [.. Outcome.Of($"scenarios job.yaml --years 10 --format json {options}", folder).Json.GetProperty("tables")
            .GetProperty("checks").EnumerateArray()];
        Assert.Equal(["martingale", "drift", "volatility", "correlation"], checks.Select(check => check.GetProperty("check").GetString()).Distinct());
    }

    [Fact]
    public void Imported_scenarios_replace_a_closed_form_model()
    {
        WriteJob(HullWhite, "product: p.cliquet");
        folder.Write("p.cliquet", "parameter term = 2\nresult option = swaption(2, 3, 3%)");
        Outcome.Of("scenarios job.yaml --output set.csv", folder).Succeeded();
        const string Imported = "--set \"market.rates={ model: black, volatility: 10% }\" --set market.scenarios.file=set.csv";
        double simulated = Outcome.Of("value job.yaml --format json", folder).Estimate("option");
        Assert.Equal(simulated, Outcome.Of($"value job.yaml --format json {Imported}", folder).Estimate("option"), 1e-14);
    }

    // The certainty equivalent buys bonds along the forward curve, which the set must then imply past its own horizon.
    [Fact]
    public void A_product_that_holds_bonds_to_the_end_is_valued_on_its_written_set()
    {
        folder.Write("p.cliquet", "parameter term = 3\nresult value = pv(zero_price(last, 4) at last)");
        folder.Write("job.yaml", "product: p.cliquet\nmarket: { curve: { zero_rates: { 1: 2%, 3: 2% } } }\nsimulation: { paths: 16 }");
        Assert.Contains("continue its last forward rate", Outcome.Of("scenarios job.yaml --output set.csv", folder).Succeeded().Output);
        Outcome imported = Outcome.Of("value job.yaml --set market.scenarios.file=set.csv --format json", folder);
        Assert.All(["value", "certainty_equivalent"], result => Assert.Equal(Math.Pow(1.02, -7), imported.Estimate(result), 1e-14));
    }

    [Fact]
    public void A_set_whose_equity_drifts_half_a_percent_too_fast_exits_with_1()
    {
        WriteJob(HullWhite);
        Outcome.Of("scenarios job.yaml --years 10 --output set.csv", folder).Succeeded();
        string[] lines = File.ReadAllLines(folder.PathOf("set.csv"));
        Assert.Equal("scenario,time,discount,equity,property_index,zero_1_continuous,zero_5_continuous,zero_10_continuous", lines[0]);
        folder.Write("biased.csv", string.Join('\n', [lines[0], .. lines.Skip(1).Select(line =>
        {
            double[] cells = Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture));
            cells[3] *= Math.Exp(0.005 * cells[1]);
            return string.Join(',', cells);
        })]));

        Outcome.Of("scenarios job.yaml --set market.scenarios.file=set.csv", folder).Succeeded();
        Outcome biased = Outcome.Of("scenarios job.yaml --set market.scenarios.file=biased.csv", folder);
        Assert.Equal(1, biased.Code);
        Assert.Contains("checks, of `equity`.", biased.Output);
    }

    [Theory]
    [InlineData("--years 3", "3 years")]
    [InlineData("--maturities none", "zero rates")]
    public void A_set_that_lacks_what_the_product_needs_is_refused(string options, string expected)
    {
        WriteJob(HullWhite, "product: p.cliquet");
        Outcome.Of($"scenarios job.yaml {options} --output set.csv", folder).Succeeded();
        Outcome.Of("value job.yaml --set market.scenarios.file=set.csv", folder).IsRefusal("set.csv", expected);
    }

    [Theory]
    [InlineData("--output set.pdf", "`.csv` or `.parquet`")]
    [InlineData("--maturities 1,x", "`x`")]
    [InlineData("--years 2.5", "whole number of steps")]
    [InlineData("--set simulation.paths=1e9 --output set.csv", "`simulation.paths`")]
    public void A_request_that_cannot_be_met_writes_nothing(string options, string expected)
    {
        WriteJob(HullWhite);
        Outcome.Of($"scenarios job.yaml {options}", folder).IsRefusal(expected);
        Assert.Empty(Directory.GetFiles(folder.FullName, "set.*"));
    }

    private void WriteJob(string rates, string more = "")
    {
        folder.Write("p.cliquet", Product);
        folder.Write("job.yaml", $$"""
            {{more}}
            simulation: { paths: 1024 }
            market: { {{rates}}, equity: { volatility: 20%, rate_correlation: -0.3 }, indices: { property: { volatility: { 1: 8%, 5: 12% } } }, correlations: { equity: { property: 0.5 } } }
            """);
    }
}
