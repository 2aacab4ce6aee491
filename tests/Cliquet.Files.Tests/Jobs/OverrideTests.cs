using Cliquet.Files.Jobs;
using Cliquet.Markets;
using static Cliquet.Files.Tests.Jobs.TestJob;

namespace Cliquet.Files.Tests.Jobs;

public class OverrideTests
{
    private const string Job =
        "market:\n  curve: { flat: 4%, compounding: continuous }\n  rates: { model: hull-white, mean_reversion: 0.03, volatility: 1% }";

    [Fact]
    public void The_last_setting_wins_and_the_other_keys_stay() =>
        Assert.Equal(Math.Exp(-0.02), MarketOf(Job, "market.curve.flat=5%", "market.curve.flat = 2%").Curve.Discount(1), 1e-15);

    [Fact]
    public void Missing_sections_are_made() =>
        Assert.Equal(0.01, MarketOf(Job, "market.indices.property.volatility=10%").Indices["property"].Variance(1), 1e-15);

    [Fact]
    public void A_map_in_braces_replaces_the_whole_section() =>
        Assert.IsType<Black>(MarketOf(Job, "market.rates={ model: black, volatility: 20% }").Rates);

    [Fact]
    public void Null_removes_a_key() => Assert.Null(MarketOf(Job, "market.rates=null").Rates);

    [Fact]
    public void A_key_may_be_a_fraction_of_a_year() => Assert.Equal(0.02, MarketOf(Job, "market.equity.volatility.0.5=20%").Equity.Variance(0.5), 1e-15);

    [Fact]
    public void Another_source_replaces_the_curve_and_the_keys_that_described_it() =>
        Assert.Equal(1 / 1.03, MarketOf("market:\n  curve: { file: absent.xlsx, country: Euro }", "market.curve.flat=3%").Curve.Discount(1), 1e-15);

    [Theory]
    [InlineData(0.1 + 0.2)]
    [InlineData(1e-17)]
    [InlineData(-0.012345678901234567)]
    public void A_number_is_set_to_the_bit_and_the_first_job_is_unchanged(double speed)
    {
        JobSettings first = Open(Job).Settings;
        JobSettings second = first.With("market.rates.mean_reversion", speed, new Place("test"));
        Assert.Equal(speed, ((HullWhite)JobReader.ReadMarket(JobReader.Open(second)).Rates).MeanReversion);
        Assert.Equal(0.03, ((HullWhite)JobReader.ReadMarket(JobReader.Open(first)).Rates).MeanReversion);
    }

    [Theory]
    [InlineData("market.curve.flat", "--set takes KEY=VALUE")]
    [InlineData("market.curve.flat=", "--set takes KEY=VALUE")]
    [InlineData("market..flat=1%", "joined by dots")]
    [InlineData("market.curve.falt=1%", "--set market.curve.falt: `market.curve` has no key `falt`. Did you mean `flat`?")]
    [InlineData("market.rates.volatility=high", "--set market.rates.volatility: for `market.rates.volatility`, expected a number")]
    [InlineData("market.rates.model.name=cir", "`market.rates.model` is not a section")]
    [InlineData("market.rate=null", "no such key to remove. Did you mean `rates`?")]
    [InlineData("market.rates={ model: cir", "--set market.rates: this is not valid YAML")]
    public void A_bad_setting_is_named(string setting, string expected) => Assert.Contains(expected, Refusal(Job, setting));
}
