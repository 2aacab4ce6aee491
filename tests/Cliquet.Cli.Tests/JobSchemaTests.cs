using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Cliquet.Files;
using Cliquet.Files.Jobs;
using Cliquet.Files.Tabular;
using Cliquet.Products;
using Json.Schema;

namespace Cliquet.Cli.Tests;

/// <summary>Holds the schema to the job reader, which lists what it takes whenever it refuses a key or a word.</summary>
public sealed class JobSchemaTests : IDisposable
{
    private const string Unknown = "zzzzzzzzzzzzzzzzzzzzzzzzzzzzzz";

    private static readonly JsonNode Document = JsonNode.Parse(JobSchema.Text());
    private static readonly JsonSchema Schema = JsonSchema.FromText(JobSchema.Text());

    // For each section of the schema, a setting in which * stands among its keys.
    private static readonly Dictionary<string, string> Settings = new()
    {
        ["market"] = "market={ * }",
        ["curve"] = "market.curve={ flat: 3%, * }",
        ["curve_file"] = "market.curve={ zero_rates: { file: rates.csv, * } }",
        ["extrapolation"] = "market.curve={ zero_rates: { 1: 2% }, extrapolation: { * } }",
        ["rates"] = "market.rates={ * }",
        ["swaptions"] = "market.rates={ model: hull-white, calibrate_to: { file: rates.csv, * } }",
        ["index"] = "market.equity={ * }",
        ["scenarios"] = "market={ scenarios: { * } }",
        ["variable"] = "market={ scenarios: { steps_per_year: 1, variables: { discount: { * } } } }",
        ["table_keys"] = "tables.mortality={ file: rates.csv, * }",
        ["makeham"] = "tables.mortality={ makeham: { * } }",
        ["improvement"] = "tables.mortality={ rates: 1%, improvement: { rates: 1%, * } }",
        ["surrender"] = "surrender={ * }",
        ["customer"] = "customer={ * }",
        ["wealth"] = "customer={ risk_aversion: 1, wealth: { * } }",
        ["portfolio"] = "portfolio={ * }",
        ["policy_column"] = "portfolio={ file: rates.csv, columns: { age: { * } } }",
        ["row_choice"] = "portfolio={ file: rates.csv, tables: { mortality: { * } } }",
        ["simulation"] = "simulation={ * }",
        ["stress"] = "stress={ * }",
    };

    private readonly TemporaryFolder folder = new();

