using System.Collections.Immutable;
using System.Text;
using Cliquet.Files.Scenarios;
using Cliquet.Markets;
using CsCheck;
using Parquet;
using Parquet.Schema;
using static Cliquet.Files.Tests.Refusals;
using static Cliquet.Files.Tests.Scenarios.ScenarioJob;

namespace Cliquet.Files.Tests.Scenarios;

public class LongLayoutTests
{
    private const string Head = "scenario,time,discount,equity\n";
    private const string Rows = "2,1,0.9,1.25\n2,2,0.8,1.5\n10,1,0.95,0.75\n10,2,0.85,0.5\n";

    [Theory]
    [InlineData(Head + Rows, "")]
    [InlineData(Head + "10,2,0.85,0.5\n2,1,0.9,1.25\n10,1,0.95,0.75\n2,2,0.8,1.5\n", "")]
    [InlineData(Head + "2,0,1,400\n2,1,0.9,500\n2,2,0.8,600\n10,0,1,400\n10,1,0.95,300\n10,2,0.85,200\n", "")]
    [InlineData(Head + "2,1,0.9,125\n2,2,0.8,150\n10,1,0.95,75\n10,2,0.85,50\n", ", initial_levels: { equity: 100 }")]
    [InlineData("Equity;Time;Scenario;Discount;remark\n1,25;1;s2;0,9;x\n1,5;2;s2;0,8;\n0,75;1;s10;0,95;\n0,5;2;s10;0,85;\n", "")]
    [InlineData("Trial,Month,Deflator,DAX\n1,12,0.9,1.25\n1,24,0.8,1.5\n2,12,0.95,0.75\n2,24,0.85,0.5\n",
        ", steps_per_year: 12, columns: { scenario: trial, time: month, discount: deflator, equity: dax }")]
    [InlineData("scenario,time (months),discount,equity\n1,12,0.9,1.25\n1,24,0.8,1.5\n2,12,0.95,0.75\n2,24,0.85,0.5\n", "")]
    [InlineData("scenario,month,discount,equity\n" + Rows, ", steps_per_year: 1, columns: { time: month }")]
    public void One_set_reads_the_same_in_every_form(string content, string keys)
    {
        ScenarioSet set = Read("file: a.csv" + keys, content);
        Assert.Equal([0, 1, 2], set.Times.ToArray());
        Assert.Equal([1, 1, 0.9, 0.95, 0.8, 0.85], set.Discount.ToArray());
        Assert.Equal([1, 1, 1.25, 0.75, 1.5, 0.5], set.Indices["equity"].ToArray());
    }

    [Theory]
    [InlineData(Head + Rows + "3,1,0.9,1\n", "scenario `3` has no row for time 2")]
    [InlineData(Head + Rows + "2,0,1,1\n", "scenario `10` has no row for time 0")]
    [InlineData(Head + Rows + "2,1,0.9,1\n", "line 6, column B: scenario `2` has a second row for time 1. The first is at a.csv, line 2")]
    [InlineData(Head + Rows + "2,4,0.7,1\n10,4,0.7,1\n", "time 4 follows 2, but the usual step is 1")]
    [InlineData(Head + "1,2026,0.9,1\n", "years from the valuation date")]
    [InlineData(Head + "1,1,0.9,-0.1\n", "line 2, column D: `equity` must be above 0")]
    [InlineData(Head + "1,1,0,1\n", "`discount` must be above 0")]
    [InlineData(Head + "1,1,,1\n", "line 2, column C: expected a number")]
    [InlineData(Head + "1,0,0.98,1\n1,1,0.9,1\n", "at time 0 must be 1")]
    [InlineData(Head + "1,1,0.9,105\n", "`initial_levels: { equity: 100 }`")]
    [InlineData(Head + "1,0,1,1\n1,1,0.03,1\n", "`discount` averages 0.03")]
    [InlineData("scenario,time,discount (%)\n1,1,97\n", "`discount` averages 97")]
    [InlineData(Head, "no rows")]
    [InlineData("scenario,time,deflator\n1,1,0.9\n", "`columns: { discount: HEADING }`, choosing from `deflator`")]
    [InlineData("scenario,time,discount,zero_5\n1,1,0.9,2.5\n", "`unit`")]
    [InlineData("scenario,time,discount,zero_5\n1,1,0.9,0.02\n1,2,0.8,\n", "line 3, column D: `zero_5` has no value")]
    public void A_faulty_set_is_refused_with_its_place(string content, string expected) => AssertRefused(() => Read("file: a.csv", content), "a.csv", expected);

