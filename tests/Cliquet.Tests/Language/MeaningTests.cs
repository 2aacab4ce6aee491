using Cliquet.Products;
using Cliquet.Valuation;

namespace Cliquet.Tests.Language;

public class MeaningTests
{
    [Theory]
    [InlineData("1 + 2 * 3 - 8 / 4 / 2", 6)]
    [InlineData("-2 ^ 2", -4)]
    [InlineData("2 ^ 3 ^ 2", 512)]
    [InlineData("2 ^ -1 + (-2) ^ 3 + 0 ^ 0", -6.5)]
    [InlineData("3.5% * 200 + 1e2 + .5 + 2.e-1", 107.7)]
    [InlineData("min(3, 1, 2) + max(1, 5) + abs(-2) + floor(-1.5) + sqrt(9)", 9)]
    [InlineData("log(exp(2)) + cdf(0)", 2.5)]
    [InlineData("(1 < 2) + (2 <= 2) + (1 > 2) + (3 >= 4) + (1 == 1) + (1 = 2) + (1 != 2) + (1 <> 1)", 4)]
    [InlineData("if not 1 > 2 and 0 or 1 then 7 else 8", 7)]
    [InlineData("1 + if 0 then 1 else if 1 then 2 else 3 + 4", 3)]
    [InlineData("sum(i * sum(j for j in 1..i) for i in 1..3) + sum(i for i in 3..2)", 25)]
    [InlineData("product(i for i in 1..4) + max(-i for i in 2..5) + min(i for i in 2..last)", 24)]
    [InlineData("2 × 3 − 1", 5)]
    public void A_formula_means_what_it_does_on_paper(string formula, double expected) =>
        Assert.Equal(expected, Jobs.Of($"result r = {formula}").Value()["r"].Value, 1e-12);

    [Fact]
    public void A_percentage_is_the_very_number_that_its_decimal_is() =>
        Assert.Equal(1, Jobs.Of("result r = 1.1% == 0.011 and 0.07% == 0.0007").Value()["r"].Value);

    [Fact]
    public void Lines_stand_in_any_order_and_continue_when_indented()
    {
        const string Text =
            "result r = x[last] +\r\n\t# a comment in between\r\n    c\r\n\r\nx[t] = x[t-1] * (\r\n  1 + c\r\n)\r\nc = term / 30\r\nx[0] = "
            + "1\r\nparameter term = 3";
        Assert.Equal(1.431, Jobs.Of(Product.Parse(Text, "p"), null, 16).Value()["r"].Value, 1e-12);
    }

    [Fact]
    public void A_products_own_names_win_over_the_languages_words() => Assert.Equal(
        21,
        Jobs.Of(
            "parameter floor = 1; cdf = 2; total = 3; fund[0] = 4; index = 5; parameter given = 6; "
            + "result product = floor(floor + 0.5) + cdf + total + fund[0] + index + given")
            .Value()["product"].Value);

    [Fact]
    public void Parameters_carry_their_ranges_and_descriptions()
    {
        Product product = Product.Parse(
            "title \"T\"\n# About it,\n# in two lines.\n\nparameter term = 1\nparameter rate = -1% in -5%..20% # The rate\nresult rate", "p");
        Assert.Equal(("T", "About it, in two lines."), (product.Title, product.Description));
        Assert.Equal((-0.01, "in -5%..20%", "The rate"), (product.Parameters[1].Default, product.Parameters[1].RangeText, product.Parameters[1].Description));
        Assert.EndsWith("but is 3.5. Did you mean 3.5%?", Assert.Throws<InputException>(() => product.CheckParameter("rate", 3.5)).Message);
    }

    [Fact]
    public void Likely_slips_are_refused_or_pointed_out()
    {
        Assert.Contains("Did you mean 3.5%?", Assert.Throws<InputException>(Jobs.Of("parameter g = 1%; result g").With("g", 3.5).Value).Message);
        Assert.Contains("The final step is `last`", Assert.Single(Jobs.Of("parameter steps_per_year = 12; result r = pv(1 at term)").Value().Notes));
    }

    [Fact]
    public void A_statistic_gets_inside_another_through_a_solved_parameter() => Jobs.Of(
        "parameter limit solves limit = quantile(equity[last], 50%) in 0..100; result below = probability(equity[last] < limit)").Value()["below"]
        .ShouldBeNear(0.5, 1e-3);

    [Fact]
    public void A_default_may_follow_from_other_parameters()
    {
        ValuationJob job = Jobs.Of("parameter premium = 5; parameter account = 2 * premium; result account");
        Assert.Equal((14, 3), (job.With("premium", 7).Value()["account"].Value, job.With("account", 3).Value()["account"].Value));
    }

    [Fact]
    public void The_market_is_read_at_steps_and_prices_run_in_years()
    {
        ValuationResult result = Jobs.Of(
            "parameter steps_per_year = 4; result d = discount[6]; result p = zero_price(2, 1.5); result par = par_rate(0, 7); "
            + "result stub = par_rate(0, 0.5)").Value();
        Assert.Equal(Math.Exp(-0.06), result["d"].Value, 1e-14);
        Assert.Equal(Math.Exp(-0.06), result["p"].Value, 1e-14);
        Assert.Equal(Math.Exp(0.04) - 1, result["par"].Value, 1e-14);
        Assert.Equal((Math.Exp(0.02) - 1) / 0.5, result["stub"].Value, 1e-14);
    }

    [Theory]
    [InlineData("x[t] = if t == 1 then 5 else x[t-1] + 1", 14)]
    [InlineData("parameter lag = 0; y[t] = t; x[t] = y[t - lag]", 10)]
    [InlineData("y[t] = t; x[t] = if t == last then y[last] else 0", 10)]
    [InlineData("x[0] = 1; x[t] = sum(x[i] for i in 0..t-1)", 512)]
    public void A_read_is_sound_if_it_is_defined_whenever_it_is_reached(string formulas, double expected) =>
        Assert.Equal(expected, Jobs.Of(formulas + "; result r = mean(x[last] + 0 * equity[1])").Value()["r"].Value);
}
