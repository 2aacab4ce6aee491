using Cliquet.Tables;
using static Cliquet.Files.Tests.Refusals;
using static Cliquet.Files.Tests.Tables.TableJob;

namespace Cliquet.Files.Tests.Tables;

/// <summary>Tables as their publishers issue them. The expected rates were read from the same files with Python's XML, CSV and Excel readers.</summary>
public class PublishedTablesTests
{
    [Theory]
    [InlineData("soa/t1041.xml", 40, 2, 0.00045)]
    [InlineData("soa/t1041.xml", 40, 30, 0.01552)]
    [InlineData("soa/t1152.xml", 40, 2, 0.00035)]
    [InlineData("soa/t1152.xml", 40, 30, 0.01358)]
    [InlineData("soa/t428.xml", 40, 2, 0.00066)]
    [InlineData("soa/t428.xml", 40, 30, 0.02596)]
    [InlineData("soa/t2319.xml", 40, 2, 0.000873)]
    [InlineData("soa/t2319.xml", 40, 30, 0.017252)]
    [InlineData("soa/t1152.csv", 100, 21, 0.897)]
    [InlineData("soa/t428.csv", 40, 16, 0.00623)]
    [InlineData("soa/t357.xml", 1, 1, 0.00122)]
    [InlineData("soa/t357.xml", 4, 1, 0.00055)]
    [InlineData("soa/t357.xml", 40, 3, 0.00155)]
    [InlineData("soa/t357.xml", 40, 16, 0.00552)]
    [InlineData("soa/t1479.xml, sheet: 1", 99, 1, 0.006542)]
    [InlineData("soa/t1479.xml, sheet: 2", 40, 1, 0.000406)]
    [InlineData("soa/t1505.xml, sheet: 2", 40, 2, 0.074)]
    [InlineData("soa/t1701.xml", 40, 3, 0.1)]
    [InlineData("soa/t17.xml", 40, 3, 0.00181)]
    [InlineData("soa/t647.xml", 40, 3, 0.00197445)]
    [InlineData("soa/t2526.xml", 40, 3, 0.00211)]
    [InlineData("soa/t2704.xml", 40, 3, 0.000771)]
    [InlineData("soa/t33003.xml", 40, 3, 0.003087)]
    [InlineData("soa/t33004.xml", 40, 3, 0.001812)]
    [InlineData("soa/t17.csv", 40, 3, 0.00181)]
    [InlineData("mortality/Germany_Census_BRD.csv, column: ADSt 1986/88 F", 40, 1, 0.001241)]
    [InlineData("mortality/Germany_Endowments_DAV1994T.csv, column: qbar_x^a", 40, 1, 0.002569)]
    [InlineData("mortality/Germany_Endowments_DAV2008T.csv, column: R", 40, 1, 0.000872)]
    [InlineData("mortality/Germany_Endowments_DAV-T.xlsx, sheet: DAV 2008T Aggregat-R-NR, column: R", 40, 1, 0.000872)]
    [InlineData("mortality/dav1994t.csv, column: female", 40, 1, 0.001524)]
    [InlineData("mortality/demoIta_new.csv, column: RG48M, kind: survivors", 40, 1, 0.000912971157416)]
    [InlineData("mortality/destatis_12621-0001_2022-2024.csv, column: P", 40, 1, 0.0006781)]
    [InlineData("mortality/italy2000.xlsx, column: SIF2000, kind: survivors", 40, 1, 0.000802568218299)]
    [InlineData("policies/mort_table.xlsx, select: attained-age", 40, 3, 0.000614147574433)]
    [InlineData("policies/mort_table.xlsx, select: attained-age", 40, 11, 0.00126341147114)]
    public void A_published_table_gives_its_rates(string file, int entryAge, int policyYear, double rate) =>
        Assert.Equal(rate, Published($"{{ file: {file} }}").At(entryAge, policyYear), 1e-12);

    // The workbook's own calculator gives these for a man who is 60 in 2005, on the aggregate table of first order.
    [Fact]
    public void The_trend_of_DAV_2004_R_gives_the_rates_that_its_workbook_does()
    {
        const string File = "file: mortality/Germany_Annuities_DAV_2004R.xlsx";
        RateTable table = Published(
            $"{{ {File}, sheet: Basistafeln, column: L, improvement: {{ {File}, sheet: Trends, column: J, form: exponential, base_year: "
            + "1999, valuation_year: 2005 } }");
        Assert.Equal(0.00456648546193578, table.Rate(60, 60), 1e-12);
        Assert.Equal(0.00485609427064666, table.Rate(61, 60), 1e-12);
    }

    [Theory]
    [InlineData("t2583.xml", 0.728049386846895)]
    [InlineData("t3135.xml", 0.7876539100029235)]
    public void An_SOA_scale_improves_a_table(string scale, double factor) => Assert.Equal(
        0.01 * factor, Published($"{{ rates: 1%, improvement: {{ file: soa/{scale}, base_year: 2014, valuation_year: 2025 }} }}").Rate(70, 60), 1e-12);

    [Fact]
    public void A_scale_and_a_table_cannot_change_places()
    {
        AssertRefused(() => Published("{ file: soa/t3135.xml }"), "`tables.mortality.improvement`");
        AssertRefused(() => Published("{ rates: 1%, improvement: { file: soa/t17.xml, base_year: 2014, valuation_year: 2025 } }"), "expected a scale");
    }
}
