using System.Text;
using Cliquet.Files.Jobs;
using Cliquet.Files.Tests.Tabular;
using Cliquet.Valuation.Portfolios;
using CsCheck;
using Parquet;
using Parquet.Schema;
using static Cliquet.Files.Tests.Refusals;

namespace Cliquet.Files.Tests.Portfolios;

public class PolicyFileTests
{
    private const string Headings = "policy,count,premium,guaranteed_rate,term\n";
    private const string Clean = Headings + "007,3,52792.55,0.04,5\nK2,10,1200,0.0325,12\nK3,1,900,0.009,30\n";
    private const string Job = """
        product: german-smoothed
        portfolio: { file: book, id: policy, count: count }
        market: { curve: { flat: 3% } }
        """;

    [Theory]
    [InlineData(Clean)]
    [InlineData("Bestand;;;;\n;;;;\nPolicy;Count;Premium;Guaranteed Rate;Term\n007;3;52.792,55 €;4,00 %;5\nK2;10;1.200;3,25 %;12\n\nK3;1;900;0,9 %;30\n")]
    [InlineData("term,Guaranteed rate (%),premium,count,policy\n5,4,52792.55,3,007\n12,3.25,1200,10,K2\n30,0.9,900,1,K3\n")]
    [InlineData(Headings + ",,EUR,%,[years]\n007,3,52792.55,4,5\nK2,10,1200,3.25,12\nK3,1,900,0.9,30\n")]
    [InlineData("```csv\n" + Clean + "```\n")]
    [InlineData(Clean + "Total,14,54892.55,,\n")]
    [InlineData(Clean + ",14,54892.55,,\n")]
    [InlineData(Clean + "Total of all,14,54892.55,0.0815,47\n\n")]
    [InlineData("NUMLINES,3\nVARIABLE_TYPES,T1,T3,I,N,N,I\n!,POLICY,COUNT,PREMIUM,GUARANTEED_RATE,TERM\n"
        + "*,\"007\",3,52792.55,0.04,5\n*,K2,10,1200,0.0325,12\n*,K3,1,900,0.009,30\n\n##END##\nEdited on Monday\n")]
    [InlineData("!" + Headings + "*007,3,52792.55,0.04,5\n*K2,10,1200,0.0325,12\n*K3,1,900,0.009,30\n")]
    public void A_file_as_people_save_it_gives_the_same_policies(string text) => AssertClean(Read(text));

    [Fact]
    public void A_workbook_gives_the_same_policies() => AssertClean(Read(Workbooks.Of(("Book",
    [
        ["In force"], [], ["Policy", "Count", "Premium", "Guaranteed rate", "Term"],
        ["007", 3.0, 52792.55, 0.04, 5.0], ["K2", 10.0, "1200", "3.25%", 12.0], ["K3", 1.0, 900.0, 0.009, 30.0], ["Sum", 14.0],
    ]))));

