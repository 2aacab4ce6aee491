using Cliquet.Products;

namespace Cliquet.Cli.Tests;

/// <summary><c>init</c> and <c>products</c>.</summary>
public sealed class StartingTests : IDisposable
{
    private const string Quickly = "--set simulation.paths=1024 --format json";

    private readonly TemporaryFolder folder = new();

    public static TheoryData<string> BuiltIn => [.. Product.BuiltInNames];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(BuiltIn))]
    public void A_new_job_runs_as_it_stands_and_a_saved_product_gives_the_same(string name)
    {
        Run($"init {name}").Succeeded();
        folder.Write("mine.cliquet", Run($"products {name}").Succeeded().Output);
        Assert.Equal(
            Run($"value job.yaml {Quickly}").Json.GetProperty("results").GetRawText(),
            Run($"value job.yaml --set product=mine.cliquet --set parameters={{}} {Quickly}").Json.GetProperty("results").GetRawText());
    }

    [Fact]
    public void A_new_job_supplies_what_a_users_product_declares()
    {
        folder.Write("my products/it's #1.cliquet", "parameter term = 2\nindex property\nresult value = pv(property[last] at last)");
        Directory.CreateDirectory(folder.PathOf("jobs"));
        Run("init \"my products/it's #1.cliquet\" --output jobs/mine.yaml").Succeeded();
        Assert.Equal(1, Run($"value jobs/mine.yaml {Quickly}").Estimate("value"), 0.01);
    }

    [Theory]
    [InlineData("init", "job.yaml")]
    [InlineData("products german-minimum --output mine.cliquet", "mine.cliquet")]
    public void A_file_to_edit_is_never_overwritten(string commandLine, string file)
    {
        string path = folder.Write(file, "my edits");
        Run(commandLine).IsRefusal($"`{file}` exists already");
        Assert.Equal("my edits", File.ReadAllText(path));
    }

    [Fact]
    public void Products_are_listed() => Assert.All(Product.BuiltInNames, name => Assert.Contains($"\n{name} ", Run("products").Succeeded().Output));

    [Fact]
    public void Parameters_are_listed_with_default_range_and_description()
    {
        folder.Write("mine.cliquet", "parameter term = 1\nparameter fee = 1.5% in 0%..10% # yearly charge\nresult value = fee");
        Assert.Matches(@"^name,default,range,description\nterm,1,.*\nfee,0.015,.*0%\.\.10%,yearly charge\n$",
            Run("products mine.cliquet --format csv").Succeeded().Output);
    }

    private Outcome Run(string commandLine) => Outcome.Of(commandLine, folder);
}
