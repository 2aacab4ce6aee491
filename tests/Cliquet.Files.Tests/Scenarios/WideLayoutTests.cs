using Cliquet.Analysis;
using Cliquet.Markets;
using static Cliquet.Files.Tests.Refusals;
using static Cliquet.Files.Tests.Scenarios.ScenarioJob;

namespace Cliquet.Files.Tests.Scenarios;

public class WideLayoutTests
{
    private const string Forwards = "base\n1Jan2025\n0.04\n0.06\n0.02\n";
    private const string Discount = "discount: { file: a.csv, values: forward-rates, compounding: continuous }";

    [Theory]
    [InlineData("1,1.25,1.2,2\n1,0.75,2,0.5\n", "growth-factors")]
    [InlineData("1.25,1.2,2\n0.75,2,0.5\n", "growth-factors")]
    [InlineData("Scenario,Q1,Q2,Q3\n1,1.25,1.2,2\n2,0.75,2,0.5\n", "growth-factors")]
    [InlineData("25,20,100\n-25,100,-50\n", "returns, unit: percent")]
    [InlineData("100,125,150,300\n100,75,150,75\n", "levels")]
    [InlineData("scenario,0,1,2,3\n1,100,125,150,300\n2,100,75,150,75\n", "levels")]
    [InlineData(",0.25,0.5,0.75\nup,1.25,1.5,3\ndown,0.75,1.5,0.75\nSource: made up\n", "levels")]
    public void One_index_reads_the_same_in_every_form(string content, string values)
    {
        ScenarioSet set = Read($"steps_per_year: 4, variables: {{ {Discount}, equity: {{ file: b.csv, values: {values} }} }}", Forwards, content);
        static bool Close(double a, double b) => Math.Abs(a - b) < 1e-14;
        Assert.Equal([0, 0.25, 0.5, 0.75], set.Times.ToArray());
        Assert.Equal([1, 1, 1.25, 0.75, 1.5, 1.5, 3, 0.75], set.Indices["equity"].ToArray(), Close);
        Assert.Equal(new[] { 0, 0, 0.01, 0.01, 0.025, 0.025, 0.03, 0.03 }.Select(integral => Math.Exp(-integral)), set.Discount.ToArray(), Close);
    }

    [Theory]
    [InlineData("1.1,1.2,1.1\n0.9,1.1\n", "growth-factors", "b.csv, line 2, column A: this row has 2 numbers")]
    [InlineData("1.1,1.2,1.1\n0.9,,1.1\n", "growth-factors", "b.csv, line 2, column B: expected a number")]
    [InlineData("0.1,0.2,0.1\n0.1,-0.1,0.1\n", "growth-factors", "b.csv, line 2, column B: read as `growth-factors`, -0.1")]
    [InlineData("1.1,1.2,1.1\n0.9,1.1,1.1\n", "returns", "`unit`")]
    [InlineData("1.1,1.2,1.1\n", "prices", "must be `levels`")]
    public void A_faulty_file_is_refused_with_its_place(string content, string values, string expected) =>
        AssertRefused(() => Read($"steps_per_year: 4, variables: {{ {Discount}, equity: {{ file: b.csv, values: {values} }} }}", Forwards, content), expected);

    [Theory]
    [InlineData("rate\n#DIV/0!\n0.02\n0.03\n", "line 2")]
    [InlineData("rate\nabout 0.01\n0.02\n0.03\n", "line 2")]
    [InlineData("rate\n0.01\n0.02\n\n0.04\n", "line 5")]
    public void A_step_that_is_missing_from_a_single_column_does_not_move_the_later_ones(string content, string place) =>
        AssertRefused(() => Read($"steps_per_year: 4, variables: {{ {Discount} }}", content), place);

    [Fact]
    public void Files_must_hold_the_same_scenarios()
    {
        const string Job = "steps_per_year: 1, variables: { discount: { file: a.csv, values: discount-factors }, equity: { file: b.csv, values: levels } }";
        AssertRefused(() => Read(Job, "0.9,0.8\n0.95,0.9\n", "1.1,1.2\n0.9,1.3\n1.2,0.8\n"), "has 2 scenarios, but b.csv has 3");
        AssertRefused(() => Read(Job, "1,0.9,0.8\n2,0.95,0.9\n", "2,1.1,1.2\n1,0.9,1.3\n"), "Sort both alike");
    }

    [Fact]
    public void The_job_must_state_the_grid_and_the_compounding()
    {
        AssertRefused(() => Read($"variables: {{ {Discount} }}", Forwards), "`steps_per_year`");
        AssertRefused(() => Read("steps_per_year: 4, variables: { discount: { file: a.csv, values: forward-rates } }", Forwards), "`compounding: annual`");
    }

    // The mean was computed from the same files with numpy.
    [Fact]
    public void A_published_set_of_monthly_growth_factors_loads_and_passes()
    {
        (ScenarioSet set, _) = Open(
            "steps_per_year: 12, variables: { discount: { file: ForwardCurve.csv, values: forward-rates, compounding: continuous }, "
                + "equity: { file: LargeCapEquity.csv, values: growth-factors } }",
            new InputFiles(Repository.Shared("data/scenarios")));
        ScenarioVerdict verdict = ScenarioValidation.Test(set, null, null);
        Assert.Equal((200, 360), (set.Count, set.Steps));
        Assert.Equal(0.92887287, verdict.Checks.Last(check => check.Kind == ScenarioCheckKind.Martingale).Estimate, 1e-8);
        Assert.True(verdict.Passed);
    }
}
