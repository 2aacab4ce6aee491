using Cliquet.Markets;
using Cliquet.Valuation;

namespace Cliquet.Tests.Markets;

public class DynamicsTests
{
    private const string Martingales =
        "parameter term = 20; result unit = pv(1 at last); result bond = pv(zero_price(last, 10) at last); result index = pv(equity[last] at last)";

    private static readonly YieldCurve Humped =
        YieldCurve.FromZeroRates(new Dictionary<double, double> { [1] = -0.004, [3] = 0.02, [10] = 0.035, [40] = 0.025 }, Compounding.Annual);

    private static ValuationResult Value(string formulas, RateModel rates, YieldCurve? curve, long paths = 16384) =>
        Jobs.Of(formulas, new Market { Curve = curve, Rates = rates, Equity = new LognormalIndex(0.1) { RateCorrelation = -0.4 } }, paths).Value();

    private static double CirBond(double r, double speed, double level, double sigma, double years)
    {
        double gamma = Math.Sqrt((speed * speed) + (2 * sigma * sigma));
        double below = ((gamma + speed) * (Math.Exp(gamma * years) - 1)) + (2 * gamma);
        return Math.Pow(2 * gamma * Math.Exp((speed + gamma) * years / 2) / below, 2 * speed * level / (sigma * sigma)) * Math.Exp(
            -2 * (Math.Exp(gamma * years) - 1) / below * r);
    }

    [Theory]
    [InlineData(0.03, 0.01, 1)]
    [InlineData(0, 0.01, 1)]
    [InlineData(-0.02, 0.006, 4)]
    [InlineData(1.5, 0.05, 0.5)]
    [InlineData(0.03, 0, 12)]
    public void Hull_White_reprices_its_curve_at_any_speed_volatility_and_grid(double speed, double volatility, double stepsPerYear)
    {
        ValuationResult result = Value(
            FormattableString.Invariant($"{Martingales}; parameter steps_per_year = {stepsPerYear}"), new HullWhite(speed, volatility), Humped, 4096);
        result["unit"].ShouldBeNear(Humped.Discount(20), 1e-13);
        result["bond"].ShouldBeNear(Humped.Discount(30), 1e-13);
        result["index"].ShouldBeNear(1);
    }

    [Fact]
    public void Hull_White_bond_options_agree_with_QLNets()
    {
        var flat = new QLNet.FlatForward(0, new QLNet.NullCalendar(), 0.03, new QLNet.Actual365Fixed());
        var theirs = new QLNet.HullWhite(new QLNet.Handle<QLNet.YieldTermStructure>(flat), 0.08, 0.012);
        ValuationResult ours = Value(
            "parameter term = 5; result call = pv(max(zero_price(last, 7) - 0.8, 0) at last); "
            + "result median = quantile(log(zero_price(last, 7)) - 2.1 * log(zero_price(last, 1)), 50%); result short = quantile(zero_price(last, 1), 50%)",
            new HullWhite(0.08, 0.012),
            YieldCurve.Flat(0.03, Compounding.Continuous));
        ours["call"].ShouldBeNear(theirs.discountBondOption(QLNet.Option.Type.Call, 0.8, 5, 12));

        // The median short rate is the forward rate plus σ²B²/2.
        double medianRate = 0.03 + (0.5 * Math.Pow(0.012 * (1 - Math.Exp(-0.4)) / 0.08, 2));
        ours["short"].ShouldBeNear(theirs.discountBond(5, 6, medianRate));
        ours["median"].ShouldBeNear(Math.Log(theirs.discountBond(5, 12, medianRate)) - (2.1 * Math.Log(theirs.discountBond(5, 6, medianRate))));
    }

    // The last two fail Feller's condition by a factor of 4.5 and 31; a floored Euler scheme misses them by percents.
    [Theory]
    [InlineData(0.03, 0.25, 0.05, 0.06)]
    [InlineData(0.02, 0.3, 0.03, 0.285)]
    [InlineData(0, 0.1, 0.04, 0.5)]
    public void CIR_prices_its_own_bonds_whether_or_not_Fellers_condition_holds(double start, double speed, double level, double volatility)
    {
        ValuationResult result = Value(Martingales, new CoxIngersollRoss(start, speed, level, volatility), null);
        result["unit"].ShouldBeNear(CirBond(start, speed, level, volatility, 20), 2e-5);
        result["bond"].ShouldBeNear(CirBond(start, speed, level, volatility, 30), 2e-5);
        result["index"].ShouldBeNear(1);
    }

