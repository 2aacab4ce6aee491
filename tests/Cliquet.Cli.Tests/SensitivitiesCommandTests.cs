using System.Text.Json;

namespace Cliquet.Cli.Tests;

public sealed class SensitivitiesCommandTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public SensitivitiesCommandTests()
    {
        folder.Write("bond.cliquet", """
            parameter term = 3
            parameter coupon = 4%
            parameter price = 0
            result value = pv(100 * coupon for t in 1..last) + pv(100 at last) - price
            """);
        folder.Write("job.yaml", "product: bond.cliquet\nmarket: { curve: { flat: 4% } }");
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_par_bond_has_its_modified_duration() =>
        Assert.Equal((1 - Math.Pow(1.04, -3)) / 0.04, Outcome.Of("sensitivities job.yaml --format json", folder).Estimate("duration"), 1e-5);

    [Fact]
    public void A_value_of_zero_has_derivatives_but_no_duration()
    {
        JsonElement found = Outcome.Of("sensitivities job.yaml --set parameters.price=100.00000000000003 --format json", folder).Json;
        Assert.False(found.GetProperty("results").TryGetProperty("duration", out _));
        JsonElement atMaturity = found.GetProperty("tables").GetProperty("key_rates")[2];
        Assert.Equal(-3 * 104 * Math.Pow(1.04, -4), atMaturity.GetProperty("derivative").GetProperty("estimate").GetDouble(), 1e-3);
    }
}
