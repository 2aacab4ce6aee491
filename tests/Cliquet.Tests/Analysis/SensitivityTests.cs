using Cliquet.Analysis.Sensitivities;
using Cliquet.Markets;
using Cliquet.Products;
using Cliquet.Tables;
using Cliquet.Tests.Products;
using Cliquet.Tests.Simulation;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;
using MathNet.Numerics.Distributions;
using static Cliquet.Tests.Analysis.Sweeps;

namespace Cliquet.Tests.Analysis;

public class SensitivityTests
{
    [Fact]
    public void A_calls_derivatives_are_those_of_Black_and_Scholes()
    {
        SensitivityOutcome call = Differentiate(Jobs.Of(
            "parameter spot = 100; parameter strike = 110; parameter term = 2; result value = pv(max(spot * equity[last] - strike, 0) at last)",
                Jobs.Flat(0.03, 0.2), 16384));
        double d1 = (Math.Log(100 / 110.0) + (0.05 * 2)) / (0.2 * Math.Sqrt(2));
        double exercised = Math.Exp(-0.06) * Normal.CDF(0, 1, d1 - (0.2 * Math.Sqrt(2)));
        By(call, "parameters.spot").ShouldBeNear(Normal.CDF(0, 1, d1), 1e-5);
        By(call, "parameters.strike").ShouldBeNear(-exercised, 1e-5);
        By(call, "market.equity.volatility").ShouldBeNear(100 * Normal.PDF(0, 1, d1) * Math.Sqrt(2), 1e-3);
        By(call, "market.curve.2").ShouldBeNear(2 * 110 * exercised, 1e-3);
        By(call, "market.curve.1").ShouldBeNear(0, 1e-3);
        Assert.All(call.Sensitivities, each => Assert.True(each.IsReverse));
    }

    [Theory]
    [InlineData("german-smoothed", "guarantee")]
    [InlineData("german-minimum", "premium")]
    [InlineData("german-minimum", "value")]
    [InlineData("terminal-bonus", "value")]
    [InlineData("dutch-excess-interest", "value")]
    public void The_reverse_sweep_agrees_with_central_differences(string product, string result) =>
        AssertReverseAgreesWithDifferences(Jobs.BuiltIn(product, HullWhiteMarket, 1024).With("term", 5), result);

    [Fact]
    public void The_reverse_sweep_agrees_with_central_differences_under_CIR_and_with_tables() =>
        AssertReverseAgreesWithDifferences(ItalianContractTests.BaseCase(512).With("term", 6).With("age", 85));

    [Theory]
    [InlineData("equity-linked-cliquet")]
    [InlineData("equity-linked-average")]
    public void With_a_given_participation_the_equity_linked_payoff_is_differentiated_in_reverse(string product) =>
        AssertReverseAgreesWithDifferences(Jobs.BuiltIn(product, Jobs.Flat(0.05, 0.2), 1024).With("participation", 0.5).With("term", 6) with
        {
            Tables = new Dictionary<string, RateTable> { ["mortality"] = RateTable.Constant(0.01) },
        });

    [Fact]
    public void Lags_sums_over_history_and_every_smooth_function_are_differentiated() => AssertReverseAgreesWithDifferences(Jobs.Of(
        "parameter a = 0.7; parameter b = 1.3; parameter lag = 2; parameter term = 5; x[0] = a * b; "
        + "x[t] = 0.5 * x[max(t - lag, 0)] + (if t > 2 then a * x[t-3] else b) / (1 + equity[t] ^ b) + cdf(x[t-1] - 1) * par_rate(t, 3); "
        + "y[t] = sum(sqrt(abs(x[k]) + 1) * a ^ (t - k) for k in 0..t) + log(1 + exp(-x[t])); "
        + "result value = pv(y[t] for t in 1..last) - b * pv(x[k] * x[last] for k in 0..lag) + real_world(mean(y[2]))",
        HullWhiteMarket,
        256));

