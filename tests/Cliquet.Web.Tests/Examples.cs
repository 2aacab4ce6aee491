namespace Cliquet.Web.Tests;

/// <summary>Inputs that several tests use.</summary>
internal static class Examples
{
    public const string Smoothed = "examples/german-smoothed.yaml";
    public const string Minimum = "examples/german-minimum.yaml";

    /// <summary>Would make an element, were it ever taken for HTML, and would be filled in, were it taken for one of ECharts' templates.</summary>
    public const string Markup = "=1+1</script><img src=x onerror=alert(1)>{b}&amp;";

    /// <summary>A job whose title, comments and groups hold <see cref="Markup"/>, with or without a portfolio.</summary>
    public static string WithMarkup(TemporaryFolder folder, bool isBook = false)
    {
        folder.Write("odd.cliquet", $"""
            title "{Markup}"
            parameter premium = 100 above 0    # {Markup}
            parameter term = 3
            account[0] = premium
            account[t] = account[t-1] * max(equity[t] / equity[t-1], 1)    # {Markup}
            result premium                                                 # {Markup}
            result gain = value - premium                                  # + {Markup}
            result value = pv(account[last] at last)                       # = {Markup}
            """);
        folder.Write("book.csv", $"id,premium,branch\n\"{Markup}\",100,\"{Markup}\"\nB,50,plain\n");
        return folder.Write("odd.yaml", $$"""
            product: odd.cliquet    # {{Markup}}
            market: { curve: { flat: 3% }, equity: { volatility: 10% } }
            simulation: { paths: 256 }
            {{(isBook ? "portfolio: { file: book.csv, id: id, group_by: [branch] }" : "")}}
            """);
    }
}
