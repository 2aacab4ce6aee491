using Cliquet.Files.Tests.Tabular;
using Cliquet.Markets;
using static Cliquet.Files.Tests.Curves.CurveJobs;

namespace Cliquet.Files.Tests.Curves;

public class CurveFileTests
{
    [Theory]
    [InlineData("file: f", "maturity,rate\n0.5,0.02\n2,0.02125\n10,0.03\n")]
    [InlineData("file: f", "0.5,0.02\n2,0.02125\n10,0.03\n")]
    [InlineData("file: f", "Kurve 2026;\n\nLaufzeit;Zins in %\n0,5;2,000\n2;2,125\n10;3,000\n\nQuelle: eigene\n")]
    [InlineData("file: f", "when\trate\n10 years\t3%\n6M\t2%\n2Y\t2.125%\n2y\t2.125%\n")]
    [InlineData("file: f", "Term (months),rate\n0,0\n6,0.02\n24,0.02125\n120,0.03\n")]
    [InlineData("file: f, column: a", "term,a,b\n0.5,0.02,0\n2,0.02125,0\n10,0.03,0\n20,NA,0\n")]
    [InlineData("file: f", ",maturity,rate\n0,0.5,0.02\n1,2,0.02125\n2,10,0.03\n")]
    [InlineData("file: f", "rate,maturity\n0.02,0.5\n0.02125,2\n0.03,10\n")]
    [InlineData("file: f", "6M,2Y,10Y\n0.02,0.02125,0.03\n")]
    [InlineData("file: f", "maturity,0.5,2,10\nrate,0.02,0.02125,0.03\n")]
    [InlineData("file: f, date: 2026-01-02, unit: percent", "Date,6 Mo,1 Yr,2 Yr,10 Yr\n2026-01-01,1,1,1,1\n2026-01-02,2,,2.125,3\n")]
    [InlineData("file: f, column: base_case", "term,up,Base Case\n0.5,0.03,0.02\n2,0.03,0.02125\n10,0.04,0.03\n")]
    [InlineData("file: f, column: 2026", "term,2025,2026\n0.5,0.03,0.02\n2,0.03,0.02125\n10,0.04,0.03\n")]
    [InlineData("zero_rates: { file: f, column: c, unit: bp }", "0.5,1,200\n2,1.5,212.5\n10,1,300\n")]
    [InlineData("zero_rates: f, unit: percent", "years  zero rate\n  0.5      2.000\n    2      2.125\n   10      3.000\n")]
    [InlineData("zero_rates: { 6M: 2.1%, 2: 2.225%, 10: 3.1% }, credit_adjustment: 10bp", "")]
    public void One_curve_reads_the_same_in_every_layout(string keys, string file)
    {
        YieldCurve curve = Read(keys, file);

        Assert.Equal([0.5, 2, 10], curve.Maturities);
        Assert.Equal([0.02, 0.02125, 0.03], curve.Maturities.Select(years => Math.Round(curve.Rate(years), 12)));
    }

    [Fact]
    public void A_workbook_may_hold_the_curve_anywhere_on_a_sheet()
    {
        byte[] file = Workbooks.Of(
            ("Notes", [["Read me"]]), ("Rates", [["Curve", 2026], [], [null, "Tenor", "Spot"], [null, "5Y", new Formatted(0.35, "0%")]]));

        Assert.Equal(0.35, Read("file: f", file).Rate(5), 1e-14);
    }

