using Cliquet.Tables;
using static Cliquet.Files.Tests.Refusals;
using static Cliquet.Files.Tests.Tables.TableJob;

namespace Cliquet.Files.Tests.Tables;

public class TablesSectionTests
{
    [Theory]
    [InlineData("{ rates: 2%, scale: 50% }")]
    [InlineData("{ 40: 2%, scale: 50% }")]
    [InlineData("{ rates: { 38-42: 2% }, scale: 50% }")]
    [InlineData("{ makeham: { a: 0.020202707317519466, b: 0, c: 1 }, scale: 50% }")]
    [InlineData("{ file: t.csv, scale: 50% }")]
    [InlineData("{ 30: 2%, close: last, scale: 50% }")]
    public void The_scale_applies_to_every_kind_of_table(string settings) => Assert.Equal(0.01, Read(settings, "age,q\n40,0.02\n").At(40), 1e-15);

    [Fact]
    public void A_lapse_map_from_one_runs_over_policy_years()
    {
        Assert.Equal(0.05, Read("{ 1: 10%, 2: 5% }", name: "lapse").At(40, 2));
        Assert.Equal(0.05, Read("{ 1: 10%, 2: 5%, by: duration }").At(40, 2));
        AssertRefused(() => Read("{ 1: 10%, 2: 5% }").At(40, 2), "`by: duration`");
    }

    [Theory]
    [InlineData("5", "Did you mean 5%?")]
    [InlineData("rates.csv", "{ file: rates.csv }")]
    [InlineData("{ 40: 1%, scael: 70% }", "Did you mean `scale`?")]
    [InlineData("{ 40: 1%, scale: 70 }", "Did you mean 70%?")]
    [InlineData("{ 40.5: 1% }", "whole age")]
    [InlineData("{ 40-44: 1%, 44: 2% }", "44 is given twice")]
    [InlineData("{ 40: 1%, column: male }", "has no effect")]
    [InlineData("{ 40: 1%, close: first }", "`last` or a rate")]
    [InlineData("{ scale: 70% }", "needs one of")]
    [InlineData("{ makeham: { a: 0.001, b: 1e-5 } }", "needs the key `c`")]
    [InlineData("{ rates: 1%, improvement: { rates: 1%, base_year: 2012 } }", "`valuation_year`")]
    [InlineData("{ rates: 1%, improvement: { file: t.csv, base_year: 2012, valuation_year: 2025 } }", "`form: exponential`")]
    public void A_slip_in_the_job_is_named(string settings, string expected) => AssertRefused(() => Read(settings, "age,trend\n40,0.02\n"), expected);

    [Fact]
    public void A_table_that_the_product_does_not_declare_is_refused() => AssertRefused(() => Read("1%", name: "mortalty"), "Did you mean `mortality`?");

    [Fact]
    public void Improvement_takes_a_constant_or_a_scale_by_calendar_year()
    {
        RateTable constant = Read("{ rates: 1%, improvement: { rates: 2%, base_year: 2020, valuation_year: 2025, age_parameter: x } }");
        Assert.Equal(0.01 * Math.Pow(0.98, 15), constant.Rate(70, 60), 1e-16);
        Assert.Equal("x", constant.AgeParameter);

        RateTable byYear = Read(
            "{ rates: 1%, improvement: { file: t.csv, form: yearly, base_year: 2020, valuation_year: 2022 } }", "age,2021,2022\n60,0.01,0.02\n61,0.03,-0.01\n");
        Assert.Equal(0.01 * 0.97 * 1.01 * 1.01, byYear.Rate(61, 60), 1e-16);
    }
}
