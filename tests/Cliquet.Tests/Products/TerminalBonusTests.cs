using Cliquet.Valuation;
using MathNet.Numerics.Distributions;

namespace Cliquet.Tests.Products;

public class TerminalBonusTests
{
    private static readonly ValuationJob Job = Jobs.BuiltIn("terminal-bonus", Jobs.Flat(0.0446, 0.06, drift: 0.07), paths: 16384);

    [Fact]
    public void The_regulated_contract_has_the_reference_value_and_its_parts_add_up()
    {
        ValuationResult result = Job.Value();
        result["value"].ShouldBeNear(99.9705907, slack: 1e-3);
        Assert.Equal(result["value"].Value, result["account_value"].Value + result["terminal_bonus"].Value - result["default_put"].Value, 1e-9);
        Assert.Equal(130, result["value"].Value + result["shareholder_value"].Value, 0.02);
    }

    [Fact]
    public void Without_yearly_participation_bonus_default_and_shortfall_are_Black_Scholes()
    {
        ValuationResult result = Job.With("participation", 0).With("guaranteed_rate", 0.06).With("terminal_participation", 0.5).Value();
        double account = 100 * Math.Pow(1.06, 10);
        double strike = account * Math.Exp(-0.446);
        double deviation = 0.06 * Math.Sqrt(10);
        double Call(double spot) => (spot * Normal.CDF(0, 1, (Math.Log(spot / strike) / deviation) + (deviation / 2)))
            - (strike * Normal.CDF(0, 1, (Math.Log(spot / strike) / deviation) - (deviation / 2)));

        result["terminal_bonus"].ShouldBeNear(0.5 * Call(100));
        result["default_put"].ShouldBeNear(Call(130) - 130 + strike);
        result["shortfall_probability"].ShouldBeNear(Normal.CDF(0.7 - (deviation * deviation / 2), deviation, Math.Log(account / 130)), slack: 1e-4);
    }
}
