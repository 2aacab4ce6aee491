using Cliquet.Simulation;
using Cliquet.Valuation;
using Cliquet.Valuation.Regression;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Cliquet.Tests.Simulation;

public class StandardErrorTests
{
    private const string Statistics =
        "x[t] = 100 * equity[t]; result m = real_world(mean(x[last])); result s = stdev(x[last]); result q = quantile(x[last], 10%); "
        + "result p = probability(x[last] < 100); result call = pv(max(x[last] - 100, 0) at last); "
        + "result ratio = call / p; result difference = mean(x[last]) - mean(x[9])";

    // Over 100 seeds a standard deviation is known to about 7%.
    private static void AssertHonest(ValuationJob job, Generator generator, params string[] names)
    {
        ValuationResult[] runs = [.. Enumerable.Range(1, 100).Select(seed => job.Seeded(seed, generator).Value())];
        Assert.All(names, name => Assert.InRange(runs.Select(run => run[name].StandardError).RootMeanSquare() / runs.Select(run => run[name].Value)
            .StandardDeviation(), 0.75, 1.33));
    }

    [Theory]
    [InlineData(Generator.Sobol)]
    [InlineData(Generator.Philox)]
    public void The_stated_error_matches_the_spread_across_seeds(Generator generator)
    {
        AssertHonest(Jobs.BuiltIn("german-smoothed"), generator, "value", "guarantee", "dividends", "reserve_change");
        AssertHonest(Jobs.Of(Statistics, Jobs.Flat(0.02, 0.1, drift: 0.05), 2000), generator, "s", "p", "ratio", "difference");
    }

    [Fact]
    public void A_quantiles_stated_error_matches_its_spread() =>
        AssertHonest(Jobs.Of(Statistics, Jobs.Flat(0.02, 0.1, drift: 0.05), 2000), Generator.Philox, "q");

    [Fact]
    public void Plain_Monte_Carlo_has_the_known_error() =>
        Assert.Equal(4.0, Jobs.BuiltIn("german-smoothed", paths: 65536).Seeded(1, Generator.Philox).Value()["value"].StandardError, 0.5);

    [Fact]
    public void Every_statistic_has_its_lognormal_value()
    {
        ValuationResult result = Jobs.Of(Statistics, Jobs.Flat(0.02, 0.1, drift: 0.05), 32768).Value();
        var law = new LogNormal(Math.Log(100) + 0.15, Math.Sqrt(0.1));
        result["m"].ShouldBeNear(100 * Math.Exp(0.5));
        result["s"].ShouldBeNear(law.StdDev);
        result["q"].ShouldBeNear(law.InverseCumulativeDistribution(0.1));
        result["p"].ShouldBeNear(law.CumulativeDistribution(100));
        result["call"].ShouldBeNear((100 * Normal.CDF(0, 1, 0.25 / Math.Sqrt(0.1))) - (100 * Math.Exp(-0.2) * Normal.CDF(0, 1, 0.15 / Math.Sqrt(0.1))));
    }

    // 3,650 steps are more than Sobol has dimensions.
    [Fact]
    public void On_a_daily_grid_the_finest_steps_are_as_random_as_the_others() => Jobs.Of(
        "parameter steps_per_year = 365; result variance = mean(sum(log(equity[t] / equity[t-1]) ^ 2 for t in 1..last)) / term", Jobs.Flat(0.02, 0.2), 256)
        .Value()["variance"].ShouldBeNear(0.04);

    [Fact]
    public void A_tolerance_gives_the_run_that_its_number_of_paths_would()
    {
        ValuationResult result = (Jobs.BuiltIn("german-smoothed") with { Simulation = new SimulationSettings { Tolerance = 0.4 } }).Value();
        Assert.InRange(result["value"].StandardError, 0.05, 0.4);
        Assert.Equal(result["value"], Jobs.BuiltIn("german-smoothed", paths: result.Paths).Value()["value"]);
    }

    [Fact]
    public void A_tolerance_that_cannot_be_reached_is_refused_at_once() => Assert.Contains(
        "after 4,096 paths",
        Assert.Throws<ValuationException>(
            (Jobs.BuiltIn("german-smoothed") with { Simulation = new SimulationSettings { Tolerance = 1e-12 } }).Value).Message);

    [Fact]
    public void Kept_scenarios_give_the_same_bits_and_are_never_served_to_another_market()
    {
        var valuer = new Valuer { ReusesScenarios = true, Compiler = Jobs.Valuer.Compiler };
        ValuationJob job = Jobs.BuiltIn("german-smoothed", paths: 5000);
        ValuationJob[] search = [job, job.With("target_rate", 0.04), job.With("target_rate", 0.03), job with { Market = Jobs.Flat(0.041) }, job.Seeded(2), job];
        Assert.All(search, each => Assert.Equal(each.Value()["value"], valuer.Value(each)["value"]));
        Assert.Equal(2, valuer.EngineFor(default).Scenarios.Hits);
    }

    [Theory]
    [InlineData(1_000, 0)]
    [InlineData(1_000_000, 1)]
    public void Scenarios_are_kept_only_within_the_limit(long mostNumbers, int hits)
    {
        Engine engine = Jobs.Valuer.EngineFor(default) with { Scenarios = new ScenarioCache(mostNumbers) };
        ValuationJob job = Jobs.BuiltIn("german-smoothed", paths: 1024) with { Only = "value" };
        Assert.All([1, 2, 3], _ => Assert.Equal(job.Value()["value"], new JobValuation(engine, job, new FitCache()).Run()["value"]));
        Assert.Equal(hits, engine.Scenarios!.Hits);
    }

    [Fact]
    public void A_time_value_that_overflows_is_refused() => Assert.Contains(
        "`time_value` cannot be worked out",
        Assert.Throws<ValuationException>(Jobs.Of("result value = if stdev(equity[last]) > 0 then 1e308 else -1e308", paths: 256).Value).Message);

    [Fact]
    public void A_run_reports_progress_and_stops_when_it_is_cancelled()
    {
        using var stop = new CancellationTokenSource();
        var valuer = new Valuer { Progress = new Callback(fraction => stop.Cancel()), Compiler = Jobs.Valuer.Compiler };
        Assert.Throws<OperationCanceledException>(() => valuer.Value(Jobs.BuiltIn("german-smoothed", paths: 1L << 28), stop.Token));
    }

    private sealed class Callback(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
