using Cliquet.Markets;
using Cliquet.Valuation;

namespace Cliquet.Tests.Valuation;

public class ConditionalValueTests
{
    [Fact]
    public void A_step_that_rounding_puts_just_past_the_end_is_the_last() => Assert.Equal(
        100 * Math.Exp(-0.08),
        Jobs.Of("parameter term = 3; worth[t] = conditional_pv(100 at 0.1 * 3 * 10); result first = mean(worth[1])", paths: 256).Value()["first"].Value,
        1e-9);

    // The put is worth 0.154 on average. A polynomial follows its value more closely in the index's logarithm than in the index.
    [Theory]
    [InlineData("", 0.01)]
    [InlineData(" given log(equity[t])", 0.004)]
    public void A_puts_conditional_value_is_close_to_Black_Scholes(string given, double mostError)
    {
        ValuationResult result = Jobs.Of(
            $"parameter term = 4; worth[t] = conditional_pv(max(1.1 - equity[last], 0) at last{given}); "
            + "strike = 1.1 * exp(-0.06); deviation = 0.2 * sqrt(2); d = log(strike / equity[2]) / deviation + deviation / 2; "
            + "exact = strike * cdf(d) - equity[2] * cdf(d - deviation); result bias = mean(worth[2] - exact); result spread = stdev(worth[2] - exact)",
            Jobs.Flat(0.03, 0.2),
            paths: 16384).Value();
        result["bias"].ShouldBeNear(0, slack: 2e-4);
        Assert.InRange(result["spread"].Value, 0, mostError);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_value_of_a_conditional_value_is_that_of_its_payments(bool hasRandomRates)
    {
        Market market = Jobs.Flat(0.03, 0.2) with { Rates = hasRandomRates ? new HullWhite(0.05, 0.01) : null };
        ValuationResult result = Jobs.Of(
            "parameter term = 6; account[0] = 1; account[t] = account[t-1] * max(equity[t] / equity[t-1], 1.02); "
            + "later[t] = conditional_pv(account[k] for k in t+1..last); result gap = pv(later[3] at 3) / pv(account[t] for t in 4..last) - 1",
            market,
            paths: 8192).Value();
        result["gap"].ShouldBeNear(0, slack: 2e-3);
    }
}