    [Fact]
    public void Zero_rates_become_continuous_and_what_is_assumed_or_left_out_is_noted()
    {
        (ScenarioSet set, IReadOnlyList<string> notes) = Open(
            "file: a.csv",
            Encoding.UTF8.GetBytes("scenario,time,discount,Spot 6M (%),zero_10_continuous,Property index,cpi\n1,1,0.9,3,0.04,1.1,1\n3,1,0.9,2%,0.04,1.1,1\n"));
        Assert.Equal(Math.Log(1.03), set.ZeroRates[0.5][2], 1e-15);
        Assert.Equal(Math.Log(1.02), set.ZeroRates[0.5][3], 1e-15);
        Assert.Equal([double.NaN, double.NaN, 0.04, 0.04], set.ZeroRates[10].ToArray());
        Assert.Equal(["Property"], set.Indices.Keys);
        Assert.Collection(
            notes, note => Assert.Contains("`cpi`", note), note => Assert.Contains("annually", note), note => Assert.Contains("no scenario 2", note));
    }

    [Fact]
    public void A_row_of_units_may_have_dashes()
    {
        ScenarioSet set = Read("file: a.csv", "scenario,time,discount,zero_1,zero_5\n-,months,-,-,%\n1,12,0.9,0.03,3\n");
        Assert.Equal([0, 1], set.Times.ToArray());
        Assert.Equal(set.ZeroRates[1][1], set.ZeroRates[5][1]);
    }

    [Fact]
    public void Two_numbers_in_a_heading_are_not_joined_into_a_maturity() =>
        Assert.Equal([0.25], Read("file: a.csv", "scenario,time,discount,zero_0_5,zero_0.25\n1,1,0.9,0.03,0.02\n").ZeroRates.Keys);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_written_set_reads_back_to_the_bit(bool asParquet) =>
        Gen.Select(Gen.Int[1, 20], Gen.Int[1, 14], Gen.Int).Sample(
            (count, steps, seed) =>
            {
                var random = new Random(seed);
                ImmutableArray<double> Values(double start, double scale) =>
                    [.. Enumerable.Range(0, count * (steps + 1)).Select(i => i < count ? start : scale * random.NextDouble())];
                var set = new ScenarioSet(
                    "a.csv",
                    count,
                    [.. Enumerable.Range(0, steps + 1).Select(step => step / 12.0)],
                    [.. Values(1, 1).Select(value => (1 + value) / 2)],
                    new Dictionary<string, ImmutableArray<double>> { ["equity"] = Values(1, 1e4), ["real_estate"] = Values(1, 1e-7) }
                        .ToImmutableSortedDictionary(),
                    new Dictionary<double, ImmutableArray<double>> { [1 / 12.0] = Values(double.NaN, -0.01), [10] = Values(0.02, 0.05) }
                        .ToImmutableSortedDictionary());
                using var stream = new MemoryStream();
                (asParquet ? ParquetScenarios.Write : (Action<ScenarioSet, Stream, CancellationToken>)ScenarioWriter.WriteCsv)(set, stream, default);

                (ScenarioSet read, IReadOnlyList<string> notes) = Open("file: a.csv", stream.ToArray());
                static double[] Numbers(ScenarioSet set) =>
                    [.. set.Times, .. set.Discount, .. set.Indices["equity"], .. set.Indices["real_estate"], .. set.ZeroRates.Keys,
                        .. set.ZeroRates.Values.SelectMany(rates => rates)];
                Assert.Equal(Numbers(set), Numbers(read));
                Assert.Empty(notes);
            },
            seed: "0000000000001", iter: 10, threads: 1);

    [Fact]
    public async Task Parquet_columns_may_be_text_whole_single_or_optional()
    {
        DataField[] fields = [new DataField<string>("scenario"), new DataField<long>("time"), new DataField<float?>("discount")];
        async Task<byte[]> Written(float? second)
        {
            using var stream = new MemoryStream();
            await using (ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream))
            {
                using ParquetRowGroupWriter group = writer.CreateRowGroup();
                await group.WriteAsync(fields[0], (IReadOnlyCollection<string>)["b", "a"]);
                await group.WriteAsync<long>(fields[1], new long[] { 1, 1 }.AsMemory());
                await group.WriteAsync<float>(fields[2], new float?[] { 0.5f, second }.AsMemory());
            }

            return stream.ToArray();
        }

        (byte[] whole, byte[] withNull) = (await Written(0.75f), await Written(null));
        Assert.Equal([1, 1, 0.75, 0.5], Open("file: a.csv", whole).Set.Discount.ToArray());
        AssertRefused(() => Open("file: a.csv", withNull), "row 2, column `discount`", "no value");
        AssertRefused(() => Open("file: a.csv", whole[..^30]), "damaged or cut short");
    }
}
