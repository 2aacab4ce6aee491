using System.Text.Json;
using Cliquet.Analysis.Designs;
using Cliquet.Files;
using Cliquet.Files.Jobs;
using Cliquet.Markets;

namespace Cliquet.Cli.Tests;

/// <summary><c>solve</c>, <c>sweep</c> and <c>optimize</c>.</summary>
public sealed class DesignCommandTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public DesignCommandTests()
    {
        folder.Write("call.cliquet", """
            parameter term = 1
            parameter strike = 100% in 0..3
            parameter price = 0.0796556746
            result value = pv(max(equity[last] - strike, 0) at last)
            result proceeds = strike * value
            """);
        folder.Write("job.yaml", "product: call.cliquet\nmarket: { curve: { flat: 0 }, equity: { volatility: 10% } }\nsimulation: { paths: 4096 }");
    }

    public void Dispose() => folder.Dispose();

    // At the money with no interest, a call is worth 2 N(σ/2) − 1.
    [Theory]
    [InlineData("value=0.0796556746")]
    [InlineData("value=7.96556746%")]
    [InlineData("value=price")]
    public void Solving_for_a_key_of_the_market_gives_the_implied_volatility(string target) =>
        Assert.Equal(0.2, Run($"solve job.yaml --for market.equity.volatility --target {target} --format json").Estimate("solution"), 1e-3);

    [Fact]
    public void The_solution_set_in_the_job_meets_the_target()
    {
        Outcome solved = Run("solve job.yaml --for strike --target value=0.1 --format json");
        Assert.Equal(0.1, Run($"value job.yaml --set parameters.strike={solved.Estimate("solution"):R} --format json").Estimate("value"), 1e-9);
        Assert.Equal("strike", solved.Json.GetProperty("run").GetProperty("options").GetProperty("for").GetString());
    }

    [Fact]
    public void A_target_out_of_reach_fails_with_the_range_that_the_job_accepts()
    {
        Outcome outcome = Run("solve job.yaml --for market.equity.volatility --target value=2");
        Assert.Equal(1, outcome.Code);
        Assert.Contains("from 0% to 150%, `value` reaches only 0 to 0.5", outcome.Error);
    }

    [Fact]
    public void Each_row_of_a_sweep_has_the_bits_of_a_run_with_those_settings()
    {
        JsonElement[] rows = Rows("sweep job.yaml --vary strike=90%:120%:10% --vary market.curve.shift=0:2%:1%");
        Assert.Equal(12, rows.Length);
        Assert.Equal(1.1, rows[7].GetProperty("parameters.strike").GetDouble());
        Assert.Equal(
            Run("value job.yaml --set parameters.strike=110% --set market.curve.shift=1% --format json").Estimate("value"),
            rows[7].GetProperty("value").GetProperty("estimate").GetDouble());
    }

    [Fact]
    public void A_sweep_marks_its_points_without_results_and_fails_only_if_all_are()
    {
        JsonElement[] rows = Rows("sweep job.yaml --vary market.equity.volatility=-10%:10%:10% --for strike --target value=0.02");
        Assert.Contains("volatility must lie in", rows[0].GetProperty("problem").GetString());
        Assert.Equal(0.98, rows[1].GetProperty("solution").GetProperty("estimate").GetDouble(), 1e-9);
        Assert.Equal(JsonValueKind.Null, rows[2].GetProperty("problem").ValueKind);
        Assert.Equal(1, Run("sweep job.yaml --vary term=1:2:1 --for strike --target value=5").Code);
    }

    [Fact]
    public void A_portfolio_is_solved_for_its_total_but_not_for_what_its_file_sets()
    {
        folder.Write("book.csv", "term\n1\n2\n");
        const string Book = "job.yaml --set portfolio.file=book.csv --set market.equity.volatility=0";
        Assert.Equal(0.75, Run($"solve {Book} --for strike --target value=0.5 --format json").Estimate("solution"), 1e-9);
        Run($"solve {Book} --for strike --target value=price").IsRefusal("results are totals");
        Run($"sweep {Book} --vary term=1:2:1").IsRefusal("sets `term` in every row");
    }

    [Fact]
    public void Optimize_reports_each_key_under_its_path() => Assert.Equal(
        0.5, Run("optimize job.yaml --set market.equity.volatility=0 --maximize proceeds --vary strike=0:120% --format json")
            .Estimate("parameters.strike"), 1e-3);

    [Theory]
    [InlineData("solve job.yaml", "needs --for and --target")]
    [InlineData("solve job.yaml --for strike", "--for needs a target")]
    [InlineData("solve job.yaml --for strik --target value=1", "Did you mean `strike`?")]
    [InlineData("solve job.yaml --for volatility --target value=1", "Did you mean `market.equity.volatility`?")]
    [InlineData("solve job.yaml --for market.equity.volatilty --target value=1", "Did you mean `volatility`?")]
    [InlineData("solve job.yaml --for market.curve --target value=1", "not a single number")]
    [InlineData("solve job.yaml --for simulation.seed --target value=1", "whole number")]
    [InlineData("solve job.yaml --for strike --target valeu=1", "Did you mean `value`?")]
    [InlineData("solve job.yaml --for strike --target value=prize", "`prize`")]
    [InlineData("solve job.yaml --for strike --target value", "RESULT=NUMBER")]
    [InlineData("solve job.yaml --for strike --target value=1,000", "--target")]
    [InlineData("sweep job.yaml", "needs --vary")]
    [InlineData("sweep job.yaml --vary strike=0:1", "FROM:TO:STEP")]
    [InlineData("sweep job.yaml --vary strike=0:1:0", "does not lead")]
    [InlineData("sweep job.yaml --vary strike=0%:5%:1", "Did you mean 1%?")]
    [InlineData("sweep job.yaml --vary strike=0:1:1e-12", "the limit is 10,000")]
    [InlineData("sweep job.yaml --vary strike=0:1:0.001 --vary price=0:1:0.001", "the limit is 10,000")]
    [InlineData("sweep job.yaml --vary strike=5:6:1", "must be in 0..3")]
    [InlineData("sweep job.yaml --vary strike=0:1:1 --vary parameters.strike=0:1:1", "varied twice")]
    [InlineData("sweep job.yaml --vary strike=0:1:1 --for strike --target value=1", "both varied and solved")]
    [InlineData("optimize job.yaml --vary strike=0:1", "--maximize or --minimize")]
    [InlineData("optimize job.yaml --maximize value --vary strike=0:120", "Did you mean 120%?")]
    [InlineData("optimize job.yaml --maximize customer_value --vary strike=0:1", "no result `customer_value`")]
    public void A_mistake_is_refused_with_what_would_do(string commandLine, string message) => Run(commandLine).IsRefusal(message);

    [Fact]
    public void A_calibration_is_kept_until_what_it_depends_on_changes()
    {
        JobSettings settings = JobSettings.Load(new InputFiles(Repository.Root), "examples/calibration/hull-white.yaml")
            .With(["product=german-minimum", "market.equity.volatility=10%"]);
        var job = new JobVariations(JobReader.Open(settings));
        static double Fitted(Market market) => ((HullWhite)market.Rates!).Volatility;
        Market MarketWith(string key) => job.JobAt(Design.AsGiven.With(job.Key(key), 0.01)).Market;
        Assert.Same(job.Job.Market, MarketWith("guaranteed_rate"));
        Assert.Same(job.Job.Market.Curve, MarketWith("market.equity.volatility").Curve);
        Assert.Equal(Fitted(job.Job.Market), Fitted(MarketWith("market.equity.volatility")));
        Assert.NotEqual(Fitted(job.Job.Market), Fitted(MarketWith("market.curve.shift")));
    }

    private JsonElement[] Rows(string commandLine) =>
        [.. Run(commandLine + " --format json").Json.GetProperty("tables").GetProperty("sweep").EnumerateArray()];

    private Outcome Run(string commandLine) => Outcome.Of(commandLine, folder);
}
