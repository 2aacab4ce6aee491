using Cliquet.Analysis.Stress;

namespace Cliquet.Tests.Analysis;

public class StressOutcomeTests
{
    [Fact]
    public void A_result_that_the_shocked_product_has_only_by_step_has_no_change()
    {
        ShockOutcome outcome = Shock("result value = 1; result cost = 2", "result value = 4; result cost[t] = t");
        Assert.Equal(3, outcome.Change("value")!.Value);
        Assert.Null(outcome.Change("cost"));
    }

    [Fact]
    public void A_change_that_overflows_is_refused() =>
        Assert.Contains("too large", Assert.Throws<ValuationException>(() => Shock("result value = 1e308", "result value = -1e308")).Message);

    private static ShockOutcome Shock(string before, string after) =>
        StressTest.Run(new StressPlan(Jobs.Of(before)) { Shocks = [new JobShock("other", "Another product", Jobs.Of(after))] }, Jobs.Value).Shocks[0];
}
