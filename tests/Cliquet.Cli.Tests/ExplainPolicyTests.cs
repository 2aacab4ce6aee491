using System.Text.Json;

namespace Cliquet.Cli.Tests;

public sealed class ExplainPolicyTests : IDisposable
{
    private const string WithIds = "--set \"portfolio={ file: book.csv, id: id }\"";
    private const string WithoutIds = "--set portfolio.file=plain.csv";

    private readonly TemporaryFolder folder = new();

    public ExplainPolicyTests()
    {
        folder.Write("job.yaml", "product: german-minimum\nmarket: { curve: { flat: 3% }, equity: { volatility: 10% } }");
        folder.Write("book.csv", "id,premium,term\n7,100,5\n007,200,5\n");
        folder.Write("plain.csv", "premium,term\n100,5\n200,5\n");
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(WithIds + " --policy 007", 200, "policy 007")]
    [InlineData(WithIds, 100, "policy 7")]
    [InlineData(WithoutIds + " --policy 3", 200, "line 3")]
    public void A_policy_is_explained_as_the_contract_with_its_parameters(string options, int premium, string title)
    {
        JsonElement policy = Outcome.Of($"explain job.yaml {options} --format json", folder).Json;
        JsonElement alone = Outcome.Of($"explain job.yaml --set parameters.premium={premium} --set parameters.term=5 --format json", folder).Json;

        Assert.Equal(alone.GetProperty("tables").GetRawText(), policy.GetProperty("tables").GetRawText());
        Assert.Contains(title, policy.GetProperty("title").GetString());
    }

    [Theory]
    [InlineData("--policy 7", "the job has no `portfolio`")]
    [InlineData(WithIds + " --policy 008", "no policy `008`. Did you mean `007`?")]
    [InlineData(WithoutIds + " --policy 1", "from 2 to 3")]
    public void A_policy_that_is_not_there_is_refused(string options, string message) => Outcome.Of($"explain job.yaml {options}", folder).IsRefusal(message);

    [Fact]
    public void A_product_that_is_too_large_for_a_workbook_leaves_no_file()
    {
        folder.Write("large.cliquet", "parameter term = 1\nresult value = sum(k for k in 1..600000)");
        Outcome.Of("explain job.yaml --set product=large.cliquet --output audit.xlsx", folder).IsRefusal("too large for a workbook");
        Assert.Empty(Directory.GetFiles(folder.FullName, "audit*"));
    }
}
