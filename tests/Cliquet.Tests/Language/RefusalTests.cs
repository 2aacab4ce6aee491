using Cliquet.Products;

namespace Cliquet.Tests.Language;

public class RefusalTests
{
    private static string Refusal(string formulas) => Assert.Throws<InputException>(() => Jobs.Of(formulas).Value()).Message;

    [Fact]
    public void An_error_shows_its_line_with_a_caret_and_the_name_that_was_meant() => Assert.Equal(
        "test.cliquet:2:16: `guaranted_rate` is not defined. "
        + "Did you mean `guaranteed_rate`?\n    result r = 1 + guaranted_rate\n                   ^^^^^^^^^^^^^^",
        Refusal("parameter guaranteed_rate = 1%; result r = 1 + guaranted_rate"));

    [Theory]
    [InlineData("result r = (1 + 2", "1:18: expected `)`")]
    [InlineData("result r = 2 ** 3", "written with `^`")]
    [InlineData("parameter a = 3,5%; result a", "decimal point")]
    [InlineData("a = 1;  b = 2; result a", "indented line continues")]
    [InlineData("paramter a = 1", "Did you mean `parameter`?")]
    [InlineData("result r = if 1 then 2", "`else`")]
    [InlineData("result r = 1 < 2 < 3", "do not chain")]
    [InlineData("result r = sqrt(1, 2)", "is written `sqrt(x)`")]
    [InlineData("result r = pv(1)", "is written `pv(x at step)`")]
    [InlineData("result r = 1e999", "too large")]
    [InlineData("a = 1; a = 2; result a", "`a` is already defined at test.cliquet:1:1")]
    [InlineData("x[t] = 1; x[t] = 2; result r = 1", "`x[t]` is already defined")]
    [InlineData("x[1] = 1", "`x[0]` and `x[t]` only")]
    [InlineData("equity[t] = 1", "comes from the market")]
    [InlineData("x[t] = 1; result r = pv(x at 1)", "Say which")]
    [InlineData("result r = t", "`t` has no value here")]
    [InlineData("parameter a = 3.5 in 0..20%; result a", "Did you mean 3.5%?")]
    [InlineData("a = 1", "no result")]
    [InlineData("a = b; b = c; c = a; result a", "cycle: a needs b needs c needs a.")]
    [InlineData("x[t] = y[t]; y[t] = 1 + x[t]; result r = 1", "cycle: x[t] needs y[t] needs x[t].")]
    [InlineData("parameter lag = 0; x[0] = 1; x[t] = x[t - lag] * equity[t]; result r = mean(x[1])", "makes a cycle")]
    [InlineData("x[t] = x[t-1]; result r = 1", "Add a line `x[0] = …`")]
    [InlineData("x[t] = equity[t]; result r = pv(x[t] for t in 0..last)", "Add a line `x[0] = …`")]
    [InlineData("x[0] = 1; result r = mean(x[last])", "only its start is defined")]
    [InlineData("x[t] = equity[t+1]; result r = 1", "looks back only")]
    [InlineData("x[t] = equity[last]; result r = 1", "looks back only")]
    [InlineData("x[t] = if t > 1 then equity[t+1] else 0; result r = mean(x[1])", "looks back only, but this reads step 3 when t is 2")]
    [InlineData("x[t] = equity[t-2]; result r = 1", "reads step -1")]
    [InlineData("result r = pv(equity[t+1] for t in 1..last)", "reads step 11, but the steps run from 0 to 10")]
    [InlineData("result r = pv(1 at 2.5)", "whole number")]
    [InlineData("result r = equity[last]", "inside a statistic")]
    [InlineData("result r = mean(equity[if equity[1] > 1 then 2 else 3])", "same on every path")]
    [InlineData("result r = mean(mean(equity[1]))", "cannot stand inside another")]
    [InlineData("result m = mean(equity[1]); x[t] = m", "a series cannot use it")]
    [InlineData("x[t] = pv(1 at t); result r = 1", "conditional_pv")]
    [InlineData("x[0] = equity[1]; result r = 1", "must be known at step 0")]
    [InlineData("result r = probability(equity[1] - 1)", "takes a condition")]
    [InlineData("result r = quantile(equity[1], 95)", "must lie in 0..1")]
    [InlineData("surrender for 1; result r = 1", "`value`")]
    [InlineData("table mortality; result r = mortality(40)", "no `tables.mortality`")]
    [InlineData("index property; result r = mean(property[1])", "no `market.indices.property`")]
    [InlineData("x[t] = 1; fund f[t] = x[t]; result r = 1", "inside `total(…)`")]
    [InlineData("parameter a = 1; require a > 1 \"a is too small\"; result a", "2:1: a is too small.")]
    [InlineData("parameter term = 2.5; result r = pv(1 at last)", "not a whole number of steps")]
    [InlineData("parameter term = 1e9; result r = 1", "at most 200 years")]
    [InlineData("parameter steps_per_year = 1000; result r = 1", "at most 366")]
    [InlineData("result r = sum(sum(1 for j in 1..1e6) for i in 1..1e8)", "at most 10,000,000 terms")]
    public void A_fault_is_refused_with_its_place_and_cause(string formulas, string expected)
    {
        string message = Refusal(formulas);
        Assert.StartsWith("test.cliquet", message);
        Assert.Contains(expected, message);
    }

    [Fact]
    public void The_real_world_needs_a_drift() => Assert.Contains("`market.equity.drift`", Refusal("result r = real_world(mean(equity[1]))"));

    [Fact]
    public void Input_past_a_limit_is_refused_before_it_can_exhaust_the_stack_or_the_clock()
    {
        Assert.Contains("nested at most", Refusal($"result r = {new string('(', 100_000)}1"));
        Assert.Contains("nested at most", Refusal($"result r = {new string('-', 100_000)}1"));
        Assert.Contains("operations deep", Refusal($"result r = 1{string.Concat(Enumerable.Repeat(" + 1", 100_000))}"));
        Assert.Contains("operations deep", Refusal($"result r = max(1{string.Concat(Enumerable.Repeat(", 1", 100_000))})"));
        Assert.Contains("statements", Refusal(string.Join("; ", Enumerable.Range(0, 6000).Select(i => $"a{i} = 1"))));
        Assert.Contains("characters", Assert.Throws<InputException>(() => Product.Parse(new string(' ', 2_000_000), "p")).Message);
        Assert.Contains("operations",
            Refusal($"a0 = equity[1]; {string.Join("; ", Enumerable.Range(1, 60).Select(i => $"a{i} = a{i - 1} + a{i - 1}"))}; result r = mean(a60)"));
    }

    [Fact]
    public void A_long_chain_of_names_is_no_deep_formula() =>
        Assert.Equal(4000, Jobs.Of($"a0 = 0; {string.Join("; ", Enumerable.Range(1, 4000).Select(i => $"a{i} = a{i - 1} + 1"))}; result a4000")
            .Value()["a4000"].Value);
}
