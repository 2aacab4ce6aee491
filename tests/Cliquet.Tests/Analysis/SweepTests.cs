using Cliquet.Analysis.Designs;
using Cliquet.Valuation;

namespace Cliquet.Tests.Analysis;

public class SweepTests
{
    private static readonly ValuationJob Job =
        Jobs.Of("parameter a = 1 in 0..3; parameter x = 1 in 0..1; result value = pv((a + x) * equity[1] at 1)", paths: 256);

    [Theory]
    [InlineData(0, 0.3, 0.1, new[] { 0, 0.1, 0.2, 0.3 })]
    [InlineData(0.07, 0.01, 0.02, new[] { 0.07, 0.05, 0.03, 0.01 })]
    [InlineData(-0.01, 0.025, 0.01, new[] { -0.01, 0, 0.01, 0.02 })]
    [InlineData(2, 2, 1, new[] { 2.0 })]
    public void Steps_are_the_numbers_that_one_would_write(double from, double to, double step, double[] steps) =>
        Assert.Equal(steps, new Axis(Job.Key("a"), from, to, step).Steps);

    [Fact]
    public void A_point_without_a_solution_or_out_of_range_is_marked_and_the_rest_go_on()
    {
        IReadOnlyList<SweepPoint> points = new Sweep([new Axis(Job.Key("a"), 4, 0, 1)], Job.Fair("x", 2.5)).Run(Job.Space());
        Assert.Contains("must be in 0..3", points[0].Problem);
        Assert.Contains("reaches only", points[1].Problem);
        points[2].Result!["solution"].ShouldBeNear(0.5);
        Assert.Equal([false, false, true, false, false], points.Select(point => point.Result is not null));
    }

    [Fact]
    public void Points_give_the_same_bits_in_any_order()
    {
        var sweep = new Sweep([new Axis(Job.Key("a"), 1.6, 2.4, 0.2)], Job.Fair("x", 2.5));
        Assert.Equal(
            sweep.Run(Job.Space()).Select(point => point.Result!["solution"]),
            sweep.Evaluate(Job.Space(), [.. sweep.Points.Reverse()]).Reverse().Select(point => point.Result!["solution"]));
    }

    [Fact]
    public void Progress_covers_the_whole_sweep_and_never_falls()
    {
        var shares = new Shares();
        new Sweep([new Axis(Job.Key("a"), 0, 3, 0.25)], Job.Fair("x", 2.5)).Run(Job.Space() with { Progress = new SearchProgress(shares) });
        Assert.Equal(shares.Order(), shares);
        Assert.InRange(shares[0], 0, 0.05);
        Assert.InRange(shares[^1], 0.92, 1);
    }

    private sealed class Shares : List<double>, IProgress<double>
    {
        public void Report(double value) => Add(value);
    }
}
