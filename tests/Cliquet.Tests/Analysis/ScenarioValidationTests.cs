using System.Collections.Immutable;
using Cliquet.Analysis;
using Cliquet.Markets;
using MathNet.Numerics.Distributions;

namespace Cliquet.Tests.Analysis;

/// <summary>The sets here come from a generator of their own, so that the tests do not rest on the engine.</summary>
public class ScenarioValidationTests
{
    private const double Rate = 0.03;

    [Theory]
    [InlineData(0.15, 10, 500)]
    [InlineData(0.35, 60, 100)]
    [InlineData(0.2, 5, 3)]
    public void Sound_sets_almost_never_fail_even_when_skewed_or_tiny(double volatility, int years, int count)
    {
        var model = new Market { Equity = new LognormalIndex(volatility) };
        int failures = Enumerable.Range(0, 50).Count(seed => !ScenarioValidation.Test(HoLee(seed, count, years, volatility), Price, model).Passed);
        Assert.InRange(failures, 0, 1);
    }

    [Fact]
    public void Sound_sets_pass_where_a_few_scenarios_carry_all_the_weight()
    {
        var model = new Market { Rates = new HullWhite(0, 0.012), Equity = new LognormalIndex(0.3) };
        Assert.All(Enumerable.Range(0, 8), seed => Assert.True(ScenarioValidation.Test(HoLee(seed, 256, 60, 0.3, 0.012), Price, model).Passed));
    }

    [Theory]
    [InlineData(0.005)]
    [InlineData(-0.005)]
    public void A_drift_that_is_off_by_half_a_percent_fails(double bias)
    {
        ScenarioVerdict verdict = ScenarioValidation.Test(HoLee(1, 2000, 30, 0.2, bias: bias), Price, null);
        ScenarioCheck drift = verdict.Checks.Single(check => check.Kind == ScenarioCheckKind.Drift);
        Assert.True(drift.Failed);
        Assert.Equal(bias, drift.Estimate, 4 * drift.StandardError);
    }

    [Fact]
    public void Discount_factors_and_bonds_that_miss_the_curve_fail()
    {
        ScenarioVerdict verdict = ScenarioValidation.Test(HoLee(1, 1000, 10, 0.2, 0.01), years => Math.Exp(-(Rate + 0.002) * years), null);
        Assert.Equal(["discount", "bond_1", "bond_5"], verdict.Checks.Where(check => check.Failed).Select(check => check.Subject).Distinct());
    }

    [Fact]
    public void Volatilities_and_correlations_are_those_of_the_model_and_of_no_other()
    {
        ScenarioSet set = HoLee(2, 8000, 10, 0.2, 0.01, correlation: -0.4);
        Market Model(double volatility, double rateVolatility, double correlation) =>
            new() { Rates = new HullWhite(0, rateVolatility), Equity = new LognormalIndex(volatility) { RateCorrelation = correlation } };
        string[] Failing(Market model) =>
            [.. ScenarioValidation.Test(set, Price, model).Checks.Where(check => check.Failed).Select(check => check.Subject).Distinct()];

        Assert.Empty(Failing(Model(0.2, 0.01, -0.4)));
        Assert.Equal(["equity"], Failing(Model(0.23, 0.01, -0.4)));
        Assert.Equal(["zero_1", "zero_5"], Failing(Model(0.2, 0.0115, -0.4)));
        Assert.Contains("equity and rates", Failing(Model(0.2, 0.01, -0.35)));
    }

    [Fact]
    public void Without_a_curve_the_set_is_tested_against_its_own_zero_rates()
    {
        ScenarioSet set = HoLee(3, 2000, 10, 0.2, 0.01);
        ScenarioVerdict verdict = ScenarioValidation.Test(set, null, null);
        Assert.True(verdict.Passed);
        Assert.Equal([1, 5], verdict.Checks.Where(check => check.Subject == "discount").Select(check => check.Years));
        Assert.Contains("at 2 of 10 dates", Assert.Single(verdict.Notes));

        ImmutableArray<double> tooHigh = [.. set.ZeroRates[5].Select((rate, i) => i < set.Count ? rate : rate + 0.002)];
        Assert.Contains(ScenarioValidation.Test(set with { ZeroRates = set.ZeroRates.SetItem(5, tooHigh) }, null, null).Checks, check => check.Failed);
    }

    [Fact]
    public void One_scenario_without_volatility_passes_on_its_curve_only()
    {
        ScenarioSet set = HoLee(1, 1, 10, 0);
        Assert.True(ScenarioValidation.Test(set, Price, null).Passed);
        Assert.False(ScenarioValidation.Test(set, years => Math.Pow(1 + Rate, -years), null).Passed);
    }

    private static double Price(double years) => Math.Exp(-Rate * years);

    // Ho and Lee on a flat curve, exactly: r = Rate + σ²t²/2 + σW, and a year's ∫W is the mean of its ends plus noise of variance 1/12.
    private static ScenarioSet HoLee(int seed, int count, int years, double volatility, double rateVolatility = 0, double correlation = 0, double bias = 0)
    {
        var random = new Random(seed);
        double[][] values = [.. Enumerable.Range(0, 4).Select(_ => new double[(years + 1) * count])];
        for (int s = 0; s < count; s++)
        {
            (double w, double integral, double excess) = (0, 0, 0);
            for (int t = 0; t <= years; t++)
            {
                double variance = rateVolatility * rateVolatility;
                double ZeroRate(double maturity) => Rate + (rateVolatility * w) + (variance * t * (t + maturity) / 2);
                double discount = Math.Exp((-Rate * t) - (variance * t * t * t / 6) - (rateVolatility * integral));
                int i = (t * count) + s;
                (values[0][i], values[1][i], values[2][i], values[3][i]) = (discount, Math.Exp(excess) / discount, ZeroRate(1), ZeroRate(5));

                double step = Normal.Sample(random, 0, 1);
                integral += w + (step / 2) + Normal.Sample(random, 0, Math.Sqrt(1 / 12.0));
                w += step;
                excess += bias + (volatility * ((correlation * step) + Normal.Sample(random, 0, Math.Sqrt(1 - (correlation * correlation))) - (volatility / 2)));
            }
        }

        ImmutableSortedDictionary<double, ImmutableArray<double>> zeroRates = ImmutableSortedDictionary<double, ImmutableArray<double>>.Empty;
        return new ScenarioSet(
            "test",
            count,
            [.. Enumerable.Range(0, years + 1).Select(t => (double)t)],
            [.. values[0]],
            ImmutableSortedDictionary<string, ImmutableArray<double>>.Empty.Add("equity", [.. values[1]]),
            rateVolatility == 0 ? zeroRates : zeroRates.Add(1, [.. values[2]]).Add(5, [.. values[3]]));
    }
}
