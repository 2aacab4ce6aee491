using System.Globalization;

namespace Cliquet.Cli.Tests;

public sealed class SurrenderCommandTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public SurrenderCommandTests()
    {
        folder.Write("put.cliquet", """
            parameter term = 2
            parameter steps_per_year = 4
            parameter strike = 1.1 in 0.5..2
            surrender for max(strike - equity[t], 0)
            result value = pv(max(strike - equity[last], 0) at last)
            """);
        folder.Write("job.yaml", """
            product: put.cliquet
            market: { curve: { flat: 6% }, equity: { volatility: 20% } }
            surrender: { method: lattice }
            simulation: { paths: 1024 }
            """);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_grid_finer_than_a_year_is_reported_by_year_too()
    {
        Assert.Contains("By year", Outcome.Of("value job.yaml", folder).Succeeded().Output);
        Assert.DoesNotContain("By year", Outcome.Of("value job.yaml --set parameters.steps_per_year=1", folder).Succeeded().Output);
    }

    [Fact]
    public void A_search_finds_the_strike_that_gave_a_value_with_surrender()
    {
        string target = Value("--set parameters.strike=1.2").ToString("R", CultureInfo.InvariantCulture);
        Outcome solved = Outcome.Of($"solve job.yaml --for parameters.strike --target value_with_surrender={target} --format json", folder);
        Assert.Equal(1.2, solved.Estimate("solution"), 1e-6);
    }

    [Fact]
    public void A_portfolio_adds_up_the_lattices_of_its_policies()
    {
        folder.Write("policies.csv", "term,strike\n1,1.1\n3,1.3\n");
        Assert.Equal(Value("--set parameters.term=1") + Value("--set parameters.term=3 --set parameters.strike=1.3"),
            Value("--set portfolio.file=policies.csv"), 1e-9);
    }

    [Fact]
    public void The_lattice_refuses_a_second_risk_factor_and_names_the_way_out() =>
        Outcome.Of("value job.yaml --set \"market.rates={ model: hull-white, mean_reversion: 0.03, volatility: 1% }\"", folder)
            .IsRefusal("job.yaml", "2 risk factors (interest rates and `equity`)", "`regression`");

    private double Value(string options) => Outcome.Of($"value job.yaml --format json {options}", folder).Estimate("value_with_surrender");
}
