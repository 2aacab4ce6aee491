using Cliquet.Markets;
using CsCheck;
using MathNet.Numerics;
using QL = QLNet;

namespace Cliquet.Tests.Markets;

public class SwaptionTests
{
    private static readonly YieldCurve Rising = YieldCurve.FromZeroRates(
        new Dictionary<double, double> { [1] = 0.01, [10] = 0.025, [60] = 0.03 }, Compounding.Annual);

    [Theory]
    [InlineData(0.03, 0.04)]
    [InlineData(0.05, 0.02)]
    public void Black_and_Bachelier_agree_with_QLNet(double forward, double strike)
    {
        Assert.Equal(QL.Utils.blackFormula(QL.Option.Type.Call, strike, forward, 0.2 * 2), SwaptionFormulas.Black(forward, strike, 0.2, 4), 1e-12);
        Assert.Equal(
            QL.Utils.bachelierBlackFormula(QL.Option.Type.Call, strike, forward, 0.01 * 2), SwaptionFormulas.Bachelier(forward, strike, 0.01, 4), 1e-12);
    }

    [Theory]
    [InlineData(0, 5)]
    [InlineData(0.01, 0)]
    public void Without_time_or_volatility_a_swaption_has_its_intrinsic_value(double volatility, double expiry)
    {
        double swap = SwaptionFormulas.Annuity(Rising, expiry, 10) * (SwaptionFormulas.ForwardSwapRate(Rising, expiry, 10) - 0.01);

        Assert.Equal(0.02, SwaptionFormulas.Black(0.05, 0.03, volatility, expiry), 1e-16);
        Assert.Equal(0, SwaptionFormulas.Bachelier(-0.01, 0.03, volatility, expiry));
        Assert.Equal(swap, SwaptionFormulas.Jamshidian(new HullWhite(0.1, volatility), Rising, 0.01, expiry, 10), 1e-14);
    }

    [Fact]
    public void Black_at_a_negative_rate_points_to_the_normal_model() =>
        Assert.Contains("bachelier", Assert.Throws<InputException>(() => SwaptionFormulas.Black(-0.001, 0.01, 0.2, 1)).Message);

    [Fact]
    public void The_implied_normal_volatility_inverts_Bachelier() =>
        Gen.Select(Gen.Double[-0.01, 0.01], Gen.Double[0.004, 0.03], Gen.Double[1, 30]).Sample(
            (strike, volatility, expiry) =>
                Math.Abs(SwaptionFormulas.ImpliedNormalVolatility(
                    SwaptionFormulas.Bachelier(0, strike, volatility, expiry), 0, strike, expiry) - volatility) < 1e-11,
            seed: "0N0XIzNsQ0O2", threads: 1);

    [Theory]
    [InlineData(0.03, 0.008, 0.03, 5, 10)]
    [InlineData(0.2, 0.015, 0.045, 1, 3)]
    [InlineData(0.01, 0.006, 0.02, 20, 20)]
    public void Jamshidian_agrees_with_QLNet(double meanReversion, double volatility, double strike, int expiry, int tenor)
    {
        var today = new QL.Date(15, 1, 2026);
        QL.Settings.setEvaluationDate(today);
        var days = new QL.SimpleDayCounter();
        var calendar = new QL.NullCalendar();
        var year = new QL.Period(1, QL.TimeUnit.Years);
        const QL.BusinessDayConvention Unadjusted = QL.BusinessDayConvention.Unadjusted;
        var curve = new QL.Handle<QL.YieldTermStructure>(new QL.FlatForward(today, 0.03, days));
        QL.Date start = today + (expiry * year);
        var dates = new QL.Schedule(start, start + (tenor * year), year, calendar, Unadjusted, Unadjusted, QL.DateGeneration.Rule.Forward, false);
        var index = new QL.IborIndex("annual", year, 0, new QL.EURCurrency(), calendar, Unadjusted, false, days, curve);
        var swaption = new QL.Swaption(
            new QL.VanillaSwap(QL.VanillaSwap.Type.Payer, 1, dates, strike, days, dates, index, 0, days), new QL.EuropeanExercise(start));
        swaption.setPricingEngine(new QL.JamshidianSwaptionEngine(new QL.HullWhite(curve, meanReversion, volatility)));

        double value = SwaptionFormulas.Jamshidian(
            new HullWhite(meanReversion, volatility), YieldCurve.Flat(0.03, Compounding.Continuous), strike, expiry, tenor);

        Assert.Equal(swaption.NPV(), value, 1e-7);
    }

