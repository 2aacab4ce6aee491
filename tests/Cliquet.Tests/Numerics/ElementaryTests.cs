using Cliquet.Numerics;
using CsCheck;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Cliquet.Tests.Numerics;

public class ElementaryTests
{
    [Fact]
    public void Exp_and_log_are_within_two_units_of_the_last_place() => Gen.Select(Gen.Double[-700, 700], Gen.Double[-1, 1]).Seeded(
        drawn => Assert.All(new[] { drawn.Item1, drawn.Item2, drawn.Item2 / 1e6 }, x =>
        {
            Assert.InRange(PortableMath.Exp(x) / Math.Exp(x), 1 - 4.5e-16, 1 + 4.5e-16);
            Assert.Equal(Math.Log(Math.Exp(x)), PortableMath.Log(Math.Exp(x)), 4.5e-16 * Math.Abs(x) * 1.001);
        }),
        cases: 2000);

    [Fact]
    public void The_edges_are_those_of_the_platform()
    {
        double[] edges = [0, -0.0, 1, -1, 2, -2, 0.5, 800, -800, double.PositiveInfinity, double.NegativeInfinity, double.NaN];
        Assert.All(edges, x => Assert.Equal((float)Math.Exp(x), (float)PortableMath.Exp(x)));
        Assert.All(edges, x => Assert.Equal((float)Math.Log(x), (float)PortableMath.Log(x)));
        Assert.All(edges[..7].Where(x => x != 0 || !double.IsNegative(x)), x =>
            Assert.All(edges[..7], y => Assert.Equal((float)Math.Pow(x, y), (float)PortableMath.Power(x, y))));
    }

    [Fact]
    public void The_normal_distribution_is_within_1e_15() =>
        Gen.Double[-9, 9].Seeded(x => Assert.Equal(Normal.CDF(0, 1, x), PortableMath.NormalCdf(x), 1e-15), cases: 2000);

    [Fact]
    public void Integrals_of_mean_reversion_agree_with_quadrature_at_any_speed() => Assert.All(new[] { 0, 1e-9, -0.03, 0.049, 0.051, 2 }, speed =>
    {
        double Duration(double years) => Integrate.GaussLegendre(s => Math.Exp(-speed * s), 0, years, 32);
        Assert.Equal(1, MeanReversion.IntegratedDuration(speed, 10) / Integrate.GaussLegendre(Duration, 0, 10, 32), 1e-13);
        Assert.Equal(1, MeanReversion.IntegratedSquaredDuration(speed, 10) / Integrate.GaussLegendre(s => Duration(s) * Duration(s), 0, 10, 64), 1e-13);
    });
}
