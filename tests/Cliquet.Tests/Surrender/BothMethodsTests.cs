using System.Globalization;
using Cliquet.Tables;
using Cliquet.Valuation;
using CsCheck;
using static Cliquet.Tests.Surrender.SurrenderJobs;

namespace Cliquet.Tests.Surrender;

public class BothMethodsTests
{
    [Theory]
    [InlineData("german-minimum")]
    [InlineData("german-smoothed")]
    public void They_agree_on_random_German_parameters(string product) =>
        Gen.Select(Gen.Double[0.04, 0.07], Gen.Double[0.02, 0.12], Gen.Double[0, 0.04], Gen.Double[0, 0.3], Gen.Double[0.2, 1], Gen.Int[2, 12]).Seeded(
            drawn =>
            {
                (double rate, double volatility, double guaranteed, double quota, double share, int term) = drawn;
                ValuationJob job = Jobs.BuiltIn(product, Jobs.Flat(rate, volatility), 8192)
                    .With("guaranteed_rate", guaranteed).With("reserve_quota", quota).With("book_share", share).With("term", term);
                (job with { Only = Option }).ByRegression()[Option].ShouldBeJustBelow(job.FromLattice(Option), gap: 3);
            },
            cases: 4);

    [Theory]
    [InlineData( // Regular premiums into a fund with a ratchet, which does not scale.
        "f[0] = 0; f[t] = (f[t-1] + 100) * 0.9 * equity[t] / equity[t-1]; top[0] = 0; top[t] = max(top[t-1] + 70, 0.8 * f[t]); surrender for f[t]; "
        + "result value = pv(max(top[last], f[last]) at last) - pv(100 for t in 0..last-1)")]
    [InlineData("p[t] = 500 * max(sum(equity[k] for k in 1..t) / t - 1, 0); surrender for p[t]; result value = pv(p[last] at last)")]
    [InlineData("p[t] = if t > 2 then 500 * max(equity[2] - equity[t], 0) else 0; surrender for p[t]; result value = pv(p[last] at last)")]
    [InlineData("p[t] = if t > 1 then 500 * max(1 - equity[t] / equity[t-2], 0) else 0; surrender for p[t]; result value = pv(p[last] at last)")]
    public void They_agree_on_products_with_two_dimensions_or_a_history(string formulas)
    {
        ValuationJob job = Jobs.Of(formulas + "; parameter term = 6", Jobs.Flat(0.06, 0.2), 16384);
        double option = job.FromLattice(Option);
        Assert.True(option > 3, $"the option is only {option}");
        job.ByRegression()[Option].ShouldBeJustBelow(option, gap: 0.02 * option);
    }

    [Fact]
    public void They_agree_on_payments_at_every_step_that_follow_a_table()
    {
        ValuationJob job = Jobs.Of(
            "table mortality; alive[0] = 1; alive[t] = alive[t-1] * (1 - mortality(70 + t)); fund[t] = 100 * equity[t] * 0.98^t; "
            + "surrender for alive[t] * fund[t]; "
            + "result value = pv((alive[t-1] - alive[t]) * max(fund[t], 100) for t in 1..last) + pv(alive[last] * max(fund[last], 100) at last)",
            Jobs.Flat(0.03, 0.2),
            16384) with
        { Tables = new Dictionary<string, RateTable> { ["mortality"] = RateTable.Makeham(0.00022, 2.7e-6, 1.124) } };
        ValuationResult[] results = job.ByBothMethods();
        results[1][Option].ShouldBeJustBelow(results[0][Option].Value, gap: 0.03);
        results[0]["value"].ShouldBeNear(results[0][Total].Value - results[0][Option].Value, 1e-3);
        Assert.Equal(results[0].Shares().Sum(), results[1].Shares().Sum(), 0.05);
    }

