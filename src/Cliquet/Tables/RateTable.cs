namespace Cliquet.Tables;

/// <summary>Yearly rates of death, lapse or the like, which a product declares with <c>table NAME</c>.</summary>
public abstract class RateTable
{
    private protected RateTable()
    {
    }

    /// <summary>The product's parameter that holds the age today, if rates improve by calendar year.</summary>
    internal virtual string? AgeParameter => null;

    /// <summary>What <c>table(age)</c> reads. A table by duration takes the policy year here.</summary>
    /// <param name="age">The attained age.</param>
    /// <param name="ageToday">The value of <see cref="AgeParameter"/>, which places an age in its calendar year; NaN without one.</param>
    /// <exception cref="InputException">The table has no such rate. The engine adds the table's name and the formula.</exception>
    internal abstract double Rate(double age, double ageToday);

    /// <summary>What <c>table(entry_age, policy_year)</c> reads; the first policy year is 1.</summary>
    internal virtual double SelectRate(double entryAge, double policyYear, double ageToday) => Rate(entryAge + policyYear - 1, ageToday);
}
