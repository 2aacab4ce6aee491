using Cliquet.Analysis.Designs;
using Cliquet.Valuation;

namespace Cliquet.Tests.Analysis;

public class OptimizationTests
{
    [Theory]
    [InlineData("-(a - 0.37) ^ 2 - 3 * (b - 0.81) ^ 2", 0.37, 0.81)]
    [InlineData("-100 * (b - a ^ 2) ^ 2 - (0.7 - a) ^ 2", 0.7, 0.49)]
    [InlineData("a - (b - 0.3) ^ 2", 1, 0.3)]
    [InlineData("a - b", 1, 0)]
    [InlineData("-abs(a - 0.21) - 2 * abs(b - 0.64)", 0.21, 0.64)]
    [InlineData("max(1 - (a - 0.17) ^ 2 - (b - 0.17) ^ 2, 1.05 - 15 * (a - 0.75) ^ 2 - 15 * (b - 0.75) ^ 2)", 0.75, 0.75)]
    [InlineData("a + b; require a ^ 2 + b ^ 2 <= 0.5 \"outside\"", 0.5, 0.5)]
    public void The_best_is_found_inside_at_a_wall_at_a_kink_among_peaks_and_at_a_requirement(string score, double a, double b)
    {
        ValuationResult best = Best($"result score = {score}");
        Assert.Equal(a, best["a"].Value, a == 1 ? 0 : 0.01);
        Assert.Equal(b, best["b"].Value, b == 0 ? 0 : 0.01);
    }

    // The key x in 0..1 must bring the value to 1.
    [Theory]
    [InlineData("a + b + x", "-(a - 0.2) ^ 2 - (b - 0.3) ^ 2", 0.2, 0.3)]
    [InlineData("2 * a ^ 2 + 2 * b ^ 2 + x", "3 * a + 4 * b", 0.424264, 0.565685)]
    [InlineData("1.7 * a + b + x", "a - 0.1 * b", 0.588235, 0)]
    [InlineData("0.77 * a + 0.9 * b + 0.001 * x", "-(a - 0.5) ^ 2", 0.5, 0.6828)]
    public void The_best_fair_design_is_found_also_on_the_edge_of_the_fair_ones(string value, string score, double a, double b)
    {
        ValuationResult best = Best($"result value = {value}; result score = {score}", isFair: true);
        Assert.Equal(a, best["a"].Value, 0.003);
        Assert.Equal(b, best["b"].Value, 0.003);
        Assert.Equal(1, best["value"].Value, 1e-8);
    }

    [Fact]
    public void A_box_without_a_fair_design_is_a_failure_that_gives_the_range() => Assert.Contains(
        "reaches only 5 to 6", Assert.Throws<ValuationException>(() => Best("result value = 5 + a + x; result score = b", isFair: true)).Message);

    [Fact]
    public void Steps_are_all_tried_and_a_result_can_be_minimized()
    {
        ValuationJob job = Jobs.Of("parameter n = 1 whole; parameter a = 0; result cost = abs(n - 3.2) + (a - n / 10) ^ 2");
        ValuationResult best = new Optimization(
            new Objective("cost", IsMinimized: true), [new Axis(job.Key("n"), 1, 5, 1), new Axis(job.Key("a"), 0, 1)]).Run(job.Space());
        Assert.Equal(3, best["n"].Value);
        Assert.Equal(0.3, best["a"].Value, 1e-3);
    }

    private static ValuationResult Best(string results, bool isFair = false)
    {
        ValuationJob job = Jobs.Of($"parameter a = 0.1; parameter b = 0.1; parameter x = 0.5 in 0..1; {results}");
        return new Optimization(new Objective("score"), [new Axis(job.Key("a"), 0, 1), new Axis(job.Key("b"), 0, 1)], isFair ? job.Fair("x", 1) : null)
            .Run(job.Space());
    }
}
