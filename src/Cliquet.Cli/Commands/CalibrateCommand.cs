using System.CommandLine;
using Cliquet.Files.Jobs;
using Cliquet.Markets;
using Cliquet.Reports;
using Cliquet.Reports.Charts;
using Cliquet.Valuation;

namespace Cliquet.Cli.Commands;

internal sealed class CalibrateCommand : CliquetCommand
{
    private readonly Argument<string> job = new("JOB") { Description = "A job with `market.curve` and `market.rates.calibrate_to`. It needs no product." };

    public CalibrateCommand()
        : base(
            "calibrate",
            "Fit Hull-White to swaption volatilities, and show the fit quote by quote.",
            "cliquet calibrate job.yaml",
            "cliquet calibrate job.yaml --set market.rates.mean_reversion=0.03")
    {
        Add(job);
        Add(CommonOptions.Set | CommonOptions.Report);
    }

    public override ExitCode Execute(Invocation invocation)
    {
        JobReading reading = invocation.OpenJob(invocation.Parsed.GetRequiredValue(job));
        Section market = MarketSection.Open(reading.Root, "{ curve: { flat: 3% }, rates: { model: hull-white, calibrate_to: swaptions.csv } }");
        Section curve = market.Require("curve", "{ flat: 3% }").Section();
        Section rates = market.Require("rates", "{ model: hull-white, calibrate_to: swaptions.csv }").Section();
        HullWhiteCalibration fit = RatesSection.ReadCalibration(rates, CurveSection.Read(curve));
        curve.RefuseUnused();
        rates.RefuseUnused();
        return invocation.OpenOutput().Write(new Report($"Hull-White fitted to {Wording.Count(fit.Fits.Length)} at-the-money swaptions")
        {
            Results =
            [
                new Figure("mean_reversion", "speed of mean reversion", new Estimate(fit.Model.MeanReversion, 0)),
                new Figure("volatility", "volatility of the short rate", new Estimate(fit.Model.Volatility, 0)),
                new Figure("rms_error", "root mean square error in normal volatility", new Estimate(fit.RmsError, 0)),
            ],
            Headlines = CalibrationCharts.Headlines(fit),
            Charts = invocation.Charts(_ => CalibrationCharts.Of(fit)),
            Tables = [TableOf(fit)],
            Notes = reading.Notes,
            Run = invocation.Record(reading),
        });
    }

    private static ReportTable TableOf(HullWhiteCalibration calibration)
    {
        NumberColumn Years(string name, Func<SwaptionQuote, double?> years) => new(name, [.. calibration.Fits.Select(fit => years(fit.Quote))]);
        NumberColumn Rates(string name, Func<QuoteFit, double?> rate) => new(name, [.. calibration.Fits.Select(rate)]) { IsPercent = true, Decimals = 3 };
        Column[] quoted = calibration.Fits[0].Quote.IsLognormal ? [Rates("lognormal_quote", fit => fit.Quote.Volatility)] : [];
        Column[] columns =
        [
            Years("expiry", quote => quote.Expiry),
            Years("tenor", quote => quote.Tenor),
            Rates("forward_rate", fit => fit.Forward),
            .. quoted,
            Rates("market", fit => fit.Market),
            Rates("model", fit => fit.Model),
            Rates("error", fit => fit.Model - fit.Market),
        ];
        return new ReportTable("quotes", "Normal volatilities", columns) { KeyColumns = 2 };
    }
}
