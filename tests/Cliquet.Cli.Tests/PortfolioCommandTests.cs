using System.Security.Cryptography;
using System.Text.Json;
using Cliquet.Cli.Tests.Workbooks;
using Cliquet.Files.Tabular;
using Cliquet.Reports;

namespace Cliquet.Cli.Tests;

public sealed class PortfolioCommandTests : IDisposable
{
    private const string Book = "id,n,kind,amount,term\n=1+1,2,b,100,1\n007,3,a,200,2\n\"x, \"\"y\"\"\",1,b,400,3\n";

    private static readonly string[] Ids = ["=1+1", "007", "x, \"y\""];

    // At 25% the discount factors are 0.8, 0.64 and 0.512.
    private static readonly double[] Values = [2 * 100 * 0.8, 3 * 200 * 0.64, 400 * 0.512];

    private readonly TemporaryFolder folder = new();

    public PortfolioCommandTests()
    {
        folder.Write("book.csv", Book);
        folder.Write("bond.cliquet", """
            parameter amount = 1 above 0
            parameter term = 1
            require amount < 1000 "the amount is too large"
            result value = pv(amount at last)
            """);
        folder.Write("job.yaml", """
            product: bond.cliquet
            portfolio: { file: book.csv, id: id, count: n, group_by: kind }
            market: { curve: { flat: 25% } }
            """);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Totals_groups_policies_and_years_are_those_worked_out_by_hand()
    {
        Outcome outcome = Run("--by policy,year --format json");
        Assert.Equal(Values.Sum(), outcome.Estimate("value"), 1e-9);
        Assert.Equal([Values[1], Values[0] + Values[2]], Estimates(outcome, "by_group", "value"), Close);
        Assert.Equal([3.0, 3], Rows(outcome, "by_group").Select(row => row.GetProperty("count").GetDouble()));
        Assert.Equal(Values, Estimates(outcome, "by_policy", "value"), Close);
        Assert.Equal([0, 200, 600, 400], Estimates(outcome, "by_year", "expected"), Close);
        Assert.Equal(
            Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(folder.PathOf("book.csv")))),
            outcome.Json.GetProperty("run").GetProperty("inputs").GetProperty("book.csv").GetString());
    }

    [Fact]
    public void Scenarios_average_to_the_total_for_a_single_contract_too()
    {
        var outcome = Outcome.Of("value examples/german-minimum.yaml --by scenario --set simulation.paths=64 --format json", Repository.Root);
        double[] values = [.. Rows(outcome, "by_scenario").Select(row => row.GetProperty("value").GetDouble())];
        Assert.Equal(64, values.Length);
        Assert.Equal(outcome.Estimate("value"), values.Average(), 1e-6);
    }

    [Fact]
    public void Identifiers_come_back_as_the_same_text_and_never_as_a_formula()
    {
        Assert.Equal(Ids, Rows(Run("--by policy --format json"), "by_policy").Select(row => row.GetProperty("id").GetString()));
        Assert.All(Ids, id => Assert.Contains($"\n{id} ", Run("--by policy --output out.parquet").Output));
        Assert.Equal(Ids, Saved("out.parquet").Rows.Skip(1).Select(row => row[0].Text));

        Run("--by policy --output out.xlsx");
        Assert.All(Ids, id => Assert.Contains(new SavedWorkbook(folder.PathOf("out.xlsx")).Sheets.Values.SelectMany(rows => rows), row => id.Equals(row[0])));
        Assert.DoesNotContain("<f>", SavedWorkbook.SheetXml(folder.PathOf("out.xlsx")));

        Run("--by policy --output out.csv");
        Assert.StartsWith("'=1+1,", File.ReadAllLines(folder.PathOf("out.csv"))[1]);
        Outcome again = Run("--set \"portfolio={ file: out.csv, id: id, count: count }\" --by policy --format json");
        Assert.Equal(Ids, Rows(again, "by_policy").Select(row => row.GetProperty("id").GetString()));
    }

    [Fact]
    public void Parquet_holds_the_same_table_as_csv()
    {
        Run("--by policy --output out.parquet");
        Run("--by policy --output out.csv");
        static IEnumerable<string> Texts(Grid grid) => grid.Rows.SelectMany(row => row.Filled).Select(cell => cell.Text.TrimStart('\''));
        Assert.Equal(Texts(Saved("out.csv")), Texts(Saved("out.parquet")));
    }

    [Fact]
    public void Every_output_states_how_many_rows_the_file_and_the_product_left_out()
    {
        folder.Write("book.csv", Book + "blank,1,a,,1\nlarge,1,a,5000,1\n");
        Outcome.Of("value job.yaml", folder).IsRefusal("line 5, column D");

        Outcome outcome = Run("--skip-invalid --by policy --format json --output out.parquet");
        Assert.Equal(2, outcome.Json.GetProperty("rows_left_out").GetInt32());
        Assert.Equal(Values, Estimates(outcome, "by_policy", "value"), Close);
        Assert.Equal(2, Saved("out.parquet").Rows[1].Filled.Last().Value);
        Assert.Matches(@"^result,.*,rows_left_out\nvalue,.*,2\n", Run("--skip-invalid --format csv").Output);

        string text = Run("--skip-invalid --output out.xlsx").Output;
        Assert.Contains("with 2 rows left out as invalid", text);
        Assert.Contains("policy `large` (book.csv, line 6)", text);
        Assert.Contains(new SavedWorkbook(folder.PathOf("out.xlsx")).Sheets.Values.SelectMany(rows => rows).SelectMany(row => row), cell =>
            $"{cell}".Contains("2 rows left out"));
    }

    [Theory]
    [InlineData("out.csv")]
    [InlineData("out.parquet")]
    public void The_earlier_output_stays_whole_while_a_new_one_is_written_and_if_that_fails(string name)
    {
        string path = folder.Write(name, "earlier");
        string midway = null;
        double? Cell(int row)
        {
            midway = row == 140_000 ? File.ReadAllText(path) : midway;
            return midway is null ? row : throw new IOException("No space left on device");
        }

        var report = new Report("") { MainTable = new ReportTable("", "", [new NumberColumn("x", new Cells<double?>(150_000, Cell))]) };
        var output = new ReportOutput(null, new OutputFile(name, folder.FullName), new Terminal(Stream.Null, TextWriter.Null, folder.FullName));
        Assert.Contains("No space left", Assert.Throws<IOException>(() => output.Write(report)).Message);
        Assert.Equal(("earlier", "earlier"), (midway, File.ReadAllText(path)));
        Assert.Empty(Directory.GetFiles(folder.FullName, "*.part"));
    }

    [Fact]
    public void Explain_follows_the_policy_that_is_named()
    {
        JsonElement result = Rows(Outcome.Of("explain job.yaml --policy 007 --format json", folder), "path_results").First();
        Assert.Equal(200 * 0.64, result.EnumerateObject().First(cell => cell.Value.ValueKind == JsonValueKind.Number).Value.GetDouble(), 1e-9);
        Outcome.Of("explain job.yaml --policy 7", folder).IsRefusal("no policy `7`");
    }

    [Fact]
    public void The_recorded_job_gives_the_same_run()
    {
        Outcome first = Run("--format json");
        folder.Write("again.yaml", first.Json.GetProperty("run").GetProperty("job").GetRawText());
        Assert.Equal(
            first.Json.GetProperty("tables").GetRawText(), Outcome.Of("value again.yaml --format json", folder).Json.GetProperty("tables").GetRawText());
    }

    [Theory]
    [InlineData("--by polcy", "Did you mean `policy`?")]
    [InlineData("--by group --set portfolio.group_by=null", "needs `portfolio.group_by`")]
    [InlineData("--by policy --set portfolio=null", "needs a job with a `portfolio`")]
    [InlineData("--skip-invalid --set portfolio=null", "has no `portfolio`")]
    [InlineData("--output book.csv", "is an input")]
    public void An_option_that_cannot_be_met_is_refused(string options, string message) => Outcome.Of($"value job.yaml {options}", folder).IsRefusal(message);

    [Fact]
    public void The_endowment_book_does_not_leak()
    {
        var outcome = Outcome.Of("value examples/portfolios/endowments.yaml --set parameters.mass_lapse=10% --format json", Repository.Root);
        double error = outcome.Json.GetProperty("results").GetProperty("leakage").GetProperty("standard_error").GetDouble();
        Assert.InRange(error, 1, 1e-3 * outcome.Estimate("assets_today"));
        Assert.Equal(0, outcome.Estimate("leakage"), 3 * error);

        // The policies' own results must close the balance too.
        double owed = outcome.Estimate("best_estimate") + outcome.Estimate("dividends") - outcome.Estimate("guarantee") + outcome.Estimate("left_over");
        Assert.Equal(outcome.Estimate("assets_today") - outcome.Estimate("leakage"), owed, 1e-3);
    }

    [Fact]
    public void The_four_percent_generation_costs_every_younger_one()
    {
        const string Command = "value examples/portfolios/generations.yaml --set simulation.paths=2048 --format json";
        double[] with = Estimates(Outcome.Of(Command, Repository.Root), "by_group", "value")[1..];
        double[] without = Estimates(Outcome.Of($"{Command} --set portfolio.columns.guaranteed_rate=what_if", Repository.Root), "by_group", "value")[1..];
        Assert.Equal(3, without.Length);
        Assert.All(with.Zip(without), pair => Assert.True(pair.First < pair.Second, $"{pair}"));
    }

    private static bool Close(double a, double b) => Math.Abs(a - b) < 1e-9;

    private static JsonElement.ArrayEnumerator Rows(Outcome outcome, string table) => outcome.Json.GetProperty("tables").GetProperty(table).EnumerateArray();

    private static double[] Estimates(Outcome outcome, string table, string column) =>
        [.. Rows(outcome, table).Select(row => row.GetProperty(column).GetProperty("estimate").GetDouble())];

    private Outcome Run(string options) => Outcome.Of($"value job.yaml {options}", folder).Succeeded();

    private Grid Saved(string name) => new TableFile(name, File.ReadAllBytes(folder.PathOf(name))).ReadGrid();
}
