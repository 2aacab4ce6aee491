using Cliquet.Tables;

namespace Cliquet.Files.Tables;

/// <summary>The rates that a job or a file gives, before any filling, closing, improvement or scale.</summary>
/// <param name="Source">What was read, in words.</param>
/// <param name="Axis">What <paramref name="Rates"/> runs over.</param>
/// <param name="Rates">The only column, or the ultimate one of a select table.</param>
internal sealed record TableContent(string Source, RateAxis Axis, RateColumn? Rates)
{
    public SelectRates? Select { get; init; }

    /// <summary>Rates of improvement by age and calendar year, in place of all others.</summary>
    public ImprovementScale? ByCalendarYear { get; init; }

    /// <summary>Whether the file says that its rates are of improvement.</summary>
    public bool IsImprovement { get; init; }

    public ImprovementScale AsScale => ByCalendarYear ?? new ImprovementScale([Rates!], null);

    /// <summary>A table by age or by policy year. Durations from 0 count completed years, so 0 is the first policy year.</summary>
    public static TableContent Of(string source, RateAxis axis, IReadOnlyDictionary<int, double> rates)
    {
        bool fromZero = axis == RateAxis.Duration && rates.ContainsKey(0);
        RateColumn column = RateColumn.Of(fromZero ? rates.ToDictionary(rate => rate.Key + 1, rate => rate.Value) : rates)
            ?? throw new InputException("the table has no rates.");
        return new TableContent(fromZero ? $"{source}, with duration 0 as policy year 1" : source, axis, column);
    }

    /// <summary>A scale from one column of ages for each calendar year, of which none may be missing.</summary>
    public static TableContent OfYears(string source, SortedDictionary<int, Dictionary<int, double>> years)
    {
        int first = years.Keys.First();
        RateColumn[] columns = [.. Enumerable.Range(first, years.Keys.Last() - first + 1).Select(year =>
            (years.TryGetValue(year, out Dictionary<int, double>? rates) ? RateColumn.Of(rates) : null)
            ?? throw new InputException($"the scale runs from {first} to {years.Keys.Last()}, but has no rates for {year}."))];
        return new TableContent(source, RateAxis.Age, null) { ByCalendarYear = new ImprovementScale(columns, first), IsImprovement = true };
    }

    /// <summary>Select rates from one column of entry ages for each duration, which counts from 0 or from 1.</summary>
    public static SelectRates SelectOf(SortedDictionary<int, Dictionary<int, double>> durations)
    {
        int first = Math.Min(durations.Keys.First(), 1);
        return new SelectRates(Enumerable.Range(first, durations.Keys.Last() - first + 1)
            .Select(duration => durations.TryGetValue(duration, out Dictionary<int, double>? rates) ? RateColumn.Of(rates) : null));
    }

    public static bool IsCalendarYear(double number) => number is >= 1800 and <= 2300 && double.IsInteger(number);

    public TableContent Filled(GapFill fill) => this with
    {
        Rates = Rates?.Filled(fill),
        Select = Select?.Filled(fill),
        ByCalendarYear = ByCalendarYear is { } scale ? scale with { Years = [.. scale.Years.Select(year => year.Filled(fill))] } : null,
    };
}
