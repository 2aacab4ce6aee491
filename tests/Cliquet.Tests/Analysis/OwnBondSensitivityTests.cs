using Cliquet.Analysis.Sensitivities;
using Cliquet.Markets;
using Cliquet.Tables;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;
using static Cliquet.Tests.Analysis.Sweeps;

namespace Cliquet.Tests.Analysis;

/// <summary>Portfolios in which each policy reads the curve at maturities of its own.</summary>
public class OwnBondSensitivityTests
{
    private const string Policy = "parameter premium = 100; parameter term = 5; parameter rate = 3%; parameter years = 2; table mortality = 0; "
        + "alive[0] = 1; alive[t] = alive[t-1] * (1 - mortality(70, t)); ";

    private const string Adjustment = "result value = pv(premium * alive[t] * min(1, zero_price(t, term - t) * (1 + rate) ^ (term - t)) for t in 1..last)";
    private const string Strip = "result value = sum(premium * alive[k] * swaption(k, term - k, rate) for k in 0..floor(0.8 * term))";
    private const string Reinvestment =
        "account[0] = premium; account[t] = account[t-1] * (1 + max(rate, 0.9 * par_rate(t-1, term - t + 1))); result value = pv(account[last] at last)";

    private static readonly YieldCurve Rising =
        YieldCurve.FromZeroRates(new Dictionary<double, double> { [1] = 0.02, [2] = 0.026, [4] = 0.031, [7] = 0.036, [15] = 0.04 }, Compounding.Continuous);

    private static readonly Portfolio Book = new(4, row => $"{row}")
    {
        Columns = [new("premium", [100, 500, 30, 70]), new("rate", [0.041, 0.013, 0.029, 0.038]), new("term", [3, 6, 1, 6]), new("years", [1.5, 2.25, 3, 0.5])],
        Counts = [2, 1, 7, 3],
    };

    private static ValuationJob Job(string formulas, string model) => Jobs.Of(Policy + formulas, HullWhiteMarket with
    {
        Curve = Rising,
        Rates = model switch
        {
            "hull-white" => HullWhiteMarket.Rates,
            "cir" => new CoxIngersollRoss(0.02, 0.25, 0.05, 0.06),
            "black" => new Black(0.2),
            "bachelier" => new Bachelier(0.007),
            _ => null,
        },
    }, 256) with
    { Portfolio = Book, Tables = new Dictionary<string, RateTable> { ["mortality"] = RateTable.Constant(0.02) } };

    [Theory]
    [InlineData(Adjustment, "hull-white")]
    [InlineData(Adjustment, "cir")]
    [InlineData(Adjustment, "certain")]
    [InlineData(Strip, "hull-white")]
    [InlineData(Strip, "black")]
    [InlineData(Strip, "bachelier")]
    [InlineData(Reinvestment, "hull-white")]
    [InlineData(Reinvestment, "certain")]
    [InlineData("result value = pv(premium * equity[last] * max(8 * rate * sum(zero_price(last, k) for k in 1..(9 - term)) - 1, 0) at last)", "hull-white")]
    [InlineData("level = premium * sum(zero_price(0, k) * (1 + rate) ^ k for k in 1..term); result value = pv(max(level, premium * equity[1]) at 1)", "cir")]
    [InlineData("result value = pv(premium * zero_price(t, years) for t in 1..last)", "hull-white")]
    [InlineData("result value = pv(premium * zero_price(k - 1, term) * zero_price(k, term) * equity[last] for k in 1..last)", "hull-white")]
    [InlineData("fund pool[0] = total(premium * zero_price(0, term)); fund pool[t] = total(premium * zero_price(t, term - t)); "
        + "result value = pv(premium * max(pool[t] / pool[0], 0.5) * par_rate(t, term) for t in 1..last)", "hull-white")]
    [InlineData("parameter fee = 1%; parameter share = 40%; a[0] = premium; a[t] = (a[t-1] + (if t < last then premium / years else 0)) * (1 - fee) "
        + "* (1 + max(rate, share * (pool[t-1] / owed[t-1] - 0.9))); fund owed[0] = total(premium); fund owed[t] = 1 + total(alive[t] * a[t]); "
        + "fund pool[0] = 1.1 * total(premium); fund pool[t] = pool[t-1] * equity[t] / equity[t-1] - total(fee * sum(rate ^ k * a[t-1] for k in 1..2)); "
        + "result value = pv((alive[t-1] - alive[t]) * a[t] for t in 1..last) + pv(alive[last] * a[last] at last)", "hull-white")]
    public void Their_derivatives_agree_with_central_differences(string formulas, string model) => AssertReverseAgreesWithDifferences(Job(formulas, model));

