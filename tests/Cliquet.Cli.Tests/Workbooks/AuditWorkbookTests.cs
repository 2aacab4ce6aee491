using System.IO.Compression;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Cliquet.Cli.Tests.Workbooks;

public sealed class AuditWorkbookTests : IClassFixture<RecalculatedAudits>
{
    private const int HeadingRows = 5;

    private readonly RecalculatedAudits audits;

    public AuditWorkbookTests(RecalculatedAudits audits)
    {
        Assert.SkipWhen(LibreOffice.Program is null, "needs LibreOffice Calc");
        this.audits = audits;
    }

    public static TheoryData<string> Cases => [.. AuditCases.All.Keys];

    public static TheoryData<string> CasesWithChanges => [.. AuditCases.All.Keys.Where(name => AuditCases.All[name].Changes.Length > 0)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_formulas_recalculate_to_the_engines_numbers(string name)
    {
        SavedWorkbook book = audits.Recalculated(name, "same");
        AssertAgree(audits.Engine(name, "same"), book);
        Assert.Matches("^All [0-9,]+ formulas agree", Verdict(book));
    }

    [Theory]
    [MemberData(nameof(CasesWithChanges))]
    public void After_a_change_they_give_what_the_engine_gives_for_that_change(string name)
    {
        SavedWorkbook book = audits.Recalculated(name, "changed");
        AssertAgree(audits.Engine(name, "changed"), book);
        Assert.StartsWith("Recomputed", Verdict(book));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_stored_values_are_the_engines_and_claim_no_agreement(string name)
    {
        var book = new SavedWorkbook(audits.Written(name));
        AssertAgree(audits.Engine(name, "same"), book);
        Assert.StartsWith("Not yet recalculated", Verdict(book));

        List<object[]> recalculated = audits.Recalculated(name, "same").Sheets.GetValueOrDefault("Workings", []);
        foreach ((object[] stored, object[] found) in book.Sheets.GetValueOrDefault("Workings", []).Zip(recalculated).Where(rows => rows.First[3] is double))
        {
            AssertClose((double)stored[3], found[3], $"{stored[0]} {stored[1]} {stored[2]}");
        }
    }

    [Theory]
    [InlineData("terminal-bonus", "fixed", "Not valid: a fixed parameter")]
    [InlineData("awkward", "unlisted", "Some formulas have no value")]
    [InlineData("terminal-bonus", "overtyped", "Some formulas differ")]
    [InlineData("german-smoothed", "unmet", "do not meet a requirement")]
    public void The_verdict_tells_when_the_sheet_cannot_be_trusted(string name, string copy, string verdict) =>
        Assert.Contains(verdict, Verdict(audits.Recalculated(name, copy)));

    [Theory]
    [InlineData("german-smoothed", "term", "Fixed: it sets the rows")]
    [InlineData("german-smoothed", "target_rate", "in -5%..30%")]
    [InlineData("equity-linked-cliquet", "age", "Fixed: gross_premium is solved from it")]
    [InlineData("equity-linked-cliquet", "guaranteed_rate", "Fixed: participation is solved from it")]
    [InlineData("fund", "target_rate", "Fixed: a total over the policies depends on it")]
    public void A_parameter_says_whether_it_can_be_changed(string name, string parameter, string remark) =>
        Assert.Equal(remark, new SavedWorkbook(audits.Written(name)).Row("Audit", parameter)[5]);

    [Fact]
    public void Formulas_keep_within_excels_limits()
    {
        foreach (string formula in Regex.Matches(SavedWorkbook.SheetXml(audits.Written("long")), "<f>(.*?)</f>").Select(match => match.Groups[1].Value))
        {
            int depth = 0;
            Assert.InRange(formula.Length, 1, 8192);
            Assert.InRange(formula.Max(c => depth += c == '(' ? 1 : c == ')' ? -1 : 0), 0, 64);
            Assert.InRange(formula.Count(c => c == ','), 0, 254);
        }
    }

    [Fact]
    public void Print_repeats_the_steps_and_their_headings_on_every_page()
    {
        using ZipArchive package = ZipFile.OpenRead(audits.Written("german-smoothed"));
        string workbook = new StreamReader(package.GetEntry("xl/workbook.xml").Open()).ReadToEnd();
        Assert.Contains("""name="_xlnm.Print_Titles" localSheetId="1">'Steps'!$A:$B,'Steps'!$1:$5<""", workbook);
    }

    [Fact]
    public void Titles_and_comments_stay_text_and_results_that_need_many_paths_are_named()
    {
        SavedWorkbook book = audits.Recalculated("awkward", "same");
        Assert.Equal("=1+1 <b>: path 3", book.Sheets["Audit"][0][0]);
        Assert.Equal("=HYPERLINK(\"x\")", book.Row("Audit", "r (named _r)")[4]);
        Assert.Contains(book.Sheets["Audit"], row =>
            row[0] is string note && note.StartsWith("Left out", StringComparison.Ordinal) && note.Contains("spread"));
    }

    private static string Verdict(SavedWorkbook book) => (string)book.Sheets["Audit"][2][0];

    private static void AssertAgree(JsonElement engine, SavedWorkbook book)
    {
        List<object[]> steps = book.Sheets["Steps"];
        foreach ((JsonElement step, int t) in engine.GetProperty("steps").EnumerateArray().Select((step, t) => (step, t)))
        {
            foreach (JsonProperty series in step.EnumerateObject().Skip(2).Where(series => series.Value.ValueKind == JsonValueKind.Number))
            {
                AssertClose(series.Value.GetDouble(), steps[HeadingRows + t][Array.IndexOf(steps[0], series.Name)], $"{series.Name}[{t}]");
            }
        }

        foreach (JsonElement number in engine.GetProperty("constants").EnumerateArray().Concat(engine.GetProperty("path_results").EnumerateArray()))
        {
            string name = number.GetProperty("name").GetString();
            object[] row = book.Sheets["Audit"].First(row => row[0] is string label && label.Split(' ')[0] == name);
            AssertClose(number.GetProperty("value").GetDouble(), row[1], name);
        }
    }

    // The absolute part allows for amounts of 100,000 that cancel.
    private static void AssertClose(double expected, object found, string what) => Assert.True(
        found is double value && Math.Abs(value - expected) <= (1e-9 * Math.Abs(expected)) + 1e-10,
        $"{what}: the engine has {expected}, the workbook {found ?? "no value"}");
}
