namespace Cliquet.Tables;

/// <summary>
/// Rates by age or by policy year, perhaps with a select period. A rate that is read is the tabulated one times the
/// improvement factor and the scale, and at most 1.
/// </summary>
/// <param name="axis">What <paramref name="ultimate"/> runs over.</param>
/// <param name="ultimate">The rates that hold after any select period. Only a table with select rates may lack them.</param>
internal sealed class TabulatedRates(RateAxis axis, RateColumn? ultimate) : RateTable
{
    public RateAxis Axis => axis;

    public RateColumn? Ultimate => ultimate;

    public SelectRates? Select { get; init; }

    /// <summary>Without one, reading past the end is an error.</summary>
    public Closing? Closing { get; init; }

    public Improvement? Improvement { get; init; }

    public double Scale
    {
        get;
        init => field = Guard.Rate(value, 0, 20, "scale");
    } = 1;

    internal override string? AgeParameter => Improvement?.AgeParameter;

    private string KeyName => axis == RateAxis.Age ? "age" : "policy year";

    /// <summary>One rate for all ages.</summary>
    public static TabulatedRates Level(double rate) =>
        new(RateAxis.Age, new RateColumn(0, [Guard.Rate(rate, 0, 1, "a table's rate")])) { Closing = Closing.Last };

    public TabulatedRates WithScale(double scale) => new(axis, ultimate) { Select = Select, Closing = Closing, Improvement = Improvement, Scale = scale };

    /// <summary>On a select table, the ultimate rate.</summary>
    internal override double Rate(double age, double ageToday)
    {
        if (ultimate is null)
        {
            throw new InputException(
                "the table has select rates only, so it needs an age at entry and a policy year: `table(entry_age, policy_year)`.");
        }

        int key = RateColumn.WholeYears(age);
        if (key > ultimate.Last && Closing is not null)
        {
            return Closing.Rate ?? Adjusted(ultimate[ultimate.Last], age, ageToday);
        }

        double rate = ultimate[key];
        return double.IsNaN(rate) ? throw NoRate(ultimate, age) : Adjusted(rate, age, ageToday);
    }

    internal override double SelectRate(double entryAge, double policyYear, double ageToday)
    {
        int year = RateColumn.WholeYears(policyYear);
        if (year < 1)
        {
            throw new InputException($"there is no policy year {Wording.Number(policyYear)}: the first is 1.");
        }

        double age = entryAge + policyYear - 1;
        if (Select is null || (year > Select.Period && ultimate is not null))
        {
            return Rate(axis == RateAxis.Age ? age : policyYear, ageToday);
        }

        int entry = RateColumn.WholeYears(entryAge);
        if (year > Select.Period)
        {
            if (Closing is null)
            {
                throw new InputException(
                    $"the table's select rates end with policy year {Select.Period} and it has no ultimate rates, but is needed in year {year}. "
                    + HowToClose);
            }

            if (Closing.Rate is { } closing)
            {
                return closing;
            }

            year = Select.Period;
        }

        double rate = Select[entry, year];
        if (!double.IsNaN(rate))
        {
            return Adjusted(rate, age, ageToday);
        }

        // Select tables leave blank the cells of ages past their end.
        return ultimate is not null && entry + year - 1 > ultimate.Last ? Rate(age, ageToday) : throw NoSelectRate(Select, entry, year);
    }

    private static string HowToClose => "Say in the job what holds after that: `close: last` repeats the last rate, and `close: 100%` ends every policy.";

    private static InputException NoSelectRate(SelectRates select, int entry, int year) => new(
        entry < select.FirstEntryAge || entry > select.LastEntryAge
            ? $"the table's select rates are for entry at ages {select.FirstEntryAge} to {select.LastEntryAge}, but are needed for entry at {entry}."
            : $"the table has no rate for entry at age {entry} in policy year {year}. "
                + "Ages that it skips can be filled with `fill: previous`, `nearest` or `linear`.");

    private double Adjusted(double rate, double age, double ageToday) =>
        Math.Min((Improvement is null ? rate : rate * Improvement.Factor(age, ageToday)) * Scale, 1);

    private InputException NoRate(RateColumn rates, double age)
    {
        int key = RateColumn.WholeYears(age);
        string needed = $"{KeyName} {Wording.Number(age)}";
        if (key < rates.First)
        {
            return new(Select is null
                ? $"the table starts at {KeyName} {rates.First}, but is needed at {needed}."
                : $"the table's ultimate rates start at age {rates.First}, but are needed at {needed}. "
                    + "`table(entry_age, policy_year)` reads its select rates.");
        }

        if (key > rates.Last)
        {
            string perhapsDuration = axis == RateAxis.Age && rates.First == 1 && rates.Last <= 50
                ? " If it runs over policy years, say `by: duration`."
                : "";
            return new($"the table ends at {KeyName} {rates.Last}, but is needed at {needed}. {HowToClose}{perhapsDuration}");
        }

        (int below, int above) = rates.Neighbours(key);
        return new($"the table has no rate at {needed}, only at {below} and {above}. "
            + "Say in the job what lies between: `fill: previous`, `nearest` or `linear`.");
    }
}
