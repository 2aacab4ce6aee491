using System.Text.Json;
using Cliquet.Reports;
using Cliquet.Reports.Workbooks;
using Cliquet.Valuation;

namespace Cliquet.Cli.Tests.Workbooks;

public sealed class ExcelReportTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_workbook_has_every_digit_of_the_json_and_the_record()
    {
        Outcome.Of("init dutch-excess-interest", folder).Succeeded();
        JsonElement json = Outcome.Of("value job.yaml --set market.rates.model=hull-white --set market.rates.mean_reversion=0.03 "
            + "--set market.rates.volatility=1% --set simulation.paths=256 --format json --output out.xlsx", folder).Json;

        var book = new SavedWorkbook(folder.PathOf("out.xlsx"));
        Assert.Equal(["Results", "By step", "Run"], book.Sheets.Keys);
        Assert.All(json.GetProperty("results").EnumerateObject(), result => Assert.Equal(
            [result.Value.GetProperty("estimate").GetDouble(), result.Value.GetProperty("standard_error").GetDouble()],
            book.Row("Results", result.Name)[1..3]));
        int column = Array.IndexOf(book.Sheets["By step"][0], "swaption_value standard error");
        JsonElement fourth = json.GetProperty("by_step").GetProperty("swaption_value")[3];
        Assert.Equal(fourth.GetProperty("standard_error").GetDouble(), book.Sheets["By step"][4][column]);
        Assert.Equal("hull-white", book.Row("Run", "market.rates.model")[1]);
        Assert.Equal(json.GetProperty("run").GetProperty("inputs").GetProperty("job.yaml").GetString(), book.Row("Run", "job.yaml")[1]);
    }

    [Fact]
    public void Text_stays_text()
    {
        string[] ids = ["=1+1", "007", "+A1", "@SUM(1)", "<b>&amp;</b>", " 1e5 ", "a_x0041_b", "Müller 😀"];
        string path = Save(new Report("=title()")
        {
            Results = [new Figure("value", "=cmd|x", new Estimate(1, 0))],
            Tables = [new ReportTable("ids", "", [new TextColumn("=id", [.. ids, "a\0\u001b\uFFFFb\uD800"])])],
            Notes = ["-1-1", new string('n', 40_000)],
        });

        var book = new SavedWorkbook(path);
        Assert.Equal(["=id", .. ids, "a   b\uFFFD"], book.Sheets["Ids"].Select(row => row[0]));
        Assert.Equal("=title()", book.Sheets["Results"][0][0]);
        Assert.DoesNotContain("<f>", SavedWorkbook.SheetXml(path));
    }

    [Fact]
    public void Any_table_name_gives_a_sheet_of_its_own()
    {
        string[] names = ["run", "a/b:[c]*?", "history", "'", new string('x', 50), new string('X', 50)];
        string path = Save(new Report("") { Tables = [.. names.Select(name => new ReportTable(name, "", [new NumberColumn("n", [1])]))] });

        Assert.Equal(names.Length + 2, new SavedWorkbook(path).Sheets.Keys.Distinct(StringComparer.OrdinalIgnoreCase).Count());
    }

    [Theory]
    [InlineData(6, 2)]
    [InlineData(7, 3)]
    public void A_long_table_goes_on_in_further_sheets_under_its_headings(int rows, int sheetCount)
    {
        double?[] numbers = [.. Enumerable.Range(1, rows).Select(number => (double?)number)];
        Sheet[] sheets = [.. TableSheets.Of(new ReportTable("policies", "", [new NumberColumn("n", numbers)]), new SheetNames(), mostRows: 4)];

        Assert.Equal(new[] { "Policies", "Policies (2)", "Policies (3)" }[..sheetCount], sheets.Select(sheet => sheet.Name));
        Assert.All(sheets, sheet => Assert.Equal("n", sheet.Rows.First()[0].Text));
        Assert.Equal(numbers, sheets.SelectMany(sheet => sheet.Rows.Skip(1)).Select(row => row[0].Number));
    }

    private string Save(Report report)
    {
        new OutputFile("report.xlsx", folder.FullName).Write(stream => ExcelReport.Write(report, stream));
        return folder.PathOf("report.xlsx");
    }
}
