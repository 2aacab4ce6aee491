using Cliquet.Files.Curves;
using Cliquet.Files.Tabular;
using Cliquet.Files.Tests.Tabular;
using Cliquet.Markets;
using static Cliquet.Files.Tests.Curves.CurveJobs;

namespace Cliquet.Files.Tests.Curves;

public class EiopaTests
{
    private static readonly byte[] Small = Workbooks.Of(("Main_Menu", [["Menu"]]), Sheet("RFR_spot_no_VA", 0), Sheet("RFR_spot_with_VA", 0.002));

    [Theory]
    [InlineData("file: f", 0.02)]
    [InlineData("file: f, compounding: continuous", 0.02)]
    [InlineData("file: f, volatility_adjustment: true", 0.022)]
    [InlineData("file: f, country: czech republic", 0.04)]
    [InlineData("file: f, country: CZ, shift: 1%", 0.05)]
    [InlineData("file: f, volatility_adjustment: true, shock: up", 0.036)]
    public void The_job_chooses_the_curve(string keys, double expected) => Assert.Equal(expected, Read(keys, Small).Rate(2), 1e-14);

    [Theory]
    [InlineData("file: f, country: Chechia", "Did you mean `Czechia`?")]
    [InlineData("file: f, country: Atlantis", "It has `Euro` and `Czechia`")]
    [InlineData("file: f, sheet: Spot_NO_VA_shock_UP", "`shock`")]
    [InlineData("file: f, credit_adjustment: 0.1%", "has no effect")]
    [InlineData("swap_rates: f", "not swap rates")]
    public void A_choice_that_the_workbook_does_not_offer_is_refused(string keys, string message) => Refuses(() => Read(keys, Small), message);

    [Fact]
    public void The_workbook_of_calibration_vectors_is_refused_as_the_wrong_one() =>
        Refuses(() => Read("file: f", Workbooks.Of(("SW_Qb_no_VA", [[1]]))), "Term_Structures.xlsx");

    [Theory]
    [InlineData("20151231", 53)]
    [InlineData("20201231", 53)]
    [InlineData("20221231", 53)]
    [InlineData("20251231", 41)]
    [InlineData("20260630", 41)]
    public void Every_published_country_has_150_years(string date, int count)
    {
        var file = new TableFile("f", Shared($"eiopa/EIOPA_RFR_{date}_Term_Structures.xlsx"));
        foreach (Grid grid in new[] { EiopaSheet.WithoutAdjustment, EiopaSheet.WithAdjustment }.Select(file.ReadGrid))
        {
            EiopaSheet sheet = EiopaSheet.Of(grid);
            Cell[] countries = [.. grid.Rows[0].Filled.Skip(1)];

            Assert.Equal(count, countries.Length);
            Assert.All(countries, country => Assert.Equal(Enumerable.Range(1, 150), sheet.Rates(sheet.Column(country.Text)).Select(rate => (int)rate.Key)));
        }
    }

    [Fact]
    public void Smith_Wilson_meets_the_published_curve_within_its_rounding()
    {
        YieldCurve published = Read("file: f", Shared("eiopa/EIOPA_RFR_20251231_Term_Structures.xlsx"));
        YieldCurve curve = Read(
            "swap_rates: f, column: D, credit_adjustment: 10bp, "
                + "extrapolation: { method: smith-wilson, ultimate_forward_rate: 3.3%, last_liquid_point: 20 }",
            Shared("eiopa2027/eur_swap_inputs_20251231.csv"));

        Assert.All(published.Maturities, years => Assert.Equal(published.Rate(years), curve.Rate(years), 5e-6));
    }

    [Theory]
    [InlineData("up", "Spot_WITH_VA_shock_UP")]
    [InlineData("down", "Spot_WITH_VA_shock_DOWN")]
    public void Shocks_meet_those_that_EIOPA_published_in_2020(string direction, string sheet)
    {
        byte[] file = Shared("eiopa/EIOPA_RFR_20201231_Term_Structures.xlsx");
        YieldCurve curve = Read($"file: f, volatility_adjustment: true, shock: {direction}", file);
        GridRow[] published = [.. new TableFile("f", file).ReadGrid(sheet).Rows.Where(row => row[1].IsNumber)];

        Assert.Equal(150, published.Length);
        Assert.All(published, row => Assert.Equal(row[2].Number(), curve.Rate(row[1].Number()), 5.001e-6));
    }

    private static (string, object[][]) Sheet(string name, double adjustment) => (name,
    [
        [],
        [null, "Main menu", "Euro", "Czechia"],
        [null, null, "EUR_1_1_2026", "CZ_1_1_2026"],
        [null, "Coupon_freq", 1, 1],
        [null, "LLP", 20, 15],
        [null, 1, 0.01 + adjustment, 0.03 + adjustment],
        [null, 2, 0.02 + adjustment, 0.04 + adjustment],
    ]);
}