    [Fact]
    public void An_American_call_without_dividends_is_never_exercised() => Assert.All(
        Jobs.Of("p[t] = max(100 * equity[t] - 100, 0); surrender for p[t]; result value = pv(p[last] at last)", Jobs.Flat(0.05, 0.2), 16384).ByBothMethods(),
        result =>
        {
            result[Option].ShouldBeNear(0, 1e-9);
            Assert.InRange(result.Shares().Sum(), 0, 0.01);
        });

    // Staying costs more than it brings, so the holder lapses for nothing.
    [Fact]
    public void Regular_premiums_are_stopped_when_what_they_buy_is_worth_less()
    {
        ValuationResult[] results = Jobs.Of(
            "parameter term = 5; surrender for 0; result value = pv(500 * equity[last] at last) - pv(130 for t in 0..last-1)", Jobs.Flat(0.03, 0.4),
                16384).ByBothMethods();
        Assert.InRange(results[0][Option].Value, 5, 100);
        results[1][Option].ShouldBeJustBelow(results[0][Option].Value, gap: 0.1);
        results[0]["value"].ShouldBeNear(results[0][Total].Value - results[0][Option].Value, 1e-3);
    }

    [Fact]
    public void At_the_start_a_holder_may_take_the_premium_back() => Assert.All(
        Jobs.BuiltIn("german-minimum", Jobs.Flat(0.05)).ByBothMethods(atStart: true),
        result =>
        {
            Assert.Equal(10000, result[Total].Value, 1e-9);
            result[Option].ShouldBeNear(387.383, 0.01);
            Assert.Equal([1, 0, 0, 0, 0, 0, 0, 0, 0, 0], result.Shares());
        });

    [Fact]
    public void A_surrender_value_without_a_start_follows_its_rule_at_step_0()
    {
        Assert.All(Put(spot: 20).ByBothMethods(atStart: true), result => Assert.Equal(20, result[Total].Value));
        Assert.Equal(Put().OnLattice()[Total], Put().ByBothMethods(atStart: true)[0][Total]);
    }

    // In floating point 0.1 * 3 * 10 is just above 3, and 0.7 * 3 / 0.7 just below.
    [Theory]
    [InlineData("pv(100 at 0.1 * 3 * 10)", "pv(100 at 3)")]
    [InlineData("pv(100 for t in 0.1 * 3 * 10..4)", "pv(100 for t in 3..4)")]
    [InlineData("pv(100 for t in 1..0.7 * 3 / 0.7)", "pv(100 for t in 1..3)")]
    public void A_step_that_is_whole_but_for_rounding_has_its_payment(string computed, string written)
    {
        static double[] Totals(string value) =>
            [.. Jobs.Of($"surrender for 50; result value = {value}", paths: 256).ByBothMethods().Select(result => result[Total].Value)];
        Assert.Equal(Totals(written), Totals(computed));
    }

    [Theory]
    [InlineData("r{0} = r{1} + 1", 1100)]
    [InlineData("r{0} = (r{1} + r{1}) / 2", 60)]
    public void A_value_that_is_too_large_to_write_out_is_refused(string link, int links)
    {
        IEnumerable<string> chain = Enumerable.Range(1, links).Select(i => string.Format(CultureInfo.InvariantCulture, link, i, i - 1));
        ValuationJob job = Jobs.Of($"r0 = pv(1 at last); {string.Join("; ", chain)}; result value = r{links}; surrender for 1");
        Assert.Contains("limits", Assert.Throws<InputException>(job.OnLattice).Message);
    }

    [Fact]
    public void A_single_step_leaves_no_date_to_surrender() => Assert.All(Put(stepsPerYear: 1).ByBothMethods(), result =>
    {
        Assert.Equal(0, result[Option].Value);
        Assert.Empty(result.Shares());
    });

    [Fact]
    public void Shares_by_year_add_up_those_by_step() => Assert.All(Put(term: 2.5, stepsPerYear: 4).ByBothMethods(), result =>
        Assert.Equal(result.Shares().Chunk(4).Select(year => Math.Round(year.Sum(), 12)),
            result.SurrendersByYear.Select(share => Math.Round(share.Value, 12))));
}
