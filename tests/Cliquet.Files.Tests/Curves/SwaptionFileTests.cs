using System.Text;
using Cliquet.Files.Curves;
using Cliquet.Files.Tabular;
using Cliquet.Markets;
using static Cliquet.Files.Tests.Curves.CurveJobs;

namespace Cliquet.Files.Tests.Curves;

public class SwaptionFileTests
{
    [Theory]
    [InlineData("expiry,2Y,10Y\n6M,0.008,0.007\n5Y,,0.006\nTotal,0.008,0.013\n")]
    [InlineData("Volatilities 2026\n;2;10\n0,5;80 bp;70 bp\n5;-;60 bp\n")]
    [InlineData("Tenor \\ Expiry (%),6M,5Y\n2Y,0.8,\n10Y,0.7,0.6\n")]
    [InlineData("Option Tenor,Swap Tenor,Normal vol (bp)\n6M,2Y,80\n6M,10Y,70\n5Y,10Y,60\n")]
    [InlineData("expiry (months)/tenor,2,10\n6M,0.008,0.007\n60M,,0.006\n")]
    public void Quotes_read_the_same_in_every_layout(string text) => Assert.Equal(
        [(0.5, 2, 0.008), (0.5, 10, 0.007), (5, 10, 0.006)],
        SwaptionFile.Read(new TableFile("f", Encoding.UTF8.GetBytes(text)).ReadGrid(), null, false).Quotes
            .Select(quote => (quote.Expiry, quote.Tenor, quote.Volatility)));

    [Theory]
    [InlineData("f", "e,2Y,5Y\n1Y,80,70\n", "`unit`")]
    [InlineData("f", "e,2Y,5Y\n1Y,0.25,0.22\n", "`kind: lognormal`")]
    [InlineData("f", "e,2Y,5Y\n1Y,25%,22%\n", "`kind: lognormal`")]
    [InlineData("{ file: f, kind: lognormal }", "e,2Y,5Y\n1Y,0.008,0.007\n", "`kind: normal`")]
    [InlineData("{ file: f, kind: lognormal }", "e,1Y,9Y\n1Y,0.3,0.2\n", "line 2, column B: a lognormal volatility needs a positive forward")]
    [InlineData("f", "e,2Y,5Y\n1Y,0.008,-0.007\n", "line 2, column C: a normal volatility must lie in")]
    [InlineData("f", "e,2Y,5Y\n1Y,0.008,0.007\n12M,0.008,0.007\n", "quoted twice")]
    [InlineData("f", "e,2Y,5Z,9Y\n1Y,0.008,0.007,0.006\n", "line 1, column C: expected a maturity")]
    [InlineData("f", "e,2Y,5Y\nlY,0.008,0.007\n", "line 2, column A: expected a maturity")]
    [InlineData("f", "expiry (months)/tenor (years),2,5\n6,0.008,0.007\n", "line 2, column A: a bare number here counts years")]
    [InlineData("f", "tenor \\ expiry (months),6,12\n2,0.008,0.007\n", "line 1, column B: a bare number here counts years")]
    [InlineData("f", "tenor,2Y,5Y\n1Y,0.008,0.007\n", "down or across")]
    [InlineData("f", "e,2Y,30Y\n1Y,0.008,0.007\n", "line 2, column C: the curve ends at 20 years")]
    [InlineData("f", "e,2Y\n1Y,0.008\n", "`mean_reversion`")]
    [InlineData("f", "maturity,rate\n1Y,0.008\n2Y,0.009\n", "found no swaption quotes")]
    [InlineData("f, volatility: 1%", "", "Remove one")]
    public void Doubtful_quotes_are_refused_with_the_remedy(string source, string text, string message) => Refuses(() => Calibrate(source, text), message);

    [Fact]
    public void A_job_gets_the_fitted_model()
    {
        HullWhite model = Calibrate("f, mean_reversion: 0, risk_premium: 0.1%", "e,1Y\n1Y,0.008\n");

        // Without mean reversion a one-year rate near zero moves as the short rate does.
        Assert.Equal(0.008, model.Volatility, 5e-5);
        Assert.Equal(0.001, model.RiskPremium);
    }

    private static HullWhite Calibrate(string source, string text) => (HullWhite)ReadMarket(
        $"curve: {{ zero_rates: {{ 2: -0.1%, 20: 2% }} }}, rates: {{ model: hull-white, calibrate_to: {source} }}", Encoding.UTF8.GetBytes(text)).Rates;
}
