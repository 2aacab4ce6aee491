namespace Cliquet.Cli.Tests;

public class WarmUpTests
{
    // At no interest, each of its two payments is worth at least 1.
    [Fact]
    public void The_contract_that_loads_the_engine_can_be_valued() => Assert.InRange(WarmUp.Run()["value"].Value, 2, 2.3);
}
