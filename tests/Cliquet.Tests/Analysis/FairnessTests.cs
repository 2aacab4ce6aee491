using Cliquet.Analysis.Designs;
using Cliquet.Simulation;
using Cliquet.Valuation;
using CsCheck;

namespace Cliquet.Tests.Analysis;

public class FairnessTests
{
    [Fact]
    public void The_fair_guaranteed_rate_is_the_reference_one()
    {
        ValuationResult fair = Jobs.BuiltIn("german-minimum", paths: 16384).Solve("guaranteed_rate", 10000);
        fair["solution"].ShouldBeNear(0.0288224928);
        Assert.Equal(10000, fair["value"].Value, 1e-3);
        Assert.Equal(0, fair["value"].StandardError);
    }

    [Fact]
    public void Errors_of_the_solution_and_of_the_results_there_match_their_spread_over_seeds()
    {
        ValuationResult[] runs =
            [.. Enumerable.Range(1, 25)
                .Select(seed => Jobs.BuiltIn("german-minimum", paths: 1024).Seeded(seed, Generator.Philox).Solve("guaranteed_rate", 10000))];
        Assert.All(["solution", "guarantee", "certainty_equivalent"], name =>
            Assert.InRange(Designs.SpreadOverError([.. runs.Select(run => run[name])]), 0.6, 1.55));
    }

    [Fact]
    public void A_root_is_found_at_any_distance_and_scale()
    {
        ValuationJob job = Jobs.Of("parameter x = 1; result value = x * abs(x)");
        Gen.Select(Gen.Double[-8, 10], Gen.Double[-8, 10], Gen.Int[-1, 1], Gen.Bool).Seeded(
            drawn =>
            {
                (double start, double root) =
                    (drawn.Item3 * Math.Pow(10, drawn.Item1), (drawn.Item4 ? 1 : -1) * Math.Pow(10, Math.Max(drawn.Item2, drawn.Item1 - 4)));
                Assert.Equal(root, job.With("x", start).Solve("x", root * Math.Abs(root))["solution"].Value, Math.Max(1e-7 * Math.Abs(root), 1e-12));
            },
            cases: 40);
    }

    [Theory]
    [InlineData("parameter x = 0.5 in 0..1; result value = x", 1, 1)]
    [InlineData("parameter x = 0.5 in 0..1; result value = x", 0.5, 0.5)]
    [InlineData("parameter x = 0.1; result value = max(x, 3)", 4, 4)]
    [InlineData("parameter x = 0.1; require x <= 0.3 \"too high\"; result value = x ^ 5", 0.00243, 0.3)]
    [InlineData("parameter x = 0.5; require x <= 0.3 \"too high\"; result value = x", 0.1, 0.1)]
    [InlineData("parameter x = 5; result value = log(x)", -4, 0.01831563888873418)]
    [InlineData("parameter x = 0.2 in 0..9; result value = (x - 4) ^ 2 + (if x > 4 then 0.0002 else 0)", 0.0001, 3.99)]
    public void A_root_is_found_at_a_limit_beyond_a_flat_stretch_and_in_a_dip(string formulas, double level, double root) =>
        Assert.Equal(root, Jobs.Of(formulas).Solve("x", level)["solution"].Value, 1e-8);

    [Fact]
    public void A_probability_can_be_a_target()
    {
        ValuationJob job = Jobs.Of("parameter barrier = 1 above 0; result value = probability(equity[1] < barrier)", Jobs.Flat(0.02, 0.2));
        Estimate quantile = job.Solve("barrier", 0.1)["solution"];
        quantile.ShouldBeNear(Math.Exp(-1.2815515655 * 0.2), slack: 1e-3);
        Assert.InRange(quantile.StandardError, 1e-5, 1e-2);
    }

    [Theory]
    [InlineData("parameter x = 1 in 0..2; result value = 10 + x", "from 0 to 2, `value` reaches only 10 to 12")]
    [InlineData("parameter x = 0.1; require x <= 0.3 and x >= 0 \"no\"; result value = x", "from 0 to 0.3, `value` reaches only 0 to 0.3")]
    [InlineData("parameter x = 1 in 0..9; result value = 7 + (x - 4) ^ 2", "reaches only 7 to 32")]
    [InlineData("parameter x = 1 in 0..2; result value = if x < 1.5 then x else 8", "at 1.5, `value` jumps from 1.5 to 8")]
    [InlineData("parameter x = 1 in 0..2; result value = 3", "`x` makes no difference to `value`, which is 3")]
    [InlineData("parameter x = 1 in 0..2; result value = 5", "no single solution")]
    public void A_target_with_no_solution_is_explained(string formulas, string message) =>
        Assert.Contains(message, Assert.Throws<ValuationException>(() => Jobs.Of(formulas).Solve("x", 5)).Message);

    [Theory]
    [InlineData("term")]
    [InlineData("n")]
    public void A_key_of_whole_numbers_is_left_to_sweep(string key) => Assert.Contains(
        "`sweep`", Assert.Throws<InputException>(() => Jobs.Of("parameter n = 3 in 1..9 whole; result value = n * discount[last]").Solve(key, 2.5))
            .Message);

    [Theory]
    [InlineData("price", 3.5)]
    [InlineData("other", 1.0)]
    public void A_target_may_name_a_parameter_or_a_result(string name, double root)
    {
        ValuationJob job = Jobs.Of("parameter x = 2; parameter price = 7; result value = 2 * x; result other = 3 - x");
        Assert.Equal(root, new Fairness(job.Key("x"), new Target("value", 0, name)).Solve(job.Space())["solution"].Value, 1e-9);
    }

    [Fact]
    public void Under_a_tolerance_every_try_has_the_same_paths()
    {
        ValuationJob job = Jobs.BuiltIn("german-minimum") with { Simulation = new SimulationSettings { Tolerance = 1 } };
        ValuationResult fair = job.Solve("guaranteed_rate", 10000);
        Assert.Equal(Jobs.BuiltIn("german-minimum", paths: job.Value().Paths).Solve("guaranteed_rate", 10000)["solution"], fair["solution"]);
    }
}
