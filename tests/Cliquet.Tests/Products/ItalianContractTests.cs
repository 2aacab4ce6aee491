using Cliquet.Markets;
using Cliquet.Tables;
using Cliquet.Valuation;

namespace Cliquet.Tests.Products;

public class ItalianContractTests
{
    private static readonly Market Cir =
        new() { Rates = new CoxIngersollRoss(0.03, 0.25, 0.05, 0.06), Equity = new LognormalIndex(0.2) { RateCorrelation = -0.1 } };

    internal static ValuationJob BaseCase(long paths = 8192)
    {
        var makeham = (TabulatedRates)RateTable.Makeham(0.00022, 2.7e-6, 1.124);
        RateTable lighter = RateTable.ByAge(0, Enumerable.Range(0, 130).Select(age => 0.7 * makeham.Rate(age, double.NaN)));
        return Jobs.BuiltIn("italian-revaluable", Cir, paths) with
        {
            Tables = new Dictionary<string, RateTable> { ["reserving_mortality"] = makeham, ["mortality"] = lighter, ["lapse"] = RateTable.Constant(0.05) },
        };
    }

    // The reference values were simulated independently, to about 0.02.
    [Fact]
    public void The_base_case_has_the_reference_values()
    {
        ValuationResult result = (BaseCase() with { Greeks = true }).Value();
        result["value"].ShouldBeNear(97.6302, 0.04);
        result["base_reserve"].ShouldBeNear(89.8639, 0.02);
        result["investment_gain"].ShouldBeNear(6.1822, 0.08);
        result["mortality_gain"].ShouldBeNear(0.6215, 0.02);
        result["equity_delta"].ShouldBeNear(0.0585, 0.001);
        result["rate_sensitivity"].ShouldBeNear(2.3654, 0.02);
        Assert.Equal(
            result["business_in_force"].Value, result["investment_gain"].Value + result["mortality_gain"].Value + result["surrender_gain"].Value, 1e-9);
    }

    // Equation 19 of the paper: with the whole return assigned, the capital is the fund itself.
    [Fact]
    public void The_fund_is_a_martingale()
    {
        ValuationResult result =
            BaseCase().With("participation", 1).With("minimum_participation", 1).With("retained_rate", 0).With("equity_share", 0.3).Value();
        Assert.All(result.ByStep.Single(figure => figure.Name == "base_valuation_factor").Estimates, factor => factor.ShouldBeNear(1, 1e-4));
    }

    [Fact]
    public void A_technical_rate_discounts_the_statutory_reserve()
    {
        ValuationJob job = BaseCase(256).With("technical_rate", 0.03).With("term", 2);
        double q = job.Tables["reserving_mortality"].Rate(50, double.NaN);
        Assert.Equal((100 * q / 1.03) + (100 * (1 - q) / (1.03 * 1.03)), job.Value()["statutory_reserve"].Value, 1e-10);
    }
}
