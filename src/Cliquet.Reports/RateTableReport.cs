using Cliquet.Tables;

namespace Cliquet.Reports;

/// <summary>A table's rates as a product reads them, with the scale and the improvement up to the valuation year.</summary>
internal static class RateTableReport
{
    public static ReportTable Of(string name, string source, TabulatedRates table)
    {
        Column[] columns = table.Select is { } select ? SelectColumns(table, select) :
        [
            Whole(table.Axis == RateAxis.Age ? "age" : "policy_year", table.Ultimate!.Keys),
            Rates("rate", table.Ultimate.Keys.Select(key => UltimateRate(table, key))),
        ];
        return new ReportTable(name, $"{name}: {string.Join("; ", [source, .. Adjustments(table)])}", columns);
    }

    public static ReportTable Of(string source, ImprovementScale scale)
    {
        int first = scale.Years.Min(year => year.First);
        int[] ages = [.. Enumerable.Range(first, scale.Years.Max(year => year.Last) - first + 1)];
        IEnumerable<Column> years = scale.Years.Select((rates, i) =>
            Rates(
                scale.FirstYear is { } year ? Wording.Number(year + i) : "rate",
                ages.Select(age => double.IsNaN(rates[age]) ? (double?)null : rates[age])));
        return new ReportTable("improvement", $"Improvement: {source}", [Whole("age", ages), .. years]);
    }

    // As select tables are printed: a row follows one life from entry into the ultimate rates.
    private static Column[] SelectColumns(TabulatedRates table, SelectRates select)
    {
        int last = Math.Max(select.LastEntryAge, (table.Ultimate?.Last ?? 0) - select.Period);
        int[] ages = [.. Enumerable.Range(select.FirstEntryAge, last - select.FirstEntryAge + 1)];
        IEnumerable<Column> years = Enumerable.Range(1, select.Period).Select(year =>
            Rates($"year_{year}", ages.Select(age => double.IsNaN(select[age, year]) ? (double?)null : table.SelectRate(age, year, age + year - 1))));
        int[] attained = [.. ages.Select(age => age + select.Period)];
        Column[] ultimate = table.Ultimate is null
            ? []
            : [Rates("ultimate", attained.Select(age => UltimateRate(table, age))), Whole("attained_age", attained)];
        return [Whole("entry_age", ages), .. years, .. ultimate];
    }

    private static double? UltimateRate(TabulatedRates table, int age) => double.IsNaN(table.Ultimate![age]) ? null : table.Rate(age, ageToday: age);

    private static IEnumerable<string> Adjustments(TabulatedRates table)
    {
        if (table.Scale != 1)
        {
            yield return $"times {Wording.Percent(table.Scale)}";
        }

        if (table.Improvement is { } improvement)
        {
            yield return $"improved from {improvement.BaseYear} to {improvement.ValuationYear}, and further in each later year";
        }

        yield return table.Closing switch
        {
            null => "no rate past the end",
            { Rate: { } rate } => $"{Wording.Percent(rate)} past the end",
            _ => "the last rate holds past the end",
        };
    }

    private static NumberColumn Whole(string name, IEnumerable<int> numbers) =>
        new(name, [.. numbers.Select(number => (double?)number)]) { Decimals = 0 };

    // As many decimals as the source has, up to eight.
    private static NumberColumn Rates(string name, IEnumerable<double?> rates)
    {
        double?[] cells = [.. rates];
        int decimals =
            Enumerable.Range(2, 6).FirstOrDefault(digits => cells.OfType<double>().All(rate => Math.Abs(Math.Round(rate, digits) - rate) < 1e-12), 8);
        return new NumberColumn(name, cells) { Decimals = decimals };
    }
}