    public static TheoryData<string> Sections =>
        [.. Document["definitions"].AsObject().Where(entry => entry.Value["properties"] is not null).Select(entry => entry.Key)];

    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(Path.Combine(Repository.Root, "examples"), "*.yaml", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Repository.Root, path))];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void It_has_the_sections_that_a_job_has() => Assert.Equal(KeysOf(Document), Taken($"{Unknown}=1"));

    [Theory]
    [MemberData(nameof(Sections))]
    public void A_section_has_the_keys_that_the_reader_takes(string section) =>
        Assert.Equal(KeysOf(Document["definitions"][section]), Taken(Settings[section].Replace("*", $"{Unknown}: 1")));

    [Theory]
    [InlineData("curve", "compounding")]
    [InlineData("curve", "shock")]
    [InlineData("extrapolation", "method")]
    [InlineData("rates", "model")]
    [InlineData("swaptions", "kind")]
    [InlineData("table_keys", "kind")]
    [InlineData("table_keys", "select")]
    [InlineData("table_keys", "by")]
    [InlineData("table_keys", "fill")]
    [InlineData("improvement", "form")]
    [InlineData("surrender", "method")]
    [InlineData("policy_column", "blank")]
    [InlineData("simulation", "generator")]
    public void A_key_offers_the_words_that_the_reader_takes(string section, string key) => Assert.Equal(
        Document["definitions"][section]["properties"][key]["enum"].AsArray()
            .GetValues<string>().Order(), Taken(Settings[section].Replace("*", $"{key}: {Unknown}")));

    [Fact]
    public void It_offers_every_built_in_product() =>
        Assert.Equal(Product.BuiltInNames, Document["definitions"]["product"]["examples"].AsArray().GetValues<string>());

    [Fact]
    public void Every_key_is_described()
    {
        foreach ((string key, JsonNode value) in Sections.Select(section => Document["definitions"][section.Data]).Append(Document)
            .SelectMany(each => each["properties"].AsObject()))
        {
            Assert.True((value["description"] ?? Document["definitions"][((string)value["$ref"]).Split('/')[^1]]["description"]) is not null, key);
        }
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void An_example_job_is_valid(string job) => Assert.True(IsValid(Path.Combine(Repository.Root, job)));

    [Fact]
    public void The_reference_jobs_are_valid() =>
        Assert.All(Directory.GetFiles(Repository.Shared("cases"), "*.yaml", SearchOption.AllDirectories), job => Assert.True(IsValid(job)));

    [Theory]
    [InlineData("prodcut: german-minimum")]
    [InlineData("market: { curve: { flat: high } }")]
    [InlineData("market: { curve: { zero_rates: { fiel: rates.csv } } }")]
    [InlineData("market: { rates: { model: vasicek } }")]
    [InlineData("tables: { mortality: { file: rates.csv, colunm: male } }")]
    public void A_mistake_is_invalid(string job) => Assert.False(IsValid(folder.Write("job.yaml", job)));

    [Fact]
    public void Init_writes_a_valid_job_that_points_to_a_copy_beside_it()
    {
        Directory.CreateDirectory(folder.PathOf("jobs"));
        Outcome.Of("init italian-revaluable --output jobs/mine.yaml", folder).Succeeded();

        string copy = Regex.Match(File.ReadAllText(folder.PathOf("jobs/mine.yaml")), @"^# yaml-language-server: \$schema=(.+)$",
            RegexOptions.Multiline).Groups[1].Value;
        Assert.Equal(Outcome.Of("schema", folder).Succeeded().Output, File.ReadAllText(folder.PathOf($"jobs/{copy}")));
        Assert.True(IsValid(folder.PathOf("jobs/mine.yaml")));
    }

    [Fact]
    public void Init_leaves_another_file_of_that_name_alone()
    {
        folder.Write(JobSchema.FileName, "{}");
        Outcome.Of("init", folder).Succeeded();
        Assert.Equal("{}", File.ReadAllText(folder.PathOf(JobSchema.FileName)));
    }

    private static IEnumerable<string> KeysOf(JsonNode section) => section["properties"].AsObject().Select(entry => entry.Key).Order();

    private static bool IsValid(string job) =>
        Schema.Evaluate(JsonSerializer.SerializeToElement(AsJson(JobSettings.Load(new InputFiles(Repository.Root), job).Root))).IsValid;

    // As an editor types YAML's plain values.
    private static JsonNode AsJson(Setting setting) => setting switch
    {
        MapSetting map => new JsonObject(map.Entries.Select(entry => KeyValuePair.Create(entry.Key, AsJson(entry.Value)))),
        ListSetting list => new JsonArray([.. list.Items.Select(AsJson)]),
        ScalarSetting { Text: "true" or "false" } truth => truth.Text == "true",
        ScalarSetting { Text: [.., >= '0' and <= '9'] text } when NumberText.TryParse(text, out double number) => number,
        _ => ((ScalarSetting)setting).Text,
    };

    private IEnumerable<string> Taken(string setting)
    {
        folder.Write("rates.csv", "age,rate\n40,0.01\n41,0.02\n");
        folder.Write("job.yaml", "product: dutch-excess-interest\nmarket: { curve: { flat: 3% } }");
        Outcome refusal = Outcome.Of($"stress job.yaml --set \"{setting}\"", folder);
        refusal.IsRefusal(Unknown);
        string list = Regex.Match(refusal.Error, @"(It takes|must be) (`[^`]+`(, | and | or )?)+").Value;
        return Regex.Matches(list, "`([^`]+)`").Select(word => word.Groups[1].Value).Order();
    }
}
