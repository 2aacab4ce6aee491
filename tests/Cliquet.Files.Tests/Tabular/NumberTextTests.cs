using System.Globalization;
using Cliquet.Files.Tabular;
using CsCheck;

namespace Cliquet.Files.Tests.Tabular;

public class NumberTextTests
{
    [Theory]
    [InlineData("0.035", 0.035)]
    [InlineData("3.5%", 0.035)]
    [InlineData(" 3,5\u00A0% ", 0.035)]
    [InlineData("3,125%", 0.03125)]
    [InlineData("0,035", 0.035)]
    [InlineData(".035", 0.035)]
    [InlineData("35‰", 0.035)]
    [InlineData("350 bp", 0.035)]
    [InlineData("−3.5E-2", -0.035)]
    [InlineData("1.234", 1.234)]
    [InlineData("1,234,567", 1234567)]
    [InlineData("1.234.567", 1234567)]
    [InlineData("10.000,50 €", 10000.5)]
    [InlineData("-$10,000.50", -10000.5)]
    [InlineData("CHF 10'000", 10000)]
    [InlineData("10\u202F000", 10000)]
    [InlineData("65_536", 65536)]
    [InlineData("(250)", -250)]
    [InlineData("250,5-", -250.5)]
    public void A_number_is_read_as_people_type_it(string text, double expected) => Assert.Equal(expected, NumberText.Parse(text, null));

    [Theory]
    [InlineData("")]
    [InlineData("%")]
    [InlineData(".")]
    [InlineData("NaN")]
    [InlineData("Infinity")]
    [InlineData("1e999")]
    [InlineData("--1")]
    [InlineData("1 2")]
    [InlineData("1,2,3")]
    [InlineData("31.12.2025")]
    [InlineData("0x10")]
    [InlineData("3.5%%")]
    public void Anything_else_is_no_number(string text) => Assert.False(NumberText.TryParse(text, out _));

    [Fact]
    public void A_comma_that_could_group_thousands_is_refused_with_both_readings() =>
        Assert.Contains("10000 or 10", Assert.Throws<InputException>(() => NumberText.Parse("10,000", null)).Message);

    [Fact]
    public void Every_double_survives_being_written_with_either_mark() =>
        Gen.OneOf(Gen.Double.Where(double.IsFinite), Gen.Double.Unit, Gen.Int[0, 99_999_999].Select(whole => whole / 1e4)).Sample(
            number => NumberText.TryParse(number.ToString("R", CultureInfo.InvariantCulture), DecimalMark.Point, out double withPoint, out _)
                && NumberText.TryParse(number.ToString("R", CultureInfo.InvariantCulture).Replace('.', ','), DecimalMark.Comma, out double withComma, out _)
                && withPoint == number && withComma == number,
            seed: "0N0XIzNsQ0O2", iter: 2000, threads: 1);

    [Fact]
    public void Digits_with_a_point_anywhere_give_the_nearest_double() =>
        Gen.Select(Gen.Char['0', '9'].Array[1, 18], Gen.Int[0, 18], (digits, point) => new string(digits).Insert(Math.Min(point, digits.Length), ".")).Sample(
            text => NumberText.TryParse(text, DecimalMark.Point, out double number, out _) && number == double.Parse(text, CultureInfo.InvariantCulture),
            seed: "0N0XIzNsQ0O2", iter: 5000, threads: 1);
}
