using Cliquet.Markets;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Tests.Simulation;

/// <summary>A sum that one policy has added up serves another only if it would come to the same.</summary>
public class RecallTests
{
    private const string Policy =
        "parameter premium = 100; parameter term = 5; parameter n = 2; parameter rate = 1% * n; x[0] = 1; x[t] = x[t-1] * (1 + rate); ";

    private static readonly double[] Terms = [4, 4, 2, 4, 2, 4, 3];
    private static readonly double[] Counts = [2, 3, 2, 2, 2, 3, 1];
    private static readonly double[] Rates = [0.02, double.NaN, 0.05, 0.05, 0.05, 0.02, double.NaN];

    private static readonly Portfolio Book = new(Terms.Length, row => $"row {row}")
    {
        Columns = [new("term", [.. Terms]), new("n", [.. Counts]), new("rate", [.. Rates])],
    };

    [Theory]
    [InlineData("result value = premium * sum(sum(zero_price(0, j) for j in k..last) for k in 1..n)")]
    [InlineData("result value = premium * sum(x[k] * product(1 + rate for j in 1..k) for k in 0..last)")]
    [InlineData("y[t] = sum(x[t - k] for k in 0..min(n, t)); result value = pv(premium * y[t] for t in 1..last)")]
    [InlineData("result value = pv(premium * sum(x[t] * equity[max(t - k, 0)] for k in 1..n) for t in 1..last)")]
    [InlineData("result value = pv(premium * sum(if k < n then equity[last - k] else rate * equity[k] for k in 0..2) at last)")]
    public void A_portfolio_is_worth_what_its_policies_are_worth_alone(string formulas)
    {
        // Without volatility the paths do not depend on the longest term.
        ValuationJob job = Jobs.Of(Policy + formulas, Jobs.Flat(0.03, 0), 16);
        double alone = Enumerable.Range(0, Terms.Length).Sum(row =>
            (double.IsNaN(Rates[row]) ? job : job.With("rate", Rates[row])).With("term", Terms[row]).With("n", Counts[row]).Value()["value"].Value);
        Assert.Equal(alone, (job with { Portfolio = Book }).Value()["value"].Value, 1e-9);
    }

    [Theory]
    [InlineData("result value = premium * sum(discount[k] for k in 1..3)", "row 2: this reads step 3")]
    [InlineData("result value = pv(premium * sum(equity[k] * equity[last] for k in 1..3) at last)", "row 2: this reads step 3")]
    [InlineData("result value = premium * sum(log(n - k) for k in 0..1)", "row 6: `value` has no finite value")]
    public void A_policy_is_refused_although_an_earlier_one_has_added_up_the_same_sum(string formulas, string message) => Assert.Contains(
        message, Assert.ThrowsAny<Exception>(() => (Jobs.Of(Policy + formulas, Jobs.Flat(0.03, 0), 16) with { Portfolio = Book }).Value()).Message);

    [Fact]
    public void Recalled_terms_count_against_the_limit()
    {
        ValuationJob job = Jobs.Of(Policy + "result value = premium * sum(sum(j for j in 1..10000) for k in 1..1001)", new Market(), 16);
        Assert.Contains("10,000,000 terms", Assert.Throws<InputException>(() => (job with { Portfolio = Book }).Value()).Message);
    }
}
