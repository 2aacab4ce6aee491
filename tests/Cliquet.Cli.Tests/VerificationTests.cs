using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Cliquet.Cli.Verification;
using Cliquet.Valuation;

namespace Cliquet.Cli.Tests;

/// <summary>A quick part of <c>verify</c>, and its page. With CLIQUET_REWRITE_VERIFICATION set, the page's tables are computed and written anew.</summary>
public partial class VerificationTests
{
    private const string Marker = "<!-- The rest of this page is written by VerificationTests. -->\n";

    private static readonly Paper[] Papers = [.. Paper.Names.Select(Paper.Named)];

    public static TheoryData<string> Names => [.. Paper.Names];

    [Fact]
    public void A_paper_is_verified_in_an_empty_folder()
    {
        using var folder = new TemporaryFolder();
        Outcome outcome = Outcome.Of("verify dutch --format json", folder);
        Assert.Equal(67, outcome.Estimate("compared"));
        Assert.Equal(0, outcome.Estimate("missed"));
        Outcome.Of("verify duch", folder).IsRefusal("Did you mean `dutch`?");
    }

    [Theory]
    [InlineData("german")]
    [InlineData("terminal-bonus")]
    [InlineData("equity-linked")]
    public void The_first_figure_of_each_method_meets_its_reference(string name)
    {
        Paper paper = Paper.Named(name);
        var valuer = new Valuer { ReusesScenarios = true };
        var recomputation = new Recomputation(paper, job => valuer.Value(job));
        Assert.All(paper.Figures.DistinctBy(figure => figure.Method), figure =>
            Assert.Equal(figure.Reference, recomputation.Of(figure).Value, figure.Tolerance));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_remark_belongs_to_a_figure(string name) => Assert.Equal(
        Enumerable.Range(1, Paper.Named(name).Remarks.Count), Paper.Named(name).Figures.Select(figure => figure.Remark).OfType<int>().Distinct()
            .Order());

    [Fact]
    public void A_miss_fails_the_command_and_is_named()
    {
        Paper paper = Paper.Named("dutch");
        Reports.Report report = VerificationReport.Of([new Comparison(paper, paper.Figures[0], new Estimate(10000.01, 0))], isForReader: true);
        Assert.True(report.HasFailed);
        Assert.Contains(report.Notes, note => note.StartsWith("MISS: dutch", StringComparison.Ordinal));
    }

    [Fact]
    public void The_page_has_every_figure_and_shows_results_that_meet_the_references()
    {
        string path = Path.Combine(Repository.Root, "docs", "verification.md");
        if (Environment.GetEnvironmentVariable("CLIQUET_REWRITE_VERIFICATION") is not null)
        {
            var valuer = new Valuer { ReusesScenarios = true };
            Dictionary<Paper, Recomputation> runs = Papers.ToDictionary(paper => paper, paper => new Recomputation(paper, job => valuer.Value(job)));
            File.WriteAllText(path, File.ReadAllText(path)
                .Split(Marker)[0] + Marker + Tables((paper, figure) => Spell(runs[paper].Of(figure).Value, figure)));
        }

        string page = File.ReadAllText(path).Split(Marker)[1];
        Queue<string> shown = new(BoldPattern().Matches(page).Select(match => match.Groups[1].Value));
        Assert.Equal(page, Tables((_, figure) =>
        {
            Assert.Equal(
                figure.Reference, double.Parse(shown.Peek(), CultureInfo.InvariantCulture), figure.Tolerance + (Math.Pow(10, -Decimals(figure)) / 2));
            return shown.Dequeue();
        }));
    }

    private static string Tables(Func<Paper, PaperFigure, string> found)
    {
        var page = new StringBuilder();
        void Line(string text) => page.Append(text).Append('\n');
        void Row(IEnumerable<string> cells) => Line($"| {string.Join(" | ", cells)} |");
        foreach (Paper paper in Papers)
        {
            string Cell(PaperFigure? figure) => figure is null ? "" : $"**{found(paper, figure)}**<br>{Spell(figure.Reference, figure)}<br>"
                + (figure.Printed.Length == 0 ? "–" : $"_{figure.Printed}_") + (figure.Remark is { } number ? $" <sup>{number}</sup>" : "");

            Line($"\n## {paper.Name}\n\n{paper.Citation}\n\n{string.Join('\n', paper.Remarks.Select((remark, i) => $"{i + 1}. {remark}"))}");
            foreach (IGrouping<string, PaperFigure> table in paper.Figures.GroupBy(figure => figure.Table))
            {
                string[] columns = [.. table.Select(figure => figure.Column).Distinct()];
                Line($"\n### {table.Key}\n");
                Row(["", .. columns]);
                Row(["---", .. columns.Select(_ => "--:")]);
                foreach (IGrouping<string, PaperFigure> row in table.GroupBy(figure => figure.Row))
                {
                    Row([row.Key, .. columns.Select(column => Cell(row.SingleOrDefault(figure => figure.Column == column)))]);
                }
            }
        }

        return page.ToString();
    }

    private static int Decimals(PaperFigure figure) =>
        Math.Clamp((int)Math.Ceiling(-Math.Log10(figure.Tolerance) + 0.3), 2, Math.Abs(figure.Reference) < 2 ? 6 : 2);

    private static string Spell(double value, PaperFigure figure) =>
        (Math.Round(value, Decimals(figure)) + 0.0).ToString($"F{Decimals(figure)}", CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\*\*(.*?)\*\*")]
    private static partial Regex BoldPattern();
}