    [Theory]
    [InlineData("german-smoothed", "value")]
    [InlineData("german-minimum", "value")]
    [InlineData("terminal-bonus", "value")]
    [InlineData("dutch-excess-interest", "value")]
    [InlineData("german-pooled", "value")]
    [InlineData("german-pooled", "reserve_change")]
    public void A_portfolios_derivatives_agree_with_central_differences(string product, string result)
    {
        var book = new Portfolio(3, row => $"{row}")
        {
            Columns = [new("premium", [1000, 5000, 300]), new("guaranteed_rate", [0.04, 0.01, 0.02]), new("term", [3, 6, 1])],
            Counts = [2, 1, 7],
        };
        ValuationJob job = Jobs.BuiltIn(product, HullWhiteMarket, 512) with { Portfolio = book };
        AssertReverseAgreesWithDifferences(product is "german-smoothed" or "german-pooled" ? job.With("target_rate", 0.03) : job, result);
    }

    [Theory]
    [InlineData(false, false, 0.8)]
    [InlineData(true, false, 0.8)]
    [InlineData(true, true, 0.7)]
    public void The_first_and_latest_editions_of_the_sweep_agree_on_portfolios_of_random_products(bool hasOwnBonds, bool hasFund, double leastSwept)
    {
        int count = int.TryParse(Environment.GetEnvironmentVariable("CLIQUET_RANDOM_PRODUCTS"), out int wanted) ? wanted : 10;
        var book = new Portfolio(3, row => $"{row}") { Columns = [new("term", [3, 5, 2]), new("p", [0.413, 1.317, 0.911])], Counts = [2, 1, 7] };
        int compared = 0, swept = 0;
        for (int seed = 0; seed < count; seed++)
        {
            string text = new RandomProducts(seed) { IsContinuous = true, HasOwnBonds = hasOwnBonds, HasFund = hasFund }.Text();
            ValuationJob job = Jobs.Of(Product.Parse(text, "random.cliquet"), seed % 2 == 0 ? Jobs.Flat(0.03, 0.2) : HullWhiteMarket, 32) with
            {
                Portfolio = seed % 3 == 0 ? book with { Columns = book.Columns.RemoveAt(1) } : book,
            };
            SensitivityOutcome fast = Differentiate(job, "r0");
            SensitivityOutcome plain = new SensitivityAnalysis(Jobs.Valuer, default) { Edition = SweepEdition.Plain }.Run(job, "r0", Compounding.Continuous);
            Assert.False(fast.Notes[^1].Contains("failed"), $"seed {seed}: {fast.Notes[^1]}\n{text}");
            if (!plain.Sensitivities.Any(each => each.IsReverse))
            {
                continue;
            }

            compared++;
            swept += fast.Sensitivities.Any(each => each.IsReverse) ? 1 : 0;
            Assert.Equal(plain.Target.Estimate.Value, fast.Target.Estimate.Value, 1e-9);
            double largest = plain.Sensitivities.Max(each => Math.Abs(each.Derivative.Value) * each.Input.Move);
            foreach ((Sensitivity found, Sensitivity expected) in fast.Sensitivities.Zip(plain.Sensitivities).Where(pair => pair.First.IsReverse))
            {
                // The slopes are one-sided differences of other formulas in each. Parts that cancel leave their curvature and their rounding.
                double slack = ((1e-5 * largest) + (1e-8 * (1000 + Math.Abs(plain.Target.Estimate.Value)))) / found.Input.Move;
                Assert.True(Math.Abs(found.Derivative.Value - expected.Derivative.Value) <= slack,
                    $"seed {seed}, {found.Input.Key}: expected {expected.Derivative.Value}, found {found.Derivative.Value}\n{text}");
            }
        }

        // A few random results are taken for rates, which have no sum.
        Assert.InRange(swept, leastSwept * count, count);
        Assert.InRange(swept, 0.95 * compared, compared);
    }

