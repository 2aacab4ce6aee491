using Cliquet.Markets;
using Cliquet.Tables;
using Cliquet.Valuation;

namespace Cliquet.Tests.Products;

public class DutchContractTests
{
    private static readonly YieldCurve Curve =
        YieldCurve.FromZeroRates(Enumerable.Range(1, 10).Select(year => KeyValuePair.Create((double)year, 0.04 + (year / 1000.0))), Compounding.Annual);

    private static ValuationJob Under(RateModel? rates) => Jobs.BuiltIn("dutch-excess-interest", new Market { Curve = Curve, Rates = rates }, 16384);

    [Fact]
    public void Blacks_formula_gives_the_papers_table_to_the_cent()
    {
        ValuationResult result = Under(new Black(0.125)).Value();
        Assert.Equal(124863.51, result["guaranteed_benefit"].Value, 0.005);
        Assert.Equal(5676.29, result["fixed_value"].Value, 0.005);
        Assert.Equal(5893.30, result["profit_sharing"].Value, 0.005);
        Assert.Equal(-217.01, result["insurer_value"].Value, 0.005);
        Assert.Equal(0, result.Paths);
        Assert.Equal(
            [722.04, 746.10, 758.49, 748.43, 714.04, 655.19, 572.06, 464.80, 333.58, 178.58],
            result.ByStep.Single(figure => figure.Name == "swaption_value").Estimates.Select(value => Math.Round(value.Value, 2)));
    }

    [Theory]
    [InlineData(0.03)]
    [InlineData(0)]
    [InlineData(-0.02)]
    public void Simulated_under_Hull_White_it_agrees_with_Jamshidians_formula(double meanReversion)
    {
        var model = new HullWhite(meanReversion, 0.008);
        double expected = (10000 * SwaptionFormulas.Annuity(Curve, 0, 10) * (Curve.ParRate(10) - 0.04))
            + Enumerable.Range(1, 9).Sum(year => 10000 * Math.Pow(1.04, year) * SwaptionFormulas.Jamshidian(model, Curve, 0.04, year, 10 - year));
        Under(model).Value()["profit_sharing"].ShouldBeNear(expected);
    }

    [Fact]
    public void With_mortality_the_benefit_follows_from_equivalence_and_full_sharing_still_uses_up_the_margin()
    {
        ValuationResult result =
            (Under(new Bachelier(0.007)) with { Tables = new Dictionary<string, RateTable> { ["mortality"] = RateTable.Constant(0.02) } }).Value();
        Assert.Equal(Enumerable.Range(1, 10).Sum(years => 10000 * Math.Pow(1.04 / 0.98, years)), result["guaranteed_benefit"].Value, 1e-6);
        Assert.Equal(result["fixed_value"].Value, result["projected_sharing"].Value, 1e-6);
    }

    [Fact]
    public void Blacks_formula_points_to_the_normal_model_at_negative_rates()
    {
        ValuationJob job = Jobs.BuiltIn("dutch-excess-interest", new Market { Curve = YieldCurve.Flat(-0.005, Compounding.Annual), Rates = new Black(0.2) });
        Assert.Contains("bachelier", Assert.Throws<InputException>(job.Value).Message);
    }
}