    [Theory]
    [InlineData("file: f", "t,r\n1,0.35\n2,0.5\n3,0.8\n", "f, line 2, column B: is `0.35` in percent?")]
    [InlineData("file: f", "t,r\n1,2.1\n2,2.5\n", "`unit`")]
    [InlineData("file: f", "t,r\n1,-0.15\n2,0.05\n", "`unit`")]
    [InlineData("file: f", "Yen yields in percent\nt,r\n1,0.05\n2,0.15\n", "`unit`")]
    [InlineData("file: f, unit: decimal", "t,r\n1,2.1\n", "line 2, column B: a rate must lie in")]
    [InlineData("file: f", "t,r\n1,0.01\n1,0.02\n", "line 3, column B: the maturity 1 has a second rate")]
    [InlineData("file: f", "t,r\n1,0.01\n2,\n3,0.02\n", "line 3, column B: expected a number")]
    [InlineData("file: f", "t,r\n1,0.01\n2,#N/A\n", "line 3, column B: expected a number")]
    [InlineData("file: f", "t,r\n1,O.01\n2,0.02\n", "line 2, column B: expected a number")]
    [InlineData("file: f", "t,r\nl,0.01\n2,0.02\n", "line 2, column A: expected a maturity")]
    [InlineData("file: f", "t,r\n1,0.01\n-2,0.02\n3,0.02\n", "line 3, column A: expected a maturity")]
    [InlineData("file: f", "t,r\n1,0.01\n1O,0.02\n", "line 3, column A: expected a maturity")]
    [InlineData("file: f", "t,r\n1,0,01\n2,0,02\n", "decimal comma")]
    [InlineData("file: f", "t,a,b\n1,0.01,0.02\n", "`column`: `a` or `b`")]
    [InlineData("file: f", "t,swap rate\n1,0.01\n", "`swap_rates`")]
    [InlineData("file: f", "t,discount factor\n1,0.98\n", "not zero rates")]
    [InlineData("file: f", "0.01\n0.02\n", "found no curve")]
    [InlineData("file: f", "date,rate\n2026-01-01,0.01\n", "found no curve")]
    [InlineData("file: f", "day,1Y,2Y\n1.1.2026,0.01,0.01\n2.1.2026,0.02,0.02\n", "`date`, written as in the file: `1.1.2026` or `2.1.2026`")]
    [InlineData("file: f, country: Euro", "t,r\n1,0.01\n", "`market.curve.country` has no effect")]
    [InlineData("flat: 3%, zero_rates: f", "", "not both")]
    [InlineData("flat: 3%, shift: 1", "", "Did you mean 1%?")]
    [InlineData("zero_rates: 3%", "", "`flat`")]
    [InlineData("zero_rates: { 1: 2.5 }", "", "Did you mean 2.5%?")]
    [InlineData("zero_rates: { 1: 2%, 12M: 3% }", "", "two rates")]
    [InlineData("swap_rates: { 1: 2% }, extrapolation: smith-wilson", "", "ultimate_forward_rate")]
    [InlineData("swap_rates: { 1: 2% }, extrapolation: { method: smith-wilson, ultimate_forward_rate: 3.3 }", "", "Did you mean 3.3%?")]
    [InlineData("swap_rates: { 9: 2% }, extrapolation: { method: first-smoothing-point, ultimate_forward_rate: 3%, convergence: 0.1, weights: { 9: 0.5 } }",
        "", "add up to 1")]
    public void A_doubtful_curve_is_refused_with_the_remedy(string keys, string file, string message) => Refuses(() => Read(keys, file), message);

    [Fact]
    public void Public_files_load_or_say_what_to_choose()
    {
        byte[] treasury = Shared("curves/us_daily-treasury-rates_2023.csv");
        byte[] bundesbank = Shared("curves/bundesbank_en_7_maturities_sample.csv");

        Assert.Equal(-0.00225, Read("file: f", Shared("curves/sialm_TSR_avec_VA.csv")).Rate(2), 1e-14);
        Refuses(() => Read("file: f", treasury), "par yields");
        Assert.Equal(0.0466, Read("swap_rates: f, date: 10/10/2023, unit: percent", treasury).ParRate(10), 1e-12);
        Refuses(() => Read("file: f", bundesbank), "3 curves");
        Assert.Equal(0.0364, Read("file: f, date: 2026-09-30, unit: percent", bundesbank).Rate(10), 1e-14);
        Refuses(() => Read("swap_rates: f", Shared("eiopa2027/eur_swap_inputs_20251231.csv")), "`Input Rate`");
        Refuses(() => Read("file: f", Shared("swaptions/eur_normal_vols_20160205.csv")), "several columns");
    }

    [Fact]
    public void The_first_smoothing_point_gives_the_curve_of_EIOPAs_example()
    {
        YieldCurve expected = Read("file: f, column: B", Shared("eiopa2027/expected_curves.csv"));
        YieldCurve curve = Read(
            "swap_rates: f, column: input rate, credit_adjustment: 0.1%, extrapolation: { method: first-smoothing-point, ultimate_forward_rate: 3.3%, "
                + "convergence: 11%, weights: { 20: 0.33, 25: 0.12, 30: 0.48, 40: 0.04, 50: 0.03 } }",
            Shared("eiopa2027/eur_swap_inputs_20251231.csv"));

        Assert.All(expected.Maturities, years => Assert.Equal(expected.Rate(years), curve.Rate(years), 5e-6));
    }
}
