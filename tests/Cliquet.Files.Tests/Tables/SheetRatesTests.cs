using Cliquet.Tables;
using static Cliquet.Files.Tests.Refusals;
using static Cliquet.Files.Tests.Tables.TableJob;

namespace Cliquet.Files.Tests.Tables;

public class SheetRatesTests
{
    private const string SideBySide =
        "Made-up table, 2020\nMen,,,Women,,\nAge,crude,loaded,Age,crude,loaded\n40,0.001,0.002,41,0.003,0.004\n41,0.005,0.006,42,0.007,0.008\n";

    [Theory]
    [InlineData("age,qx\n40,0.0015\n41,0.0017\n", "")]
    [InlineData("40,0.0015\n41,0.0017\n", "")]
    [InlineData("qx,Attained Age\n0.0017,41\n0.0015,40\n", "")]
    [InlineData("Sterbetafel\n\nAlter;q(x)\n40 Jahre;0,0015\n41 Jahre;0,0017\n___\nQuelle: eigene\n", "")]
    [InlineData("\"\",\"x\",\"q\"\n\"1\",40,0.0015\n\"2\",41,0.0017\n", "")]
    [InlineData("x,lx,dx,qx,ex\n40,1000,2,0.0015,40.1\n41,998,2,0.0017,39.2\n", "")]
    [InlineData("age,1000 qx\n40,1.5\n41,1.7\n", "")]
    [InlineData("age,rate (‰)\n40,1.5\n41,1.7\n", "")]
    [InlineData("age,q\n40,0.15%\n41+,0.17%\n", "")]
    [InlineData("age,q\n40,1.5\n41,1.7\n", ", unit: per-mille")]
    [InlineData("age,q\n35-40,0.0015\n41-44,0.0017\n", "")]
    [InlineData("sex,age,q\nM,40,0.002\nM,41,0.003\nF,40,0.0015\nF,41,0.0017\n", ", where: { sex: f }")]
    [InlineData("id,n,q\n1,40,0.0015\n2,41,0.0017\n", ", age_column: n, column: q")]
    public void One_table_reads_the_same_in_every_layout(string content, string keys)
    {
        RateTable table = Read($"{{ file: t.csv{keys} }}", content);
        Assert.Equal([0.0015, 0.0017], [table.At(40), table.At(41)]);
    }

    [Theory]
    [InlineData("F", 0.004)]
    [InlineData("Women / loaded", 0.004)]
    [InlineData("crude / men", 0.005)]
    public void Blocks_side_by_side_keep_their_own_ages(string column, double at41) =>
        Assert.Equal(at41, Read($"{{ file: t.csv, column: {column} }}", SideBySide).At(41));

    [Theory]
    [InlineData("age,male,female\n40,0.002,0.001\n", "", "`male` or `female`")]
    [InlineData("age,male,female\n40,1.002,0.001\n", "", "`male` or `female`")]
    [InlineData("age,male,female\n40,0.002,0.001\n", ", column: femal", "Did you mean `female`?")]
    [InlineData("age,male\n40,0.002\n", ", column: female", "no column `female`. Choose")]
    [InlineData(SideBySide, ", column: loaded", "C: Men / loaded\n    F: Women / loaded")]
    [InlineData("age,sex,q\n40,M,0.002\n40,F,0.001\n", "", "`where: { sex: M }`")]
    [InlineData("Men\nage,q\n40,0.002\n41,0.003\nWomen\nage,q\n40,0.001\n41,0.002\n", "", "40 stands here and in row 3")]
    public void Men_and_women_are_never_guessed(string content, string keys, string expected) =>
        AssertRefused(() => Read($"{{ file: t.csv{keys} }}", content), expected);