    [Theory]
    [InlineData("r[t] = equity[t] / equity[t-1]", false)]
    [InlineData("r[t] = equity[t] / equity[t-1]", true)]
    [InlineData("fund r[t] = equity[t] / equity[t-1] + total(a0[t-1]) / 100", true)]
    public void A_series_that_many_formulas_read_gets_the_derivatives_of_them_all(string growth, bool isPortfolio)
    {
        int[] accounts = [.. Enumerable.Range(0, 20)];
        string rules = string.Concat(accounts.Select(i => $"a{i}[0] = premium; a{i}[t] = a{i}[t-1] * max(r[t], floor + {i} / 100) + a0[t-1] / {i + 9}; "));
        ValuationJob job = Jobs.Of(
            $"parameter premium = 1; parameter floor = 90%; parameter term = 3; {growth}; {rules}"
            + $"result value = pv({string.Join(" + ", accounts.Select(i => $"a{i}[last]"))} at last)",
            HullWhiteMarket,
            256);
        var book = new Portfolio(2, row => $"{row}") { Columns = [new("premium", [1, 3]), new("term", [2, 3])] };
        AssertReverseAgreesWithDifferences(job with { Portfolio = isPortfolio ? book : null });
    }

    // The payoff is 4, 2 and 1 times max(years − t, 0) at t = 1, 2, 3. At the end of its range the parameter can only rise.
    [Theory]
    [InlineData("2", 4 + 1)]
    [InlineData("2 in 2..9", 4 + 2)]
    [InlineData("2 in 0..2", 4)]
    [InlineData("2.5", 4 + 2)]
    public void At_a_kink_that_all_paths_share_the_derivative_is_the_mean_of_the_two_slopes(string years, double expected)
    {
        ValuationJob job = Jobs.Of(
            $"parameter years = {years}; parameter term = 3; parameter premium = 1; "
            + "result value = pv(premium * 2 ^ (3 - t) * max(years - t, 0) * zero_price(t, term - t) for t in 1..last)", Jobs.Flat(0, 0.2), 16);
        var book = new Portfolio(2, row => $"{row}") { Columns = [new("term", [3, 5])] };
        Assert.Equal(expected, By(Differentiate(job), "parameters.years").Value, 1e-6);
        Assert.Equal(2 * expected, By(Differentiate(job with { Portfolio = book }), "parameters.years").Value, 1e-6);
    }

    [Fact]
    public void The_result_and_its_error_are_those_of_a_valuation()
    {
        ValuationJob job = Jobs.BuiltIn("german-smoothed", HullWhiteMarket, 1000);
        (ValuationResult valued, SensitivityOutcome swept) = (job.Value(), Differentiate(job));
        Assert.Equal(valued["value"].Value, swept.Target.Estimate.Value, 1e-8);
        Assert.Equal(valued["value"].StandardError, swept.Target.Estimate.StandardError, 1e-8);
        Assert.Equal(valued.Paths, swept.Paths);
    }

    [Theory]
    [InlineData("result value = pv(if equity[last] > strike then equity[last] - strike else 0 at last)")]
    [InlineData("x[t] = max(equity[t] - strike, 0); y[t] = if x[t] > 0 then equity[t] else strike; result value = pv(y[last] - strike at last)")]
    [InlineData("result value = pv(if k == last then (if equity[k] <= strike then 0 else equity[k] - strike) else 0 for k in 1..last)")]
    public void A_call_that_is_written_with_a_condition_is_differentiated_in_reverse(string formulas)
    {
        SensitivityOutcome call = Differentiate(Jobs.Of($"parameter strike = 1.1; parameter term = 2; {formulas}", Jobs.Flat(0, 0.2), 16384));
        By(call, "parameters.strike").ShouldBeNear(-Normal.CDF(0, 1, (-Math.Log(1.1) - 0.04) / (0.2 * Math.Sqrt(2))), 1e-5);
        Assert.All(call.Sensitivities, each => Assert.True(each.IsReverse));
    }