    [Theory]
    [InlineData(0, 0.03)]
    [InlineData(-0.05, 0.03)]
    [InlineData(-0.05, -0.005)]
    public void Jamshidian_equals_the_integral_of_the_payoff_at_any_sign_of_reversion_and_strike(double meanReversion, double strike)
    {
        var model = new HullWhite(meanReversion, 0.01);
        double Bond(int year, double z) => model.Duration(year) * Math.Sqrt(model.RateVariance(8)) is var s
            ? Rising.Discount(8 + year) * Math.Exp(-s * (z + (s / 2)))
            : 0;
        double Payoff(double z) => Math.Max(Rising.Discount(8) - Bond(12, z) - (strike * Enumerable.Range(1, 12).Sum(year => Bond(year, z))), 0);

        double integral = MathNet.Numerics.Integration.SimpsonRule.IntegrateComposite(
            z => Payoff(z) * Math.Exp(-z * z / 2) / Constants.Sqrt2Pi, -9, 9, 8000);

        Assert.Equal(integral, SwaptionFormulas.Jamshidian(model, Rising, strike, 8, 12), 1e-7);
    }

    [Theory]
    [InlineData(-0.06, 0.004, false)]
    [InlineData(0, 0.007, false)]
    [InlineData(0.04, 0.005, true)]
    [InlineData(0.8, 0.03, false)]
    public void Calibration_recovers_the_model_that_made_the_quotes(double meanReversion, double volatility, bool isLognormal)
    {
        SwaptionQuote[] quotes = [.. from expiry in new[] { 0.5, 5, 15 } from tenor in new[] { 1, 10, 20 } select QuoteOf(
            new(meanReversion, volatility), expiry, tenor, isLognormal)];

        var fit = new HullWhiteCalibration(Rising, quotes);

        Assert.Equal(meanReversion, fit.Model.MeanReversion, 1e-6);
        Assert.Equal(volatility, fit.Model.Volatility, 1e-7);
        Assert.Equal(0, fit.RmsError, 1e-8);
        Assert.Equal(volatility, new HullWhiteCalibration(Rising, quotes[4..5], meanReversion).Model.Volatility, 1e-8);
    }

    [Fact]
    public void Calibration_to_any_quotes_ends_at_a_minimum_or_says_that_it_failed() =>
        Gen.Double[0.0002, 0.03].Array[4].Sample(
            volatilities =>
            {
                SwaptionQuote[] quotes =
                    [.. volatilities.Select((volatility, i) => new SwaptionQuote(1 + (9 * (i / 2)), 2 + (18 * (i % 2)), volatility, false))];
                try
                {
                    var fit = new HullWhiteCalibration(Rising, quotes);
                    return new[] { -0.002, 0.002 }.All(
                        step => new HullWhiteCalibration(Rising, quotes, fit.Model.MeanReversion + step).RmsError >= fit.RmsError - 1e-9);
                }
                catch (ValuationException failure)
                {
                    return failure.Message.Contains("mean_reversion", StringComparison.Ordinal);
                }
            },
            seed: "0N0XIzNsQ0O2", iter: 20, threads: 1);

    private static SwaptionQuote QuoteOf(HullWhite model, double expiry, int tenor, bool isLognormal)
    {
        double forward = SwaptionFormulas.ForwardSwapRate(Rising, expiry, tenor);
        double value = SwaptionFormulas.Jamshidian(model, Rising, forward, expiry, tenor) / SwaptionFormulas.Annuity(Rising, expiry, tenor);
        double deviation = isLognormal ? 2 * MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, (1 + (value / forward)) / 2) : value * Constants.Sqrt2Pi;
        return new SwaptionQuote(expiry, tenor, deviation / Math.Sqrt(expiry), isLognormal);
    }
}