    [Theory]
    [InlineData("age,q\n40,0.9\n41,1.2\n", "", "`per-mille`")]
    [InlineData("age,q\n20,0.41\n21,0.42\n22,0.44\n23,0.45\n24,0.47\n", "", "`per-mille`")]
    [InlineData("age,l\n40,100000\n41,99800\n42,99500\n", "", "`kind: survivors`")]
    [InlineData("age,l\n80,1\n81,0.9\n82,0.8\n", "", "`kind: survivors`")]
    [InlineData("age,l\n40,1000\n41,1001\n", ", kind: survivors", "line 3, column B")]
    [InlineData("age,q\n40,120\n", ", unit: percent", "but this is 120%")]
    [InlineData("age,q\n40,0.001\n41,-0.001\n", "", "but this is -0.1%")]
    [InlineData("age,q\n40,0.001\n41,0.0o2\n", "", "line 3, column B: expected a number")]
    [InlineData("age,q\n40,0.001\n4l,0.002\n42,0.003\n", "", "line 3, column A: expected a whole age")]
    [InlineData("age,l\n4O,1000\n41,990\n42,980\n", ", kind: survivors", "line 2, column A: expected a whole age")]
    [InlineData("q\n0.001\n0.002\n", "", "no column of whole ages")]
    [InlineData("age,1,2,5\n40,0.001,0.002,0.003\n", ", select: entry-age", "each policy year in turn")]
    [InlineData("policy month,q\n1,0.001\n2,0.002\n", "", "runs over `policy month`")]
    [InlineData("age (months),q\n0,0.001\n1,0.002\n", "", "`age_column`")]
    public void Numbers_that_could_be_something_else_are_refused(string content, string keys, string expected) =>
        AssertRefused(() => Read($"{{ file: t.csv{keys} }}", content), expected);

    [Fact]
    public void A_blank_cell_has_no_rate() => AssertRefused(() => Read("{ file: t.csv }", "age,q\n40,0.001\n41,\n42,0.003\n").At(41), "only at 40 and 42");

    [Fact]
    public void Survivors_give_rates_as_far_as_they_tell()
    {
        RateTable ended = Read("{ file: t.csv, kind: survivors }", "age,lx\n98,200\n99,50\n100,0\n101,NA\n");
        Assert.Equal([0.75, 1, 1], [ended.At(98), ended.At(99), ended.At(100)]);
        AssertRefused(() => Read("{ file: t.csv, kind: survivors }", "age,lx\n98,200\n99,50\n").At(99), "ends at age 98");
        Assert.Equal(0.5, Read("{ file: t.csv, kind: survivors, fill: previous }", "age,lx\n90,320\n95,10\n").At(93), 1e-15);
    }

    [Theory]
    [InlineData("policy year,rate\n1,0.2\n2,0.1\n")]
    [InlineData("duration,rate\n0,0.2\n1,0.1\n")]
    public void A_heading_marks_a_table_by_duration(string content) => Assert.Equal(0.1, Read("{ file: t.csv }", content).At(40, 2));

    [Theory]
    [InlineData("age,1,2,ultimate,attained age\n40,0.001,0.002,0.003,42\n41,0.004,0.005,0.006,43\n", "entry-age")]
    [InlineData("[x],q[x],q[x]+1,qx+2\n40,0.001,0.002,0.003\n41,0.004,0.005,0.006\n", "entry-age")]
    [InlineData("Age,0,1,2\n40,0.001,,\n41,0.004,0.002,\n42,,0.005,0.003\n43,,,0.006\n", "attained-age")]
    [InlineData("age,duration,q\n40,1,0.001\n41,1,0.004\n41,2,0.002\n42,2,0.005\n42,3,0.003\n43,3,0.006\n", "attained-age")]
    public void One_select_table_reads_the_same_in_every_layout(string content, string rows)
    {
        RateTable table = Read($"{{ file: t.csv, select: {rows} }}", content);
        Assert.Equal([0.001, 0.002, 0.003, 0.006, 0.005, 0.003],
            [table.At(40, 1), table.At(40, 2), table.At(40, 3), table.At(40, 4), table.At(41, 2), table.At(42)]);
        AssertRefused(() => Read("{ file: t.csv }", content), "`select: entry-age`");
    }
}
