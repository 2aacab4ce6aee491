using Cliquet.Markets;
using CsCheck;

namespace Cliquet.Tests.Markets;

public class YieldCurveTests
{
    private const Compounding Annual = Compounding.Annual;

    // EIOPA's euro swaps of 31 December 2025, less its credit adjustment of 10 bp.
    private static readonly Dictionary<double, double> EuroSwaps = new double[] { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 15, 20 }
        .Zip([2.176, 2.2621, 2.3795, 2.48, 2.569, 2.651, 2.732, 2.8, 2.8631, 2.927, 2.979, 3.027, 3.0779, 3.143, 3.233])
        .ToDictionary(swap => swap.First, swap => (swap.Second - 0.1) / 100);

    private static readonly YieldCurve Sparse = YieldCurve.FromZeroRates(new Dictionary<double, double> { [10] = 0.03, [2] = -0.005 }, Annual);

    [Fact]
    public void Forwards_are_constant_between_maturities()
    {
        double forward = Math.Pow(Math.Pow(1.03, 10) / Math.Pow(0.995, 2), 1 / 8.0) - 1;

        Assert.Equal(Math.Pow(0.995, -0.5), Sparse.Discount(0.5), 1e-14);
        Assert.Equal(forward, Sparse.ForwardRate(3, 3.25, Annual), 1e-13);
        Assert.Equal(forward, Sparse.WithLastForwardHeld().ForwardRate(40, 41, Annual), 1e-13);
    }

    [Fact]
    public void A_curve_ends_at_its_last_maturity_and_says_how_to_go_on() =>
        Assert.Contains("extrapolation", Assert.Throws<InputException>(() => Sparse.Discount(10.5)).Message);

    [Theory]
    [InlineData(Compounding.Annual)]
    [InlineData(Compounding.Continuous)]
    public void A_shift_moves_every_zero_rate_in_its_compounding(Compounding compounding)
    {
        foreach ((YieldCurve curve, double years) in new[] { (Sparse, 2), (YieldCurve.Flat(0.04, compounding), 77.5), (
            SmithWilson.ThroughSwaps(EuroSwaps, 0.033, 0.1).Curve, 33.3) })
        {
            Assert.Equal(curve.ZeroRate(years, compounding) + 0.01, curve.Shifted(0.01, compounding).ZeroRate(years, compounding), 1e-14);
        }
    }

    [Fact]
    public void Fitted_curves_put_every_swap_at_par() =>
        Gen.Select(Gen.Double[-0.01, 0.08], Gen.Double[-0.0002, 0.0005], Gen.Int[1, 60].ArrayUnique[1, 6]).Sample(
            (level, slope, halfYears) =>
            {
                var swaps = halfYears.ToDictionary(count => count / 2.0, count => level + (slope * count / 2));
                YieldCurve[] curves = [ParSwaps.Bootstrap(swaps), SmithWilson.ThroughSwaps(swaps, 0.033, 0.2).Curve];
                return curves.All(curve => swaps.All(swap => Math.Abs(curve.ParRate(swap.Key) - swap.Value) < 1e-10));
            },
            seed: "0N0XIzNsQ0O2", iter: 50, threads: 1);

    [Fact]
    public void Swaps_that_no_curve_fits_are_refused() =>
        Assert.Contains(
            "at 31 years", Assert.Throws<InputException>(() => ParSwaps.Bootstrap(new Dictionary<double, double> { [30] = 0.01, [31] = 0.1 })).Message);

    [Fact]
    public void Smith_Wilson_gives_the_alpha_and_rates_that_EIOPA_published()
    {
        var fit = SmithWilson.ThroughSwaps(EuroSwaps, 0.033, null);

        Assert.Equal(0.07363, fit.Alpha, 5e-6);
        Assert.Equal(0.03076, fit.Curve.ZeroRate(14, Annual), 5e-6);
        Assert.Equal(0.03311, fit.Curve.ZeroRate(60, Annual), 5e-6);
        Assert.Equal(1e-4, Math.Abs(fit.Curve.ForwardRate(59.999, 60.001, Compounding.Continuous) - Math.Log(1.033)), 1e-8);
    }

    [Fact]
    public void Smith_Wilson_keeps_zero_rates_and_ends_at_the_ultimate_forward()
    {
        YieldCurve curve = SmithWilson.ThroughZeroRates(Sparse, 0.035, null).Curve;

        Assert.Equal(-0.005, curve.ZeroRate(2, Annual), 1e-12);
        Assert.Equal(0.035, curve.ForwardRate(300, 301, Annual), 1e-9);
        Assert.Equal(0.05, SmithWilson.ThroughZeroRates(YieldCurve.Flat(0.035, Annual), 0.035, null).Alpha);
    }

    [Fact]
    public void Beyond_the_first_smoothing_point_the_forward_decays_to_the_ultimate_one()
    {
        YieldCurve curve = FirstSmoothingPoint.Extrapolate(Sparse, 0.033, 0.11, [new(5, 0.25), new(10, 0.75)]);
        double gap = Sparse.ForwardRate(2, 10, Compounding.Continuous) - Math.Log(1.033);

        Assert.Equal(Sparse.Discount(5), curve.Discount(5));
        Assert.Equal(Math.Log(1.033) + (gap * Math.Exp(-0.11 * 20)), curve.ForwardRate(24.999, 25.001, Compounding.Continuous), 1e-10);
    }

    [Theory]
    [InlineData(0.04, 0.5, 0.068, 0.01)]
    [InlineData(0.04, 10, 0.0568, 0.0276)]
    [InlineData(0.05, 55, 0.0615, 0.03775)]
    [InlineData(0.06, 120, 0.072, 0.048)]
    [InlineData(0.01, 10, 0.02, 0.0069)]
    [InlineData(-0.005, 5, 0.005, -0.005)]
    public void Shocks_follow_the_regulation(double rate, double years, double up, double down)
    {
        Assert.Equal(up, InterestShocks.Apply(YieldCurve.Flat(rate, Annual), ShockDirection.Up).ZeroRate(years, Annual), 1e-13);
        Assert.Equal(down, InterestShocks.Apply(YieldCurve.Flat(rate, Annual), ShockDirection.Down).ZeroRate(years, Annual), 1e-13);
    }

    [Fact]
    public void The_volatility_adjustment_is_not_shocked() =>
        Assert.Equal(0.0568 + 0.002, InterestShocks.Apply(YieldCurve.Flat(0.042, Annual), ShockDirection.Up, YieldCurve.Flat(0.04, Annual))
            .ZeroRate(10, Annual), 1e-13);
}
