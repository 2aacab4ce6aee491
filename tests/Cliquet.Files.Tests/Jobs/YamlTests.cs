using CsCheck;
using static Cliquet.Files.Tests.Jobs.TestJob;

namespace Cliquet.Files.Tests.Jobs;

public class YamlTests
{
    private const string Plain = "market:\n  curve: { flat: 4% }\n  equity:\n    volatility: 7.5%\n";

    [Fact]
    public void A_fault_shows_its_line_with_carets() => Assert.Equal(
        "job.yaml:4:5: `market.equity` has no key `volatilty`. Did you mean `volatility`?\n        volatilty: 7.5%\n        ^^^^^^^^^",
        Refusal(Plain.Replace("volatility", "volatilty")));

    [Theory]
    [InlineData("market: {}\nmarket: {}", "job.yaml:2:1: the key `market` is given twice, first at job.yaml:1:1")]
    [InlineData("market:\n\tcurve: { flat: 4% }", "job.yaml:2:1: this line is indented with a tab")]
    [InlineData("market: {}\n---\nmarket: {}", "job.yaml:2:1: a second document")]
    [InlineData("market:\n  equity: { volatility: 7,5% }", "job.yaml:2:25: inside braces a comma ends the value, so `7,5%` is not one number. Write `7.5%`.")]
    [InlineData("parameters: { premium: 10,000 }", "Write `10.000` if that is a decimal comma, or else `10000`.")]
    [InlineData("market: { curve: { flat:4% } }", "Write `flat: 4%`.")]
    [InlineData("market:\n  curve:\n    flat:4%", "followed by a colon and a space")]
    [InlineData("market:\n  curve: { flat: 4%\nproduct: x", "not valid YAML")]
    [InlineData("market:\n  curve: {}\n equity: {}", "job.yaml:3:2: this is not valid YAML")]
    [InlineData("product: \"C:\\products\\mine.cliquet\"", "use single quotes")]
    [InlineData("product: \"\\U99999999\"", "an escape stands for no character")]
    [InlineData("```yaml\nmarket: {}\n```", "Remove the lines of backticks")]
    [InlineData("market: *elsewhere", "no anchor `&elsewhere`")]
    [InlineData("market: &loop { curve: *loop }", "no anchor `&loop`")]
    [InlineData("market: !!python/object {}", "no YAML tags")]
    [InlineData("[market]: 1", "a key must be a word")]
    [InlineData("# nothing", "a job consists of keys and values")]
    [InlineData("- market", "a job consists of keys and values")]
    [InlineData("market.curve.flat: 4%", "each part of a dotted key")]
    [InlineData("colour: red", "It takes `product`")]
    public void Malformed_jobs_are_refused_with_the_cause(string yaml, string expected) => Assert.Contains(expected, Refusal(yaml));

    [Fact]
    public void Aliases_cannot_multiply_without_limit()
    {
        IEnumerable<string> levels = Enumerable.Range(1, 12).Select(i => $"k{i}: &a{i} [{string.Join(", ", Enumerable.Repeat($"*a{i - 1}", 9))}]\n");
        Assert.Contains("more than 100,000 keys and values", Refusal("k0: &a0 x\n" + string.Concat(levels)));
    }

    [Fact]
    public void Nesting_is_limited() => Assert.Contains("nested more than 32 deep", Refusal("market: " + new string('[', 5000)));

    [Theory]
    [InlineData("---\n" + Plain + "---\n")]
    [InlineData("\uFEFFmarket:\r\n  curve: { flat: 4% }\r\n  equity:\r\n    volatility: 7,5 %\r\n")]
    [InlineData("market:\n\u00A0\u00A0curve: { flat: 4% }\n\u00A0\u00A0equity: { volatility: '0.075' }")]
    [InlineData("""{"market":{"curve":{"flat":0.04},"equity":{"volatility":7.5e-2}}}""")]
    [InlineData("market:\n  curve: { flat: 4%, compounding: Annual }\n  rates:\n  indices: { property: &same { volatility: 7.5% } }\n  equity: *same")]
    public void Other_spellings_give_the_same_market(string yaml)
    {
        Assert.Equal(0.075 * 0.075, MarketOf(yaml).Equity.Variance(1));
        Assert.Equal(1 / 1.04, MarketOf(yaml).Curve.Discount(1), 1e-15);
    }

    [Fact]
    public void A_damaged_job_is_read_or_refused_and_never_crashes() =>
        Gen.Select(Gen.Int[0, Plain.Length - 1], Gen.Char["{}[]:,&*!|>'\"%#-? \t\n\\@`e9\u0085\u2028"]).Array[1, 4].Sample(
            edits =>
            {
                string yaml = edits.Aggregate(Plain, (text, edit) => text.Insert(edit.Item1, edit.Item2.ToString()));
                return Record.Exception(() => MarketOf(yaml)) is null or InputException { Place: not null };
            },
            seed: "0000000000a1",
            iter: 3000,
            threads: 1);
}
