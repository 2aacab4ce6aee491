using CsCheck;

namespace Cliquet.Tests.Products;

public class GermanContractTests
{
    // Independent values with far more paths than the paper's table 2, which is within 1.4 of them.
    [Theory]
    [InlineData("german-minimum", 10360.6152, 864.918, 238.088, 266.213)]
    [InlineData("german-smoothed", 10919.5794, 1003.278, 75.029, 8.674)]
    public void The_base_case_has_the_reference_values(string product, double value, double guarantee, double dividends, double reserveChange)
    {
        var result = Jobs.BuiltIn(product, paths: 65536).Value();
        result["value"].ShouldBeNear(value);
        result["guarantee"].ShouldBeNear(guarantee);
        result["dividends"].ShouldBeNear(dividends);
        result["reserve_change"].ShouldBeNear(reserveChange);
        Assert.InRange(result["value"].StandardError, 0.01, 0.6);
    }

    [Fact]
    public void Without_volatility_the_value_is_exact()
    {
        var value = Jobs.BuiltIn("german-smoothed", Jobs.Flat(volatility: 0), paths: 1000).Value()["value"];
        Assert.Equal(10428.3888, value.Value, 1e-4);
        Assert.Equal(0, value.StandardError);
    }

    [Theory]
    [InlineData("german-minimum")]
    [InlineData("german-smoothed")]
    public void Value_is_premium_plus_guarantee_less_dividends_and_reserve_change(string name)
    {
        var product = Cliquet.Products.Product.Parse(
            Cliquet.Products.Product.BuiltIn(name).Text + "\nresult gap = premium + guarantee - dividends - reserve_change - value", name);
        Gen.Select(Gen.Double[-0.01, 0.06], Gen.Double[0.01, 0.2], Gen.Double[0, 0.05], Gen.Double[0, 0.4], Gen.Double[0, 1], Gen.Int[1, 40]).Seeded(
            drawn =>
            {
                (double rate, double volatility, double guaranteed, double quota, double share, int term) = drawn;
                Jobs.Of(product, Jobs.Flat(rate, volatility), 8192)
                    .With("guaranteed_rate", guaranteed).With("reserve_quota", quota).With("book_share", share).With("term", term)
                    .Value()["gap"].ShouldBeNear(0, 1e-6);
            },
            cases: 25);
    }
}