    [Theory]
    [InlineData("if equity[last] > strike then equity[last] - strike + 1e-4 else 0")]
    [InlineData("if equity[last] > 3 * strike then 1 else 0")]
    [InlineData("if equity[1] > strike then max(equity[last] - 1.5, 0) else 0")]
    [InlineData("if equity[last] ^ 2 > strike then max(1e-3 - abs(equity[last] ^ 2 - strike), 0) else 0")]
    [InlineData("if equity[last] + (equity[1] > 1) > 2 then (equity[last] - 2) * (equity[last] - 1) else 0")]
    [InlineData("if equity[last] > strike then floor(equity[last] - strike) else 0")]
    [InlineData("if equity[last] > strike and equity[1] > 1 then equity[last] - strike else 0")]
    [InlineData("if equity[last] > strike then 1e9 + 1 else 1e9")]
    [InlineData("if equity[last] > 1.9 then max(equity[1] - 1.85, 0) else 0")]
    [InlineData("2 * abs(equity[last] - strike) / (equity[last] - strike)")]
    [InlineData("(equity[last] - strike) / abs(equity[last] - strike)")]
    [InlineData("max(equity[last] - strike, 0) / (equity[last] - strike)")]
    public void A_small_rare_or_hidden_jump_is_found_and_placed(string payoff)
    {
        ValuationJob job = Jobs.Of($"parameter strike = 1.1; parameter term = 2; result value = pv(({payoff}) at last)", Jobs.Flat(0, 0.2), 8192);
        Assert.Matches(@"may jump \(test\.cliquet:3:\d+\)", Differentiate(job).Notes[^1]);
    }

    // Below zero, the dividend at the border is (1 − δ) times negative earnings on one side and 0 on the other.
    [Fact]
    public void One_policy_with_a_negative_guarantee_makes_the_German_dividend_jump()
    {
        var book = new Portfolio(2, row => $"{row}") { Columns = [new("guaranteed_rate", [0.02, -0.001]), new("premium", [1e5, 100])] };
        Assert.Contains("may jump", Differentiate(Jobs.BuiltIn("german-minimum", paths: 64).With("term", 2) with { Portfolio = book }).Notes[^1]);
    }

    [Fact]
    public void A_number_that_is_not_finite_on_a_rare_path_stops_the_run() => Assert.Contains("square root", Assert.Throws<ValuationException>(() =>
        Differentiate(Jobs.Of("parameter term = 1; result value = pv(sqrt(1.9 - equity[last]) at last)", Jobs.Flat(0, 0.2), 16384))).Message);

    [Fact]
    public void A_chain_of_named_statistics_too_deep_for_the_stack_is_refused()
    {
        IEnumerable<string> chain = Enumerable.Range(1, 60).Select(i => $"a{i} = a{i - 1}{string.Concat(Enumerable.Repeat(" + 1", 100))}");
        ValuationJob job = Jobs.Of($"parameter premium = 1000; a0 = pv(premium * equity[last] at last); {string.Join("; ", chain)}; result value = a60");
        ValuationJob book = job with { Portfolio = new Portfolio(1, row => $"{row}") { Columns = [new("premium", [100])] } };
        Assert.Contains("5,000 operations deep", Assert.Throws<InputException>(() => Differentiate(job)).Message);
        Assert.Contains("5,000 operations deep", Assert.Throws<InputException>(() => book.Value()).Message);
    }

    // Along each path a digital's derivative is 0, which is wrong.
    [Fact]
    public void A_payoff_that_jumps_gets_differences_and_says_so()
    {
        SensitivityOutcome digital = Differentiate(
            Jobs.Of("parameter barrier = 100%; parameter term = 1; result value = pv(equity[last] > barrier at last)", Jobs.Flat(0, 0.2), 65536));
        By(digital, "parameters.barrier").ShouldBeNear(-Normal.PDF(0, 1, 0.1) / 0.2, 1e-3);
        Assert.Contains(digital.Notes, note => note.Contains("may jump"));
    }

    [Fact]
    public void A_solved_parameter_is_solved_again_for_each_difference()
    {
        SensitivityOutcome root = Differentiate(Jobs.Of("parameter a = 9; parameter x solves x * x = a in 0..10; result value = x"));
        By(root, "parameters.a").ShouldBeNear(1 / 6.0, 1e-5);
        Assert.Contains(root.Notes, note => note.Contains("`x` is solved"));
    }
}
