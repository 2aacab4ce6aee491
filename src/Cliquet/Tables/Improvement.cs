using Cliquet.Numerics;

namespace Cliquet.Tables;

/// <summary>How a yearly rate of improvement i acts on a rate.</summary>
internal enum ImprovementForm
{
    /// <summary>Each year multiplies it by 1 − i, as the SOA's scales do.</summary>
    Yearly,

    /// <summary>Each year multiplies it by e^(−i), as the trend of DAV 2004 R does.</summary>
    Exponential,
}

/// <summary>Rates of improvement by age, and perhaps by calendar year.</summary>
/// <param name="Years">Rates by age, for each calendar year from the first. The last holds for all later years.</param>
/// <param name="FirstYear">Null if one column holds for all years.</param>
internal sealed record ImprovementScale(IReadOnlyList<RateColumn> Years, int? FirstYear)
{
    /// <summary>The largest change of mortality in one year that is taken to be meant.</summary>
    public const double LargestRate = 0.25;
}

/// <summary>
/// Carries a table from its base year to the calendar year in which a life reaches each age. The scale's rate for year y takes
/// mortality from year y − 1 to year y.
/// </summary>
internal sealed class Improvement
{
    private readonly int firstAge;
    private readonly int firstYear;

    // By age: ln of the factor from the year before the scale's first to each of its years, starting with 0.
    private readonly double[][] logFactors;

    /// <param name="scale">The rates.</param>
    /// <param name="form">How they act.</param>
    /// <param name="baseYear">The calendar year that the table's own rates are for.</param>
    /// <param name="valuationYear">The calendar year of the age today.</param>
    public Improvement(ImprovementScale scale, ImprovementForm form, int baseYear, int valuationYear)
    {
        Form = form;
        BaseYear = (int)Guard.Between(baseYear, 1800, 2300, "base_year");
        ValuationYear = (int)Guard.Between(valuationYear, 1800, 2300, "valuation_year");
        ByCalendarYear = scale.FirstYear is not null;
        firstYear = scale.FirstYear ?? baseYear + 1;
        firstAge = scale.Years.Min(year => year.First);
        logFactors = [.. Enumerable.Range(firstAge, scale.Years.Max(year => year.Last) - firstAge + 1).Select(age => Accumulate(scale, age))];
        RequireYear(Math.Min(baseYear, valuationYear));
    }

    public ImprovementForm Form { get; }

    public int BaseYear { get; }

    public int ValuationYear { get; }

    public string AgeParameter { get; init; } = "age";

    /// <summary>What holds at ages outside the scale, on either side. Without it they are an error.</summary>
    public Closing? Closing { get; init; }

    private bool ByCalendarYear { get; }

    public double Factor(double age, double ageToday)
    {
        if (double.IsNaN(ageToday))
        {
            throw new InputException(
                $"improvement needs the age today, but the product has no parameter {Wording.Quote(AgeParameter)}. Name it in `age_parameter`.");
        }

        int year = ValuationYear + RateColumn.WholeYears(age - ageToday);
        int row = RateColumn.WholeYears(age) - firstAge;
        if ((uint)row >= (uint)logFactors.Length)
        {
            if (Closing is null)
            {
                throw new InputException(
                    $"the improvement scale covers ages {firstAge} to {firstAge + logFactors.Length - 1}, "
                    + $"but is needed at age {Wording.Number(age)}. "
                    + "Under `improvement`, `close: last` takes the nearest age's rates, and `close: 0` means no improvement there.");
            }

            if (Closing.Rate is { } rate)
            {
                return PortableMath.Exp((year - BaseYear) * LogFactor(rate));
            }

            row = Math.Clamp(row, 0, logFactors.Length - 1);
        }

        RequireYear(year);
        double log = UpTo(logFactors[row], year) - UpTo(logFactors[row], BaseYear);
        return double.IsNaN(log)
            ? throw new InputException(
                $"the improvement scale has no rate at age {firstAge + row}. Under `improvement`, `fill` says what skipped ages take.")
            : PortableMath.Exp(log);
    }

    private double LogFactor(double rate) => Form == ImprovementForm.Yearly ? PortableMath.Log(1 - rate) : -rate;

    private double[] Accumulate(ImprovementScale scale, int age)
    {
        double[] sums = new double[scale.Years.Count + 1];
        for (int i = 0; i < scale.Years.Count; i++)
        {
            sums[i + 1] = sums[i] + LogFactor(scale.Years[i][age]);
        }

        return sums;
    }

    private double UpTo(double[] sums, int year)
    {
        int years = year - firstYear + 1;
        int last = sums.Length - 1;
        return years >= 0 && years <= last ? sums[years] : sums[last] + ((years - last) * (sums[last] - sums[last - 1]));
    }

    private void RequireYear(int year)
    {
        if (ByCalendarYear && year < firstYear - 1)
        {
            throw new InputException($"the improvement scale starts with the step from {firstYear - 1} to {firstYear}, but is needed from {year}.");
        }
    }
}
