using System.Globalization;
using System.Text;
using System.Text.Json;
using Cliquet.Reports;
using Cliquet.Simulation;
using Cliquet.Valuation;
using CsCheck;

namespace Cliquet.Cli.Tests;

public class ReportTests
{
    private static readonly Report Sample = new("A contract")
    {
        Results =
        [
            new("premium", "initial investment", new(10000, 0)),
            new("guarantee", "=1+1, \"said\"", new(865.9234, 0.4249)),
            new("value", null, new(-10360.62, 4.04)),
        ],
        ByStep = [new("factor", null, 1, [new(0.96, 0), new(0.92161, 0.0012)])],
        StepsPerYear = 2,
        Run = new() { Simulation = new SimulationSettings(), Paths = 65536 },
    };

    [Theory]
    [InlineData(10919.0912, 0.4249, "10,919.09", "0.42")]
    [InlineData(10919.0912, 0.0996, "10,919.09", "0.10")]
    [InlineData(1234567.8, 1234, "1,234,600", "1,200")]
    [InlineData(-0.001, 0.5, "0.00", "0.50")]
    [InlineData(0.0286312345, 0, "0.0286312", "")]
    [InlineData(10000, 0, "10,000.00", "")]
    [InlineData(10360.5, 1e-12, "10,360.50", "")]
    [InlineData(10360.123456789, 1e-8, "10,360.1235", "0.0001")]
    [InlineData(3.21e-13, 1.5e-14, "3.21e-13", "1.5e-14")]
    [InlineData(0, 0, "0", "")]
    [InlineData(double.PositiveInfinity, 1, "Infinity", "")]
    [InlineData(1.5e20, 1e18, "1.50000e20", "1.00000e18")]
    public void Numbers_keep_the_digits_that_their_error_supports(double value, double error, string shownValue, string shownError) =>
        Assert.Equal((shownValue, shownError), Rounding.Pair(new Estimate(value, error)));

    [Fact]
    public void Rounding_moves_an_estimate_by_a_small_part_of_its_error() =>
        Gen.Select(Gen.Double[-9, 9], Gen.Double[-6, 1], Gen.Bool).Sample(
            (size, relativeError, isNegative) =>
            {
                var estimate = new Estimate((isNegative ? -1 : 1) * Math.Pow(10, size), Math.Pow(10, size + relativeError));
                double shown = double.Parse(Rounding.Pair(estimate).Estimate, NumberStyles.Any, CultureInfo.InvariantCulture);
                return Math.Abs(shown - estimate.Value) <= 0.51 * Math.Max(estimate.StandardError, 1e-12);
            },
            seed: "0000000000a1",
            iter: 1000);

    [Fact]
    public void The_terminal_aligns_results_on_the_decimal_point() => Assert.Equal(
        """
        A contract

                             result               estimate
        Initial investment   premium      10,000.00
        =1+1, "said"         guarantee       865.92 ± 0.42
                             value       -10,360.6  ± 4.0

        By step

        step    time            factor
           1   0.500   0.96
           2   1.000   0.9216 ± 0.0012

        65,536 paths, Sobol, seed 1. ± is one standard error.

        """,
        Terminal(Sample, 120));

    [Fact]
    public void A_wide_and_long_table_is_split_and_abridged()
    {
        double?[] numbers = [.. Enumerable.Range(0, 500).Select(i => (double?)i)];
        var table = new ReportTable("t", "", [.. Enumerable.Range(0, 30).Select(i => new NumberColumn($"series_{i}", numbers))]) { MayBeAbridged = true };
        string[] lines = Terminal(new Report("Wide") { Tables = [table] }, 80).Split('\n');
        Assert.All(lines, line => Assert.InRange(line.Length, 0, 80));
        Assert.StartsWith("series_0 ", Assert.Single(lines, line => line.Contains("series_29")));
        Assert.Contains(lines, line => line.StartsWith("464 rows are left out", StringComparison.Ordinal));
    }

    [Fact]
    public void Text_cannot_steer_the_terminal() =>
        Assert.DoesNotContain('\u001B', Terminal(new Report("\u001B[2J") { Notes = ["\u001B[2J"], Results = [new("x", "\u001B[2J", default)] }, 80));

    [Fact]
    public void Csv_has_every_digit_and_no_formula() => Assert.Equal(
        """"
        result,estimate,standard_error,description
        premium,10000,0,initial investment
        guarantee,865.9234,0.4249,"'=1+1, ""said"""
        value,-10360.62,4.04,
        factor[1],0.96,0,
        factor[2],0.92161,0.0012,

        """",
        Written(CsvReport.Write));

    [Fact]
    public void A_column_that_a_file_adds_gives_way_to_a_result_of_its_name()
    {
        Column[] results = [new EstimateColumn("a", [new(1, 2)]), new NumberColumn("a_standard_error", [3]), new NumberColumn("rows_left_out", [4])];
        var report = new Report("") { Tables = [new ReportTable("t", "", results)], RowsLeftOut = 5 };
        Assert.Equal("a,a_standard_error_,a_standard_error,rows_left_out,rows_left_out_\n1,2,3,4,5\n", Written(CsvReport.Write, report));
        Assert.Contains("a_standard_error_", Written(ParquetReport.Write, report));
    }

    [Fact]
    public void Json_has_results_by_step_with_their_times()
    {
        JsonElement second = JsonDocument.Parse(Written(JsonReport.Write)).RootElement.GetProperty("by_step").GetProperty("factor")[1];
        Assert.Equal([2, 1, 0.92161, 0.0012], second.EnumerateObject().Select(field => field.Value.GetDouble()));
    }

    [Fact]
    public void A_write_that_fails_leaves_the_earlier_file_and_nothing_else()
    {
        using var folder = new TemporaryFolder();
        string path = folder.Write("results.csv", "earlier");
        Assert.Throws<IOException>(() => new OutputFile("results.csv", folder.FullName).Write(stream =>
        {
            stream.Write("half"u8);
            throw new IOException("The disk is full.");
        }));
        Assert.Equal("earlier", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(folder.FullName));
    }

    private static string Terminal(Report report, int width)
    {
        using var text = new StringWriter { NewLine = "\n" };
        TerminalReport.Write(report, text, width);
        return text.ToString();
    }

    private static string Written(Action<Report, Stream> write, Report report = null)
    {
        using var bytes = new MemoryStream();
        write(report ?? Sample, bytes);
        return Encoding.UTF8.GetString(bytes.ToArray());
    }
}
