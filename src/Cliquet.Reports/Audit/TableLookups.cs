using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Tables;
using Cliquet.Valuation;

namespace Cliquet.Reports.Audit;

/// <summary>The product's tables as lookup ranges, with the job's scale, improvement and closing already in the rates.</summary>
internal sealed class TableLookups(PathValues path, CellNames names, Func<Constant, Code> cellOf)
{
    private const int OldestAge = 130;

    private readonly OrderedDictionary<(Symbol Table, bool IsSelect), Lookup> lookups = [];

    public IEnumerable<Lookup> All => lookups.Values;

    /// <summary>Select rates that improve by calendar year would take three keys, and so are inputs.</summary>
    public static bool CanList(PathValues path, Node read) =>
        TableOf(path, read) is null or TabulatedRates { Improvement: null } or TabulatedRates { Select: null, Axis: RateAxis.Age };

    /// <summary>The constant that places an age in its calendar year, if the table that is read improves.</summary>
    public static Constant? AgeToday(PathValues path, Node read) =>
        read.Operation == Operation.TableRate && TableOf(path, read)?.AgeParameter is { } name
            ? path.Reach.Constants.Find(constant => constant.Name == name)
            : null;

    /// <summary>The formula for <c>table(age)</c> or <c>table(entry_age, policy_year)</c>.</summary>
    /// <param name="read">The node.</param>
    /// <param name="arguments">Its arguments, each with its present value.</param>
    public Code Read(Node read, (Code Code, double Value)[] arguments)
    {
        var table = (TabulatedRates?)TableOf(path, read);
        if (arguments is not [var entry, var year])
        {
            return Ultimate(read, table, arguments[0].Code, arguments[0].Value);
        }

        Code ultimate = table is { Select: not null, Ultimate: null } ? Code.Undefined
            : table?.Axis == RateAxis.Duration ? Ultimate(read, table, year.Code, year.Value)
            : Ultimate(read, table, entry.Code + year.Code - 1, entry.Value + year.Value - 1);
        if (table?.Select is not { } select)
        {
            return ultimate;
        }

        // Without ultimate rates, one more year holds what the table is closed with.
        int years = select.Period + (table.Ultimate is null ? 1 : 0);
        Lookup rates = Listed((read.Subject!, true), () =>
        {
            var lookup = new Lookup(names, read.Subject!.Name + "_select", Explanation(read), ["entry_age", "policy_year"],
                (age, policyYear) => RateOrNone(() => table.SelectRate(age, policyYear, double.NaN)));
            lookup.RowKeys.UnionWith(Lookup.Whole(0, RateColumn.Highest));
            lookup.ColumnKeys.UnionWith(Lookup.Whole(1, years));
            return lookup;
        });
        return table.Ultimate is null
            ? rates[WholeYears(entry.Code), Code.Call("MIN", WholeYears(year.Code), years)]
            : Code.If(Code.Compare(WholeYears(year.Code), "<=", years), rates[WholeYears(entry.Code), WholeYears(year.Code)], ultimate);
    }

    private static RateTable? TableOf(PathValues path, Node read) => path.Job.Tables.GetValueOrDefault(read.Subject!.Name);

    // As RateColumn.WholeYears does it.
    private static Code WholeYears(Code years) => Code.Call("INT", years + 1e-9);

    private static string Explanation(Node read) => $"Input: yearly rates as the job gives them. {read.Subject!.Description}".TrimEnd();

    private static double RateOrNone(Func<double> rate)
    {
        try
        {
            return rate();
        }
        catch (InputException)
        {
            return double.NaN;
        }
    }

    private Code Ultimate(Node read, TabulatedRates? table, Code age, double present)
    {
        Constant? today = AgeToday(path, read);
        Lookup rates = Listed((read.Subject!, false), () =>
        {
            string key = table?.Axis == RateAxis.Duration ? "policy_year" : "age";
            var lookup = new Lookup(names, read.Subject!.Name, Explanation(read), today is null ? [key] : [key, "years_from_today"],
                (at, ahead) => table is null ? ((Table)read.Subject).Default!.Value : RateOrNone(() => table.Rate(at, at - ahead)));
            lookup.RowKeys.UnionWith(
                Lookup.Whole(table?.Axis == RateAxis.Duration ? 1 : 0, OldestAge + (today is null ? Math.Ceiling(path.Last / path.StepsPerYear) : 0)));
            if (today is not null)
            {
                lookup.ColumnKeys.UnionWith(Lookup.Whole(0, Math.Ceiling(path.Last / path.StepsPerYear)));
            }

            return lookup;
        });
        if (double.IsFinite(present))
        {
            rates.RowKeys.Add(RateColumn.WholeYears(present));
            if (today is not null)
            {
                rates.ColumnKeys.Add(RateColumn.WholeYears(present - path.Of(today)));
            }
        }

        return today is null ? rates[WholeYears(age)] : rates[WholeYears(age), WholeYears(age - cellOf(today))];
    }

    private Lookup Listed((Symbol, bool) key, Func<Lookup> make) => lookups.TryGetValue(key, out Lookup? known) ? known : lookups[key] = make();
}
