using System.Text.Json;

namespace Cliquet.Cli.Tests;

/// <summary>
/// What users stored with format version 1 must open, whole, in every later release. Never change a file in <c>tests/Stored</c>:
/// a new format gets a folder of its own.
/// </summary>
public class StoredFileTests
{
    private static readonly string Folder = Path.Combine(Repository.Root, "tests", "Stored", "1");

    // Fields may be added, and numbers may move in their last digits.
    private static void AssertContains(JsonElement stored, JsonElement found, string path)
    {
        switch (stored.ValueKind)
        {
            case JsonValueKind.Object:
                Assert.All(stored.EnumerateObject().Where(field => field.Name is not ("run" or "notes" or "description")), field =>
                    AssertContains(field.Value, found.GetProperty(field.Name), $"{path}.{field.Name}"));
                break;
            case JsonValueKind.Array:
                Assert.Equal(stored.GetArrayLength(), found.GetArrayLength());
                Assert.All(stored.EnumerateArray().Index(), item => AssertContains(item.Item, found[item.Index], $"{path}[{item.Index}]"));
                break;
            case JsonValueKind.Number:
                Assert.True(Math.Abs(stored.GetDouble() - found.GetDouble()) <= 1e-9 * (1 + Math.Abs(stored.GetDouble())), $"{path}: {stored}, now {found}");
                break;
            default:
                Assert.Equal(stored.ToString(), found.ToString());
                break;
        }
    }

    private static JsonElement Stored(string name) => JsonDocument.Parse(File.ReadAllText(Path.Combine(Folder, name))).RootElement;

    [Theory]
    [InlineData("value job.yaml", "results.json")]
    [InlineData("merge shard-2.json shard-1.json", "results.json")]
    [InlineData("value contract.yaml", "contract-results.json")]
    [InlineData("merge contract-shard-1.json contract-shard-2.json", "contract-results.json")]
    public void Jobs_products_and_shards_give_the_stored_results(string command, string results) =>
        AssertContains(Stored(results), Outcome.Of($"{command} --format json", Folder).Json, results);

    [Theory]
    [InlineData("scenarios.csv")]
    [InlineData("scenarios.parquet")]
    public void A_scenario_file_gives_the_stored_value(string file) => Assert.Equal(
        Stored("contract-results.json").GetProperty("results").GetProperty("value").GetProperty("estimate").GetDouble(),
        Outcome.Of($"value contract.yaml --set market.scenarios.file={file} --format json", Folder).Estimate("value"),
        1e-7);

    [Theory]
    [InlineData("results.json")]
    [InlineData("sensitivities.json")]
    [InlineData("fund-sensitivities.json")]
    [InlineData("sensitivities-sweep-2.json")]
    [InlineData("sensitivities-sweep-3.json")]
    [InlineData("fund-sensitivities-sweep-3.json")]
    public void A_stored_run_can_be_repeated(string file) =>
        Assert.Contains("Every figure is the same.", Outcome.Of($"rerun {file}", Folder).Succeeded().Output);
}
