namespace Cliquet.Tests;

public class WordingTests
{
    [Theory]
    [InlineData("guaranted_rate", "guaranteed_rate")]
    [InlineData("Premium", "premium")]
    [InlineData("trem", "term")]
    [InlineData("volatility", null)]
    public void The_closest_name_is_within_a_few_slips(string written, string? meant) =>
        Assert.Equal(meant, Wording.Closest(written, ["premium", "term", "guaranteed_rate"]));

    [Fact]
    public void A_place_in_a_text_shows_its_line_with_carets() =>
        Assert.Equal("a.txt:2:5: bad\n    one two\n        ^^^", Place.InText("a.txt", 2, 5, "one two", 3).Introduce("bad"));

    [Fact]
    public void A_long_quotation_is_cut_between_characters() => Assert.Equal($"`{new string('a', 79)}…`", Wording.Quote(new string('a', 79) + "𝑥𝑦"));

    [Fact]
    public void Quoted_text_cannot_steer_a_terminal() => Assert.Equal("` [2J`", Wording.Quote("\u001b[2J"));
}