    [Fact]
    public async Task Parquet_gives_the_same_policies_whatever_its_types_and_row_groups()
    {
        DataField[] fields =
        [
            new DataField<string>("policy"), new DataField<long?>("count"), new DataField<decimal>("premium"),
            new DataField<float>("guaranteed_rate"), new DataField<int>("term"),
        ];
        using var bytes = new MemoryStream();
        await using (ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), bytes))
        {
            foreach (Range part in new[] { ..2, 2.. })
            {
                using ParquetRowGroupWriter group = writer.CreateRowGroup();
                await group.WriteAsync(fields[0], new[] { "007", "K2", "K3" }[part]);
                await group.WriteAsync<long>(fields[1], new long?[] { 3, 10, 1 }.AsMemory(part));
                await group.WriteAsync<decimal>(fields[2], new[] { 52792.55m, 1200, 900 }.AsMemory(part));
                await group.WriteAsync<float>(fields[3], new[] { 0.04f, 0.0325f, 0.009f }.AsMemory(part));
                await group.WriteAsync<int>(fields[4], new[] { 5, 12, 30 }.AsMemory(part));
            }
        }

        AssertClean(Read(bytes.ToArray()));
        AssertRefused(() => Read(bytes.ToArray()[..^20]), "damaged or cut short");
    }

    [Fact]
    public void A_stray_byte_does_not_garble_the_other_identifiers()
    {
        Portfolio book = Read([.. "policy,count\nMüller,1\nÉva,1\nZo"u8, 0xEB, .. ",1\n"u8]);
        Assert.Equal(["Müller", "Éva", "Zoë"], Enumerable.Range(0, 3).Select(book.Origin.IdOf));
    }

    [Fact]
    public void Every_bad_row_is_listed_with_its_line_and_column() => AssertRefused(
        () => Read(Clean + "K4,-2,100,0.01,5\nK5,1,much,0.01,\n,1,100,0.01,5\nK7,1,100,0.5,5\nK8,1,100,5,0.01,5\n"),
        "5 of 8 rows",
        "line 5, column B (`count`): a number of policies cannot be negative",
        "line 6, column C (`premium`): expected a number, but found `much`",
        "line 6, column E (`term`): there is no value",
        "line 7, column A (`policy`): the policy has no id",
        "line 8, column D (`guaranteed_rate`): `guaranteed_rate` must be",
        "line 9, column F: the row has more cells",
        "--skip-invalid");

    [Fact]
    public void A_long_listing_is_capped_and_counted() => AssertRefused(
        () => Read(Clean + string.Concat(Enumerable.Range(0, 1200).Select(i => $"B{i},1,x,0.01,5\n"))), "1,200 of 1,203 rows", "line 54,",
            "and 1,150 rows more");

    [Fact]
    public void Skipping_keeps_the_good_rows_and_counts_the_others()
    {
        Portfolio book = Read(Clean.Replace("K2,", "K1,1,x,y,z\nK2,"), "portfolio.skip_invalid=true");
        AssertClean(book);
        Assert.Equal(1, book.Origin.RowsLeftOut);
        Assert.Equal("policy `K2` (book, line 4)", book.Describe(1));
    }

    [Theory]
    [InlineData(Clean + "K2,1,100,0.01,5\n", "line 5, column A (`policy`): the id `K2` is repeated from line 3")]
    [InlineData(Headings + "A,1,100,4,5\nB,1,100,3.25,5\nC,1,100,0.1,5\n", "is this column in percent?")]
    [InlineData(Headings, "no policies")]
    [InlineData(Headings + "A,1,x,0.01,5\n", "No row is left")]
    [InlineData("policy,count,premium,term (months)\nA,1,100,120\n", "may not be in the unit of the parameter `term`")]
    [InlineData("NUMLINES,2\n!,policy,count,premium\n*,A,1,100\n", "NUMLINES is 2, but the file has 1")]
    [InlineData("!,policy,count,premium\n*,A,1,100\nB,1,100\n*,C,1,100\n", "line 3, column A: below the row of `!`")]
    public void What_skipping_cannot_mend_is_refused(string text, string message) => AssertRefused(() => Read(text, "portfolio.skip_invalid=true"), message);

    [Fact]
    public void The_job_can_name_columns_and_units_and_fill_blanks()
    {
        Portfolio book = Read(
            "policy;count;pm;tmg;term;premium\nA;1;100;0,1;;x\nB;1;200;3,25;7;y\n",
            "portfolio.columns={ premium: pm, guaranteed_rate: { column: tmg, unit: percent } }", "parameters.term=9");
        Assert.Equal([100.0, 200], Values(book, "premium"));
        Assert.Equal([0.001, 0.0325], Values(book, "guaranteed_rate"));
        Assert.Equal([double.NaN, 7], Values(book, "term"));
    }

    [Fact]
    public void A_setting_that_a_column_would_override_is_refused_until_the_column_is_ignored()
    {
        AssertRefused(() => Read(Clean, "parameters.term=9"), "would have no effect", "portfolio.ignore");
        Assert.DoesNotContain(Read(Clean, "parameters.term=9", "portfolio.ignore=term").Columns, column => column.Parameter == "term");
    }

    [Fact]
    public void The_notes_say_which_columns_were_used_and_which_look_misspelt()
    {
        JobReading reading = Open("Policy,count,premium,guaranted rate,agent\nA,1,100,0.01,Z\n"u8.ToArray());
        JobReader.Read(reading);
        Assert.Equal(["Columns used: `Policy` (id), `count`, `premium`.", "Columns ignored: `guaranted rate`, `agent`."], reading.Notes.Take(2));
        Assert.Contains("the parameter `guaranteed_rate`?", reading.Notes[2]);
    }

    [Fact]
    public void A_last_row_that_adds_up_the_others_but_is_valid_is_kept_with_a_warning()
    {
        JobReading reading = Open("policy,count,premium\nA,1,10\nB,1,20\nC,1,30\nD,1,40\nE,1,50\nall,5,150\n"u8.ToArray());
        Assert.Equal(6, JobReader.Read(reading).Portfolio.Rows);
        Assert.Contains(reading.Notes, note => note.Contains("If it is a total, remove it"));
    }

    [Fact]
    public void Groups_are_sorted_and_go_by_a_parameters_value_not_its_spelling()
    {
        Portfolio book = Read("policy,count,guaranteed_rate,kind\nA,1,4%,x\nB,1,0.01,y\nC,1,0.04,x\nD,1,1%,b\n", "portfolio.group_by=[Guaranteed rate, kind]");
        Assert.Equal(["0.01 b", "0.01 y", "0.04 x"], book.Groups.Options.Select(group => string.Join(' ', group)));
        Assert.Equal<int>([2, 1, 2, 0], book.Groups.Chosen);
    }

    [Fact]
    public void Text_columns_choose_a_rows_table_and_product()
    {
        string[] settings =
        [
            "product=null",
            "portfolio.product={ column: kind, choices: { saving: german-smoothed, life: italian-revaluable } }",
            "portfolio.tables.mortality={ column: [sex, smoker], choices: { M: { yes: 3%, no: 2% }, F: { no: 1% } } }",
        ];
        const string Text = "policy,count,kind,sex,smoker,capital\nA,1,life,f,No,5\nB,1,Saving,,,\nC,1,life,M,no,7\n";
        Portfolio book = Read(Text, settings);
        Assert.Equal<int>([1, 0, 1], book.Products.Chosen);
        Assert.Equal([0.01, 0.03, 0.02], book.Tables["mortality"].Chosen.Select(option => book.Tables["mortality"].Options[option].Rate(40, 40)));
        AssertRefused(() => Read(Text + "D,1,life,F,yes,1\n", settings), "line 5, column E (`smoker`): expected `no`, but found `yes`");
    }

    [Fact]
    public void Repeats_are_found_in_any_order() => Gen.Int[0, 60].Array[1, 12].Seeded(ids =>
    {
        Exception refusal = Record.Exception(() => Read(Headings + string.Concat(ids.Select(id => $"{id},1,100,0.01,5\n"))));
        Assert.Equal(ids.Length - ids.Distinct().Count(), (refusal?.Message ?? "").Split("is repeated").Length - 1);
    });

    private static JobReading Open(byte[] book, params string[] settings) => JobReader.Open(JobSettings.Load(
        new InputFiles(new Dictionary<string, byte[]> { ["job.yaml"] = Encoding.UTF8.GetBytes(Job), ["book"] = book }), "job.yaml").With(settings));

    private static Portfolio Read(string text, params string[] settings) => Read(Encoding.UTF8.GetBytes(text), settings);

    private static Portfolio Read(byte[] book, params string[] settings) => JobReader.Read(Open(book, settings)).Portfolio;

    private static double[] Values(Portfolio book, string parameter) => [.. book.Columns.Single(column => column.Parameter == parameter).Values];

    private static void AssertClean(Portfolio book)
    {
        Assert.Equal(["007", "K2", "K3"], Enumerable.Range(0, book.Rows).Select(book.Origin.IdOf));
        Assert.Equal<double>([3, 10, 1], book.Counts.Value);
        Assert.Equal([52792.55, 1200, 900], Values(book, "premium"));
        Assert.Equal([0.04, 0.0325, 0.009], Values(book, "guaranteed_rate"));
        Assert.Equal([5.0, 12, 30], Values(book, "term"));
    }
}
