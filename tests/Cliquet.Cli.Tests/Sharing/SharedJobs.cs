namespace Cliquet.Cli.Tests.Sharing;

/// <summary>Jobs that between them have every kind of stage.</summary>
internal static class SharedJobs
{
    public const string Contract = "value contract.yaml --greeks";
    public const string Fund = "value portfolios/endowments.yaml --set simulation.paths=1024 --by policy,group,scenario,year";
    public const string LifeShocks = "stress book.yaml --standard --shock market.equity.volatility=25%";
    public const string Sweep = "sweep solved.yaml --vary share=-20%:100%:30% --set parameters.floor=1";

    public static TemporaryFolder NewFolder()
    {
        var folder = new TemporaryFolder();
        foreach (string file in Directory.GetFiles(Path.Combine(Repository.Root, "examples", "portfolios")))
        {
            folder.Write($"portfolios/{Path.GetFileName(file)}", File.ReadAllBytes(file));
        }

        const string Market = "market: { curve: { flat: 3% }, equity: { volatility: 15%, drift: 6% } }\n";
        folder.Write("savings.cliquet", """
            parameter premium = 100
            parameter term = 6
            parameter share = 50% in -1..3
            parameter floor solves value = 1.02 * premium in 0.5..1.5
            parameter cover = 0
            table mortality
            require share >= 0 "the share must not be negative"
            alive[0] = 1
            alive[t] = alive[t-1] * (1 - mortality(50 + t))
            account[0] = premium
            account[t] = account[t-1] * max(floor, 1 + share * (equity[t] / equity[t-1] - 1))
            surrender for alive[t] * account[t]
            result value = pv(alive[last] * account[last] at last) + pv((alive[t-1] - alive[t]) * cover for t in 1..last)
            result floor
            result spread = stdev(account[last]) / mean(account[last])
            result low = quantile(account[last], 5%)
            result expected[t] = mean(account[t])
            """);
        const string Savings = "product: savings.cliquet\ntables: { mortality: 1% }\n" + Market;
        folder.Write("contract.yaml", Market + """
            product: german-minimum
            surrender: { method: regression }
            customer: { risk_aversion: 0.0001 }
            simulation: { paths: 8192 }
            """);
        folder.Write("solved.yaml", Savings + "simulation: { paths: 1024 }");

        // More deaths raise the liability of policies with cover and lower that of the others.
        folder.Write("data/book.csv", "id,premium,term,cover,share\na,100,5,500,0.4\nb,200,8,0,0.5\nc,50,3,400,0.6\nd,80,6,0,-0.5\ne,70,7,0,0.2\n");
        const string Book = "portfolio: { file: data/book.csv, id: id, skip_invalid: true }\n";
        folder.Write("book.yaml", Savings + Book + "parameters: { floor: 1 }\nsimulation: { paths: 8192 }");
        folder.Write("solved-book.yaml", Savings + Book + "simulation: { paths: 256 }");
        folder.Write("failing.cliquet", "parameter term = 10\nx[t] = log(equity[t] - 0.3)\nresult value = mean(x[last])");
        folder.Write("failing.yaml", "product: failing.cliquet\n" + Market);
        return folder;
    }

    /// <summary>The arguments of the one command in the manual that starts like this. Those that need a cluster or Slurm are run from here.</summary>
    public static string InManual(string start) => Assert.Single(
        File.ReadAllText(Path.Combine(Repository.Root, "docs", "cluster.md")).Replace("\\\n", "").Split('\n', '\''),
        line => line.StartsWith($"cliquet {start}", StringComparison.Ordinal))["cliquet ".Length..];

    /// <summary>What a local run prints as JSON.</summary>
    public static string Local(string job, TemporaryFolder folder) => Outcome.Of($"{job} --format json", folder).Succeeded().Output;
}