    [Theory]
    [InlineData("hull-white")]
    [InlineData("black")]
    [InlineData("certain")]
    public void A_swaption_that_expires_today_at_the_money_gets_the_mean_of_its_two_slopes(string model)
    {
        ValuationJob job = Job("result value = premium * swaption(0, term, rate)", model).With("rate", 0.04);
        job = job with { Market = job.Market with { Curve = YieldCurve.Flat(0.04, Compounding.Annual) } };

        // In the money it is 1 − P(n) − 4% (P(1) + … + P(n)).
        SensitivityOutcome alone = Differentiate(job with { Portfolio = null });
        Assert.Equal(100 * 5 * Math.Pow(1.04, -4) / 2, By(alone, "market.curve.5").Value, 1e-3);
        Assert.Equal(-100 * (1 - Math.Pow(1.04, -5)) / 0.04 / 2, By(alone, "parameters.rate").Value, 1e-3);
        SensitivityOutcome all = Differentiate(job with { Portfolio = Book with { Columns = Book.Columns.RemoveAt(1) } });
        Assert.Equal(710 * 6 * Math.Pow(1.04, -5) / 2, By(all, "market.curve.6").Value, 1e-2);
    }

    [Fact]
    public void A_zero_bond_between_two_points_of_the_curve_moves_with_just_those()
    {
        SensitivityOutcome bonds = Differentiate(Job("result value = premium * zero_price(0, term)", "certain"));
        (double three, double six) = (200 * Rising.Discount(3), 710 * Rising.Discount(6));
        Assert.Equal(-210 * Rising.Discount(1), By(bonds, "market.curve.1").Value, 1e-3);
        Assert.Equal(-2 * three / 2, By(bonds, "market.curve.2").Value, 1e-3);
        Assert.Equal(-4 * ((three / 2) + (six / 3)), By(bonds, "market.curve.4").Value, 1e-2);
        Assert.Equal(-7 * six * 2 / 3, By(bonds, "market.curve.7").Value, 1e-2);
    }

    // On a flat curve the par rate hardly depends on the term. Leaving out the coupon that a longer bond gains would give several units.
    [Fact]
    public void The_term_of_a_par_bond_gets_differences()
    {
        SensitivityOutcome coupons = Differentiate(Jobs.Of(Policy + "result value = pv(premium * par_rate(t, years) for t in 1..last)", HullWhiteMarket, 256));
        Assert.InRange(By(coupons, "parameters.years").Value, -0.2, 0.2);
        Assert.Equal(["parameters.years"], coupons.Sensitivities.Where(each => !each.IsReverse).Select(each => each.Input.Key));
    }

    [Theory]
    [InlineData(Strip, "hull-white")]
    [InlineData(Strip, "black")]
    [InlineData(Reinvestment, "hull-white")]
    public void Any_number_of_threads_gives_the_same_bits(string formulas, string model)
    {
        var random = new Random(4);
        double[] Column(Func<double> draw) => [.. Enumerable.Range(0, 700).Select(_ => draw())];
        ValuationJob job = Job(formulas, model) with
        {
            Portfolio = new Portfolio(700, row => $"{row}")
            {
                Columns = [new("term", [.. Column(() => random.Next(1, 8))]), new("rate", [.. Column(() => 0.01 + (0.04 * random.NextDouble()))])],
            },
            Simulation = new() { Paths = 32 },
        };
        double[] On(int threads) => [.. new SensitivityAnalysis(new Valuer { Threads = threads }, default).Run(job, "value", Compounding.Continuous)
            .Sensitivities.SelectMany(each => new[] { each.Derivative.Value, each.Derivative.StandardError })];
        Assert.Equal(On(1), On(3));
    }

    // Along each path the slope of the square root at 0 is infinite.
    [Fact]
    public void A_slope_that_is_not_finite_leads_to_differences() => Assert.Contains("central differences",
        Differentiate(Job("parameter s = 0 in 0..1; result value = premium * sqrt(s) * zero_price(0, term)", "certain")).Notes[^1]);
}
