using Cliquet.Markets;
using Cliquet.Simulation;
using Cliquet.Tests.Products;
using Cliquet.Valuation;
using Cliquet.Valuation.Surrender;
using static Cliquet.Tests.Surrender.SurrenderJobs;

namespace Cliquet.Tests.Surrender;

public class RegressionTests
{
    // A bond that pays 100 in ten years, or 100 discounted at 4% on demand.
    private const string PuttableBond = "surrender for 100 * exp(-0.04 * (last - t)); result value = pv(100 at last)";

    private static readonly Market HullWhiteMarket = Jobs.Flat(0.04) with { Rates = new HullWhite(0.05, 0.01) };

    // Table 1 of Longstaff and Schwartz (2001), by finite differences.
    [Fact]
    public void A_Bermudan_put_is_just_below_its_published_value() =>
        Put(stepsPerYear: 50, paths: 16384).ByRegression()[Total].ShouldBeJustBelow(4.478, gap: 0.01);

    [Fact]
    public void Few_paths_never_put_the_American_value_below_the_European() => Assert.All(Enumerable.Range(1, 12), seed =>
    {
        ValuationResult result = Put(spot: 44, market: Jobs.Flat(0.001, 0.3), paths: 32).Seeded(seed, Generator.Philox).ByRegression();
        Assert.True(result[Total].Value >= result["value"].Value);
    });

    // At most 11% of the paths are ever in the money: twice the probability of ending there, by reflection.
    [Fact]
    public void Worthless_paths_are_not_exercised() => Assert.All(Put(spot: 53).ByBothMethods(), result => Assert.InRange(result.Shares().Sum(), 0.005, 0.11));

    [Fact]
    public void No_path_in_the_money_is_no_failure() => Assert.All(Put(spot: 4000).ByBothMethods(), result =>
    {
        Assert.Equal(0, result[Total].Value);
        Assert.Equal(0, result.Shares().Sum());
    });

    [Fact]
    public void Under_Hull_White_a_puttable_bond_has_the_value_of_a_Gaussian_induction()
    {
        ValuationResult result = Jobs.Of(PuttableBond, HullWhiteMarket, 16384).Surrendering(SurrenderMethod.Auto).Value();
        result[Option].ShouldBeJustBelow(PuttableBondOption(), gap: 0.02);
        Assert.Contains("draws 2 random numbers a step", result.Notes[0]);
    }

    [Fact]
    public void Imported_scenarios_give_the_value_of_the_model_that_made_them()
    {
        ScenarioSet scenarios =
            Jobs.Valuer.Scenarios(HullWhiteMarket, new SimulationSettings { Paths = 16384 }, 10, 1, [1, 5, 10], TestContext.Current.CancellationToken);
        ValuationResult result = Jobs.Of(PuttableBond, new Market { Scenarios = scenarios }).Surrendering(SurrenderMethod.Auto).Value();
        result[Option].ShouldBeJustBelow(PuttableBondOption(), gap: 0.03);
        Assert.Contains("fitted on 8,192 paths and followed on 8,192 others", result.Notes[0]);
    }

    // Leaving at one fixed date is a rule too, so the best rule is worth at least as much.
    [Fact]
    public void The_Italian_holder_does_better_than_by_leaving_once_the_penalty_ends()
    {
        ValuationJob job = ItalianContractTests.BaseCase(4096).With("term", 20);
        ValuationResult result = job.Surrendering(SurrenderMethod.Auto).Value();
        Assert.InRange(result[Total].Value, job.With("term", 3).Value()["value"].Value + result[Total].StandardError, 110);
        Assert.True(result[Option].Value > 10 * result[Option].StandardError);
        Assert.InRange(result.Shares().Sum(), 0.5, 1);
    }

    // With no interest rate risk the policy has one factor, and the lattice takes it.
    [Fact]
    public void On_a_fixed_curve_the_Italian_policy_has_the_value_of_the_lattice()
    {
        ValuationJob job = ItalianContractTests.BaseCase().With("term", 20) with { Market = Jobs.Flat(0.05, 0.2) };
        job.ByRegression()[Option].ShouldBeJustBelow(job.FromLattice(Option), gap: 0.01);
    }

    // In units of the ten-year bond, 1/P(t, 10) = e^(0.04 (10 − t)) exp(hX − h²v/2), where X is a Brownian motion that has
    // reached the variance v = σ²(e^(2at) − 1)/2a, and h = (e^(−at) − e^(−10a))/a.
    private static double PuttableBondOption()
    {
        static double Variance(int t) => 1e-4 * (Math.Exp(0.1 * t) - 1) / 0.1;

        double[] grid = [.. Enumerable.Range(-150, 301).Select(i => i * 0.0015)];
        double[] staying = Array.ConvertAll(grid, _ => 100.0);
        for (int t = 9; t >= 1; t--)
        {
            (double h, double spread) = ((Math.Exp(-0.05 * t) - Math.Exp(-0.5)) / 0.05, Variance(t) - Variance(t - 1));
            double[] best = [.. grid.Select((x, i) => Math.Max(staying[i], 100 * Math.Exp((h * x) - (h * h * Variance(t) / 2))))];
            staying = Array.ConvertAll(grid, x =>
            {
                double[] weights = Array.ConvertAll(grid, y => Math.Exp(-(y - x) * (y - x) / (2 * spread)));
                return weights.Zip(best, (weight, value) => weight * value).Sum() / weights.Sum();
            });
        }

        return Math.Exp(-0.4) * (staying[150] - 100);
    }
}