    [Theory]
    [InlineData(0.25, 0.06)]
    [InlineData(0.25, 0)]
    [InlineData(0, 0)]
    public void Shifted_CIR_reprices_the_curve(double speed, double volatility)
    {
        ValuationResult result = Value(Martingales, new CoxIngersollRoss(0.03, speed, 0.05, volatility), Humped, 4096);
        result["unit"].ShouldBeNear(Humped.Discount(20), 1e-5);
        result["bond"].ShouldBeNear(Humped.Discount(30), 1e-5);
    }

    // A bond's log price is A − B r, so the gap between the two measures' means shows that of the short rate.
    [Fact]
    public void In_the_real_world_the_risk_premium_moves_the_short_rate()
    {
        const string Gap = "x[t] = log(zero_price(t, 1)); result gap = real_world(mean(x[last])) - mean(x[last])";
        static double Duration(double speed, double years) => (1 - Math.Exp(-speed * years)) / speed;
        Value(Gap, new HullWhite(0.1, 0.01) { RiskPremium = -0.002 }, Humped, 256)["gap"].ShouldBeNear(0.002 * Duration(0.1, 10) * Duration(0.1, 1));

        static double MeanRate(double speed) => (0.03 * Math.Exp(-10 * speed)) + (0.0125 * Duration(speed, 10));
        double b = Math.Log(CirBond(0, 0.25, 0.05, 0.06, 1) / CirBond(1, 0.25, 0.05, 0.06, 1));
        Value(Gap, new CoxIngersollRoss(0.03, 0.25, 0.05, 0.06) { RiskPremium = 0.1 }, null, 4096)["gap"].ShouldBeNear(b * (MeanRate(0.25) - MeanRate(0.35)));
    }

    [Fact]
    public void Indices_have_their_correlations_and_their_volatilities_by_term()
    {
        var market = new Market
        {
            Curve = Humped,
            Rates = new HullWhite(0, 0.01),
            Equity = new LognormalIndex(new Dictionary<double, double> { [1] = 0.3, [4] = 0.2 }) { RateCorrelation = 0.5 },
            Indices = new Market().Indices.Add("property", new LognormalIndex(0.1)),
            Correlations = [new Correlation("property", "equity", -0.6)],
        };
        ValuationResult result = Jobs.Of(
            "index property; e[t] = log(equity[t] * discount[t]); p[t] = log(property[t] * discount[t]); r[t] = -log(zero_price(t, 1)); "
            + "result first = stdev(e[1]); "
            + "result fourth = stdev(e[4]) / 2; result indices = (mean(e[1] * p[1]) - mean(e[1]) * mean(p[1])) / (first * stdev(p[1])); "
            + "result rates = (mean(e[1] * r[1]) - mean(e[1]) * mean(r[1])) / (first * stdev(r[1]))",
            market).Value();
        result["first"].ShouldBeNear(0.3);
        result["fourth"].ShouldBeNear(0.2);
        result["indices"].ShouldBeNear(-0.6);
        result["rates"].ShouldBeNear(0.5);

        Market impossible = market with { Correlations = [new Correlation("property", "equity", -0.9), new Correlation("property", "rates", 0.9)] };
        Assert.Contains("not positive semi-definite", Assert.Throws<InputException>(Jobs.BuiltIn("german-smoothed", impossible).Value).Message);
    }

    [Fact]
    public void The_greeks_of_an_index_and_a_bond_are_one_and_the_duration()
    {
        static ValuationResult Greeks(string payoff, RateModel? rates) =>
            (Jobs.Of($"result value = pv({payoff} at last)", Jobs.Flat() with { Rates = rates }) with { Greeks = true }).Value();

        Assert.Equal(1, Greeks("equity[last]", null)["equity_delta"].Value, 1e-9);
        Assert.Equal(0, Greeks("equity[last]", null)["rate_sensitivity"].Value, 1e-9);
        Assert.Equal(10, Greeks("1", null)["rate_sensitivity"].Value, 1e-5);
        Assert.Equal((1 - Math.Exp(-1)) / 0.1, Greeks("1", new HullWhite(0.1, 0.01))["rate_sensitivity"].Value, 1e-5);
    }

    [Fact]
    public void The_certainty_equivalent_is_the_value_on_the_same_curve_with_no_volatility()
    {
        ValuationResult result = Jobs.BuiltIn("german-smoothed", Jobs.Flat() with { Rates = new HullWhite(0.03, 0.01) }).Value();
        Assert.Equal(10428.3888, result["certainty_equivalent"].Value, 1e-4);
        Assert.Equal(new Estimate(result["value"].Value - result["certainty_equivalent"].Value, result["value"].StandardError), result["time_value"]);
    }
}
