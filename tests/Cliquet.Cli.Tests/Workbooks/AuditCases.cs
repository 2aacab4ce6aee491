using Cliquet.Products;
using Cliquet.Tests.Simulation;

namespace Cliquet.Cli.Tests.Workbooks;

/// <summary>A job to audit, and the parameters that are then changed in its workbook.</summary>
/// <param name="Product">A built-in name, or a product's text.</param>
/// <param name="Options">For <c>explain</c>, beyond the job that <c>init</c> writes.</param>
/// <param name="Changes">By the name of the cell. Without a leading underscore, that is the parameter's.</param>
internal sealed record AuditCase(string Product, string Options, params (string Name, double Value)[] Changes);

internal static class AuditCases
{
    private const string HullWhite = "--set \"market.rates={ model: hull-white, mean_reversion: 0.05, volatility: 1% }\" ";
    private const string Cir = "--set \"market.rates={ model: cir, initial_rate: 3%, mean_reversion: 0.2, long_run_rate: 4%, volatility: 5% }\" ";

    private const string LongName = "a_share_whose_name_is_so_long_that_fifty_terms_with_it_make_a_formula_which_is_too_long_for_excel";

    // Each line is a way in which Excel differs from the product language.
    private const string Awkward = """
        title "=1+1 <b>"
        parameter term = 3
        parameter steps_per_year = 2
        parameter r = 3%                # =HYPERLINK("x")
        parameter c = 2
        parameter g1 = 1.5
        parameter R1C1 = 4
        parameter rate = 1%
        parameter Rate = 2%
        parameter TRUE = 7
        parameter tolerance = 5
        parameter größe = 2 * c
        parameter n = 3
        parameter lag = 1
        require n >= -5
        signs = -c^2 + (-c)^2 + c^-g1 + c^g1^c + (c^g1)^c - (r - g1) + r / (c * g1) - -r + floor(-g1) + 0^(c - c)
        truths = (c > 1) + (c > 1) * (g1 < 1) + max(c > 1, 0) + ((c > 1) == 1) + (c and g1) + (not c) + (0 or r)
        x[0] = rate + 10 * Rate + TRUE + tolerance + größe + R1C1
        x[t] = (if t > 2 and x[t-3] > 0 then x[t-3] else 1) + (if t <= lag or x[t-lag] > 0 then r else 0) + equity[t]
        moving[t] = sum(x[k] for k in max(t - n, 0)..t) + max(0, max(x[k] for k in 1..n-3 - max(n - 3 - t, 0)))
        nested[t] = sum(product(1 + r * j / k for j in 1..k) * x[k] / n for k in lag..t) + sum(x[k] for k in 0..t) + sum(k for k in t..2)
        bonds[t] = zero_price(t, n / 2 - n / 2 + lag + 0.25) + zero_price(0, t / 12) + par_rate(max(t - lag, 0), n + 1)
        result value = pv(moving[t] + nested[t] + bonds[t] for t in lag..last) + sum(k for k in 1..n) + signs + truths + swaption(lag, n, r)
        result spread = stdev(x[last])
        result by_step[t] = pv(x[t] at t) for t in 0..last
        """;

    private const string Tables = """
        parameter term = 6
        parameter age = 40.5
        table plain
        table chosen
        table select_only
        table improving
        table by_year
        table absent = 1%
        q[t] = plain(age + t / 2) + chosen(age, t) + chosen(age + 2) + select_only(age, t) + improving(age, t) + by_year(age, t) + absent(age + t)
        result value = sum(q[k] for k in 1..last)
        """;

    private const string TableOptions = """
        --set "tables={ chosen: { file: select.csv, select: entry-age }, select_only: { file: only.csv, select: entry-age, close: last },
        plain: { makeham: { a: 0.001, b: 1e-5, c: 1.1 }, scale: 90% }, by_year: { rates: { 1: 9%, 2: 5%, 3: 2% }, by: duration, close: last },
        improving: { makeham: { a: 0.001, b: 1e-5, c: 1.1 }, improvement: { rates: 2%, base_year: 2020, valuation_year: 2025 } } }"
        """;

