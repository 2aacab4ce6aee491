using System.Text;
using Cliquet.Files.Tabular;

namespace Cliquet.Files.Tests.Tabular;

public class TableFileTests
{
    [Theory]
    [InlineData("term,amount\n1,1500.5\n2,-0.25\n")]
    [InlineData("term;amount\r\n1;1500,5\r\n2;-0,25")]
    [InlineData("term\tamount\r1\t1.500,50 €\r2\t−0,25 €\r")]
    [InlineData("term | amount\n1 | 1500.5\n2 | -25%\n")]
    [InlineData("sep=;\nterm;amount\n1;1500.5\n2;-0.25\n")]
    [InlineData("\"Term\",\"Amount\"\n\"1\",\"1,500.50\"\n\"2\",\"-0.25\"\n")]
    [InlineData("term,amount\n1,\"1500,5\"\n2,\"-0,25\"\n")]
    [InlineData("Book, first quarter, 2026\nSaved by sales, north\n\n;TERM;Amount (EUR);\n;1;1500,5;\n;;;\n;2;-0,25;\n\nSource: our books\n")]
    [InlineData("# made by hand\nterm,amount\n1,1500.5\n# 3,7\n2,-0.25\nTotal,1500.25\n")]
    [InlineData("# term,amount\n1,1500.5\n2,-0.25\n")]
    [InlineData("term,amount\n1,1500.5\nterm,amount\n2,-0.25\n")]
    [InlineData("Our book of 2026\nterm   amount\n----   ------\n   1   1500.5\n   2    -25 %\n")]
    [InlineData("term amount\n1 1500,5\n2 -0,25\n")]
    public void A_table_reads_the_same_however_it_was_saved(string text) => Assert.Equal([1, 1500.5, 2, -0.25], Numbers(Csv(text), "term", "amount"));

    [Theory]
    [InlineData("amount\n0,035\n0,04\n", 0.035)]
    [InlineData("amount;rate\n1.250;0,5\n", 1250)]
    [InlineData("amount;rate\n1.250;0.5\n", 1.25)]
    [InlineData("amount;rate\n1,250;0.5\n7,5;0.5\n", 1.25)]
    [InlineData("amount,rate\n1.250,1\n", 1.25)]
    [InlineData("amount,rate\n\"1,250\",0.5\n", 1250)]
    public void The_column_and_then_the_file_settle_what_a_mark_means(string text, double first) => Assert.Equal(first, Numbers(Csv(text), "amount")[0]);

    [Theory]
    [InlineData("amount;n\n1.250;1\n", "a.csv, line 2, column A: `1.250` could mean 1.25 or 1250")]
    [InlineData("n,amount\n1,0,5\n", "line 2, column C: found `5` beyond the 2 columns")]
    [InlineData("n,amount\n1,five\n2,3\n", "line 2, column B: expected a number, but found `five`")]
    [InlineData("n,amount\n1,2\nK7\n", "line 3, column B: expected a number, but found an empty cell")]
    [InlineData("n,amount\n1,2\nsecond part\n3,4\n", "line 3, column A: found `second part` between the rows")]
    [InlineData("n,amount\n5\" disk,2\n7\" disk,4\n", "line 2, column A: a quotation mark opens here")]
    [InlineData("n amount x\n1 2 3\n4 5 6\n7 8\n", "line 4: this line has 2 cells")]
    [InlineData("AMOUNT,Amount\n1,2\n", "columns `A` and `B`")]
    [InlineData("n,amuont\n1,2\n", "Did you mean `amuont`?")]
    [InlineData("\n \n", "a.csv: the table is empty")]
    [InlineData("<html><table>", "not a table")]
    public void What_cannot_be_read_for_certain_is_refused_with_its_place(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Numbers(Csv(text), "amount")).Message);

    [Fact]
    public void Quoted_cells_keep_their_text_and_later_lines_their_numbers()
    {
        Grid grid = Csv("\"a \"\"b\"\",\nc\",=\"007\"\n#17,2\n").ReadGrid();

        Assert.Equal(["a \"b\",\nc", "007"], grid.Rows[0].Filled.Select(cell => cell.Text));
        Assert.Equal(("#17", 3), (grid.Rows[1][0].Text, grid.Rows[1].Line));
    }

    [Fact]
    public void A_sheet_gives_numbers_percentages_and_numbers_stored_as_text()
    {
        object[] amounts = ["Amount", 1.5, "2,5", new Formatted(0.035, "0.0%"), new Formatted(4.5, "0.0\"%\"")];
        var file = new TableFile("a.csv", Workbooks.Of(("Notes", []), ("Data", [["Title"], [], .. amounts.Select(cell => new[] { null, cell })])));

        Assert.Equal([1.5, 2.5, 0.035, 0.045], Numbers(file, "B"));
        Assert.Equal("a.csv, sheet Data, cell B4", file.ReadGrid("data").Rows[2][1].Place.Label);
    }

    [Fact]
    public void A_workbook_lists_its_sheets_when_the_choice_is_missing_or_wrong()
    {
        var file = new TableFile("a.xlsx", Workbooks.Of(("Men", [[1.0]]), ("Women", [[2.0]])));

        Assert.Contains("`sheet`: `Men` or `Women`", Assert.Throws<InputException>(() => file.ReadGrid()).Message);
        Assert.Contains("Did you mean `Women`?", Assert.Throws<InputException>(() => file.ReadGrid("Woman")).Message);
        Assert.Equal(2, file.ReadGrid("Women").Rows[0][0].Number());
    }

    [Fact]
    public void A_workbook_that_is_cut_short_is_refused() =>
        Assert.Contains("damaged", Assert.Throws<InputException>(() => new TableFile("a.xlsx", Workbooks.Of(("A", [[1.0]]))[..^200]).ReadGrid()).Message);

    [Fact]
    public void A_workbook_that_unpacks_past_the_limit_is_refused()
    {
        var stream = new MemoryStream();
        using (var archive = new System.IO.Compression.ZipArchive(stream, System.IO.Compression.ZipArchiveMode.Create))
        using (Stream part = archive.CreateEntry("xl/sharedStrings.xml").Open())
        {
            part.Write(new byte[65 << 20]);
        }

        Assert.Contains("more than 64 MB", Assert.Throws<InputException>(() => new TableFile("a.xlsx", stream.ToArray())).Message);
    }

    [Theory]
    [InlineData("Rate (%)", -2)]
    [InlineData("rate_pct", -2)]
    [InlineData("qx in ‰", -3)]
    [InlineData("vol [bp]", -4)]
    [InlineData("loaded by 34%", null)]
    [InlineData("GBP", null)]
    public void A_heading_may_state_the_unit(string heading, int? power) => Assert.Equal(power, (int?)RateUnits.InHeading(heading));

    private static TableFile Csv(string text) => new("a.csv", Encoding.UTF8.GetBytes(text));

    private static List<double> Numbers(TableFile file, params string[] names)
    {
        using var table = new HeadedTable(file, null, names);
        int[] columns = [.. names.Select(table.Headings.Choose)];
        var numbers = new List<double>();
        while (table.Read())
        {
            numbers.AddRange(columns.Select(table.Row.Number));
        }

        return numbers;
    }
}
