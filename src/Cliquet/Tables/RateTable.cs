using Cliquet.Numerics;

namespace Cliquet.Tables;

/// <summary>
/// Yearly rates of death, lapse or the like, which a product declares with <c>table NAME</c>. A rate holds for a whole year
/// of age, so age 40.25 reads the rate of age 40.
/// </summary>
public abstract class RateTable
{
    private protected RateTable()
    {
    }

    /// <summary>The product's parameter that holds the age today, if rates improve by calendar year.</summary>
    internal virtual string? AgeParameter => null;

    /// <summary>The same rate at every age and in every policy year.</summary>
    public static RateTable Constant(double rate) => TabulatedRates.Level(rate);

    /// <summary>One rate for each age from the first on. Reading any other age is an error.</summary>
    public static RateTable ByAge(int firstAge, IEnumerable<double> rates) =>
        new TabulatedRates(RateAxis.Age, new RateColumn(firstAge, rates.Select(rate => Guard.Rate(rate, 0, 1, "a table's rate"))));

    /// <summary>Makeham's law, with the force of mortality μ(x) = a + b cˣ. The rate is q = 1 − exp(−∫μ) over the year of age.</summary>
    public static RateTable Makeham(double a, double b, double c) => new TabulatedRates(RateAxis.Age, MakehamRates(a, b, c));

    internal static RateColumn MakehamRates(double a, double b, double c)
    {
        Guard.Between(b, 0, 1, "Makeham's b");
        Guard.Between(a, 0 - b, 1, "Makeham's a");
        double logC = PortableMath.Log(Guard.Between(c, 1, 2, "Makeham's c"));
        return new RateColumn(0, Enumerable.Range(0, RateColumn.Highest + 1).Select(age =>
        {
            double force = a + (b * PortableMath.Exp(age * logC) * PortableMath.AverageDecay(-logC));
            return Math.Min(force * PortableMath.AverageDecay(force), 1);
        }));
    }

    /// <summary>What <c>table(age)</c> reads. A table by duration takes the policy year here.</summary>
    /// <param name="age">The attained age.</param>
    /// <param name="ageToday">The value of <see cref="AgeParameter"/>, which places an age in its calendar year; NaN without one.</param>
    /// <exception cref="InputException">The table has no such rate. The engine adds the table's name and the formula.</exception>
    internal abstract double Rate(double age, double ageToday);

    /// <summary>What <c>table(entry_age, policy_year)</c> reads; the first policy year is 1.</summary>
    internal virtual double SelectRate(double entryAge, double policyYear, double ageToday) => Rate(entryAge + policyYear - 1, ageToday);
}