    public static IReadOnlyDictionary<string, AuditCase> All { get; } = new Dictionary<string, AuditCase>(
    [
        .. Product.BuiltInNames.Select(name => KeyValuePair.Create(name, BuiltIn(name))),
        .. Enumerable.Range(1, 4).Select(seed => KeyValuePair.Create(
            $"random-{seed}", new AuditCase(new RandomProducts(seed).Text(), seed % 2 == 0 ? HullWhite : Cir, ("p", 0.77), ("lag", seed % 2 == 0 ? 3 : 1)))),
        new("black", new("dutch-excess-interest", "--set \"market.rates={ model: black, volatility: 15% }\"", ("guaranteed_rate", 0.03))),
        new("bachelier", new("dutch-excess-interest", "--set \"market.rates={ model: bachelier, volatility: 1% }\"", ("guaranteed_rate", -0.01))),
        new("awkward", new(Awkward, HullWhite, ("_r", 0.05), ("_c", 3), ("_g1", 0.5), ("rate", 0.04), ("n", 8), ("lag", 2))),
        new("tables", new(Tables, TableOptions.ReplaceLineEndings(" "), ("age", 43.25))),
        new("fund", new("german-pooled", "--set \"portfolio={ file: book.csv, id: id, count: count }\" --policy 007")),
        new("policy", new("german-minimum", "--set \"portfolio={ file: book.csv, id: id }\" --policy =1+1", ("participation", 0.7))),
        new("long", new(LongFormulas(), "", ("share", 0.25))),
    ]);

    /// <summary>The files that the cases name.</summary>
    public static void WriteInputs(TemporaryFolder folder)
    {
        static string Rows(Func<int, FormattableString> row) =>
            string.Join('\n', Enumerable.Range(35, 25).Select(age => FormattableString.Invariant(row(age))));

        folder.Write("select.csv", "age,1,2,ultimate\n" + Rows(age => $"{age},0.00{age},0.01{age},0.02{age}"));
        folder.Write("book.csv", "id,count,premium,guaranteed_rate,term\n=1+1,3,500,4%,9\n007,2,800,1%,5\n");
        folder.Write("only.csv", "age,1,2,3\n" + Rows(age => $"{age},0.03{age},0.04{age},0.05{age}"));
    }

    // In the equity-linked products nearly every parameter goes into one that is solved.
    private static AuditCase BuiltIn(string name) => name switch
    {
        "equity-linked-average" or "equity-linked-cliquet" =>
            new(name, HullWhite + "--set \"parameters={ term: 4, premium_years: 2 }\"", ("traditional_rate", 0.02)),
        "italian-revaluable" => new(name, Cir + "--set parameters.term=20", ("age", 63), ("bond_duration", 8), ("technical_rate", 0.01), ("elapsed", 1)),
        "dutch-excess-interest" => new(name, HullWhite + "--set tables.mortality=1%", ("guaranteed_rate", 0.025), ("age", 50)),
        _ => new(name, "", ("guaranteed_rate", 0.05), ("participation", 0.8)),
    };

    // Past Excel's 8,192 characters, 64 levels and 255 arguments.
    private static string LongFormulas() => $"""
        parameter term = 2
        parameter share = 0.5
        {LongName} = share
        wide[t] = {string.Join(" + ", Enumerable.Range(1, 50).Select(i => $"{LongName} * equity[t] / ({i} + {LongName})"))}
        deep[t] = {string.Concat(Enumerable.Range(1, 70).Select(i => $"if wide[t] < {i} * share then {i} else "))} 0
        many[t] = max({string.Join(", ", Enumerable.Range(1, 300))}, share)
        result value = pv(wide[last] + deep[last] + many[last] at last)
        """;
}
