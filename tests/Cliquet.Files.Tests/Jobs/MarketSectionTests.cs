using Cliquet.Markets;
using static Cliquet.Files.Tests.Jobs.TestJob;

namespace Cliquet.Files.Tests.Jobs;

public class MarketSectionTests
{
    private const string Curve = "market:\n  curve: { flat: 3% }\n  ";
    private const string TwoIndices = Curve + "equity: { volatility: 20% }\n  indices: { property: { volatility: 10% } }\n  correlations: ";

    [Fact]
    public void Cox_Ingersoll_Ross_needs_no_curve()
    {
        Market market = MarketOf(
            "market:\n  rates: { model: CIR, initial_rate: 3%, mean_reversion: 0.25, long_run_rate: 5%, volatility: 0.06, risk_premium: 0.1 }");
        var rates = Assert.IsType<CoxIngersollRoss>(market.Rates);
        Assert.Equal((0.03, 0.25, 0.05, 0.06, 0.1), (rates.InitialRate, rates.MeanReversion, rates.LongRunRate, rates.Volatility, rates.RiskPremium));
    }

    [Fact]
    public void Volatilities_by_term_are_implied_ones()
    {
        LognormalIndex equity = MarketOf(Curve + "equity: { volatility: { 10: 25%, 1: 20% }, drift: 6%, rate_correlation: -0.1 }").Equity;
        Assert.Equal(0.625, equity.Variance(10), 1e-15);
        Assert.Equal((0.06, -0.1), (equity.Drift.Value, equity.RateCorrelation));
    }

    [Theory]
    [InlineData("{ equity: { property: 0.6, rates: -0.1 } }")]
    [InlineData("{ property: { equity: 0.6 }, rates: { equity: -10% } }")]
    [InlineData("{ equity: { equity: 1, property: 0.6, rates: -0.1 }, property: { equity: 0.6, property: 1, rates: 0 }, rates: { equity: -0.1, property: 0, rates: 1 } }")]
    public void Any_part_of_a_symmetric_matrix_will_do(string matrix)
    {
        Market market = MarketOf(TwoIndices + matrix);
        Assert.Equal(new Correlation("equity", "property", 0.6), Assert.Single(market.Correlations));
        Assert.Equal(-0.1, market.Equity.RateCorrelation);
    }

    [Theory]
    [InlineData(Curve + "equity: { volatility: -5% }", "job.yaml:3:25: volatility must lie in 0%..150%")]
    [InlineData(Curve + "equity: { volatility: 7.5 }", "Did you mean 7.5%?")]
    [InlineData(Curve + "equity: { volatility: 5%, drift: 7 }", "job.yaml:3:36: drift must lie in")]
    [InlineData(Curve + "equity: { volatility: { 1: 20%, 2: 25 } }", "job.yaml:3:38: volatility must lie in")]
    [InlineData(Curve + "equity: { volatility: { 1: 20%, 1.0: 25% } }", "gives 1 twice")]
    [InlineData(Curve + "equity: { volatility: { 1: 40%, 2: 10% } }", "job.yaml:3:13: volatility falls so fast")]
    [InlineData(Curve + "equity: { volatility: }", "`market.equity.volatility` must be a number, but is empty")]
    [InlineData(Curve + "equity: { drift: 5% }", "job.yaml:3:3: `market.equity` needs the key `volatility`")]
    [InlineData(Curve + "equity: 20%", "must be a section")]
    [InlineData(Curve + "indices: { equity: { volatility: 5% } }", "the name `equity` is taken")]
    [InlineData(Curve + "rates: { model: hullwhite }", "Did you mean `hull-white`?")]
    [InlineData(Curve + "rates: { model: hull-white, mean_reversion: 0.1, volatility: 0.8 }", "job.yaml:3:64: volatility must lie in 0%..10%")]
    [InlineData(Curve + "rates: { model: black, volatility: 20%, mean_reversion: 0.1 }", "job.yaml:3:43: `market.rates.mean_reversion` has no effect")]
    [InlineData("market:\n  equity: { volatility: 5% }", "`market` needs the key `curve`")]
    [InlineData(TwoIndices + "{ equity: { property: 0.6 }, property: { equity: 0.5 } }", "is 0.5, but `market.correlations.equity.property` gives 0.6")]
    [InlineData(TwoIndices + "{ equity: { equity: 0.9 } }", "with itself is 1")]
    [InlineData(TwoIndices + "{ equity: { property: 60 } }", "job.yaml:5:39: the correlation of equity and property must lie in -1..1")]
    [InlineData(TwoIndices + "{ equity: { proprety: 0.6 } }", "Did you mean `property`?")]
    [InlineData(Curve + "equity: { volatility: 5%, rate_correlation: 0.2 }\n  correlations: { rates: { equity: 0.3 } }", "`market.equity.rate_correlation` gives 0.2")]
    public void A_bad_market_is_refused_at_the_offending_key(string yaml, string expected) => Assert.Contains(expected, Refusal(yaml));
}
