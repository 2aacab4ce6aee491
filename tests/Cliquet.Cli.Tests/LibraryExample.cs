using Cliquet.Markets;
using Cliquet.Products;
using Cliquet.Valuation;

namespace Cliquet.Cli.Tests;

/// <summary>The code in the README.</summary>
internal static class LibraryExample
{
    public static Estimate Run()
    {
        var market = new Market { Curve = YieldCurve.Flat(0.04, Compounding.Continuous), Equity = new LognormalIndex(0.075) };
        var job = new ValuationJob(Product.BuiltIn("german-smoothed"), market)
        {
            Parameters = new Dictionary<string, double> { ["term"] = 10, ["guaranteed_rate"] = 0.035 },
        };
        Estimate value = new Valuer().Value(job)["value"];
        Console.WriteLine($"{value.Value:N2} ± {value.StandardError:N2}");
        return value;
    }
}
