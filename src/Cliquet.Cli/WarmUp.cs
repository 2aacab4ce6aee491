using Cliquet.Markets;
using Cliquet.Products;
using Cliquet.Simulation;
using Cliquet.Valuation;

namespace Cliquet.Cli;

/// <summary>
/// Loading the engine takes a short run longer than its simulation does. So a second core values a tiny contract, while the first
/// reads the command line and the job.
/// </summary>
internal static class WarmUp
{
    private const string Contract = """
        parameter term = 2 above 0
        account[0] = 1
        account[t] = max(account[t-1] * equity[t] / equity[t-1], 1)
        result value = pv(account[t] for t in 1..last)
        """;

    public static void Start(string[] arguments)
    {
        if (Environment.ProcessorCount > 1 && arguments is ["value" or "solve" or "sweep" or "optimize" or "sensitivities" or "stress" or "explain", _, ..])
        {
            new Thread(RunQuietly) { IsBackground = true }.Start();
        }
    }

    public static ValuationResult Run()
    {
        var market = new Market { Curve = YieldCurve.Flat(0, Compounding.Continuous), Equity = new LognormalIndex(0.1) };
        var job = new ValuationJob(Product.Parse(Contract, "warm-up"), market) { Simulation = new SimulationSettings { Paths = 16 } };
        return new Valuer { Threads = 1 }.Value(job);
    }

    // The real run will meet the same trouble, and report it.
    private static void RunQuietly()
    {
        try
        {
            Run();
        }
        catch (OutOfMemoryException)
        {
        }
    }
}
