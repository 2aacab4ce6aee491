using System.Text.Json;

namespace Cliquet.Cli.Tests;

public class CurveCommandTests
{
    [Fact]
    public void A_table_of_swaps_comes_back_as_its_par_rates()
    {
        JsonElement curve = Run("curve examples/curves/swap-rates.csv --swaps --years 20 --format json").Json.GetProperty("tables").GetProperty("curve");

        Assert.Equal(20, curve.GetArrayLength());
        Assert.Equal(0.0291, curve[9].GetProperty("par_rate").GetDouble(), 1e-12);
        Assert.Equal(1 / 1.022, curve[0].GetProperty("discount_factor").GetDouble(), 1e-14);
    }

    [Fact]
    public void A_curve_written_as_CSV_reads_back_the_same()
    {
        using var folder = new TemporaryFolder();
        folder.Write("job.yaml", "market: { curve: { swap_rates: { 1: 2%, 10: 3% } } }");
        Outcome.Of("curve job.yaml --output out.csv", folder).Succeeded();

        string again = Outcome.Of("curve out.csv --set market.curve.column=zero_rate", folder).Succeeded().Output;

        Assert.Equal(Outcome.Of("curve job.yaml", folder).Output.Split('\n')[1..], again.Split('\n')[1..]);
    }

    [Fact]
    public void A_bare_file_in_doubt_is_told_how_to_give_the_unit()
    {
        using var folder = new TemporaryFolder();
        folder.Write("a.csv", "term,rate\n1,2.1\n");

        Outcome.Of("curve a.csv", folder).IsRefusal("a.csv, line 2, column B", "--set market.curve.unit=");
        Assert.Contains("2.1000%", Outcome.Of("curve a.csv --set market.curve.unit=percent", folder).Succeeded().Output);
    }

    [Fact]
    public void Smith_Wilson_shows_its_alpha() =>
        Assert.Equal(0.07363, Outcome.Of("curve smith-wilson.yaml --format json", Repository.Shared("cases")).Estimate("alpha"), 5e-6);

    [Theory]
    [InlineData("curve examples/curves/zero-rates.csv")]
    [InlineData("calibrate examples/calibration/hull-white.yaml")]
    public void A_misspelt_key_of_the_market_is_refused(string command) =>
        Run($"{command} --set market.curv.shift=1%").IsRefusal("has no key `curv`", "Did you mean `curve`?");

    [Fact]
    public void Years_past_the_end_of_the_curve_are_refused() =>
        Run("curve examples/curves/zero-rates.csv --years 31").IsRefusal("ends at 30 years", "extrapolation");

    [Fact]
    public void The_calibration_error_is_that_of_the_quotes_shown()
    {
        Outcome outcome = Run("calibrate examples/calibration/hull-white.yaml --format json");
        double[] errors =
            [.. outcome.Json.GetProperty("tables").GetProperty("quotes").EnumerateArray().Select(quote => quote.GetProperty("error").GetDouble())];

        Assert.Equal(20, errors.Length);
        Assert.Equal(Math.Sqrt(errors.Average(error => error * error)), outcome.Estimate("rms_error"), 1e-15);
    }

    [Fact]
    public void Euro_quotes_of_2016_ask_for_a_negative_mean_reversion()
    {
        Outcome outcome = Outcome.Of("calibrate calibration.yaml --format json", Repository.Shared("cases"));

        Assert.Equal(-0.00507604424, outcome.Estimate("mean_reversion"), 1e-6);
        Assert.Equal(0.0066208606, outcome.Estimate("volatility"), 1e-7);
        Assert.Equal(0.00088149511, outcome.Estimate("rms_error"), 1e-9);
    }

    [Fact]
    public void A_job_without_quotes_cannot_be_calibrated() => Run("calibrate examples/curves/smith-wilson.yaml").IsRefusal("calibrate_to");

    private static Outcome Run(string commandLine) => Outcome.Of(commandLine, Repository.Root);
}
