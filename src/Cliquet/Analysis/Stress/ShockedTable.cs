using Cliquet.Tables;

namespace Cliquet.Analysis.Stress;

/// <summary>Another table's rates, changed as they are read.</summary>
/// <param name="table">With no shock.</param>
/// <param name="shock">What becomes of a rate.</param>
/// <param name="firstYearAge">If set, only the coming year is shocked, and this parameter is the age today.</param>
internal sealed class ShockedTable(RateTable table, Func<double, double> shock, string? firstYearAge) : RateTable
{
    // An age that is a sum of twelfths may fall just short of its birthday.
    private const double Rounding = 1e-7;

    internal override string? AgeParameter => table.AgeParameter ?? firstYearAge;

    internal override double Rate(double age, double ageToday) => Shocked(table.Rate(age, ageToday), age - ageToday);

    internal override double SelectRate(double entryAge, double policyYear, double ageToday) =>
        Shocked(table.SelectRate(entryAge, policyYear, ageToday), entryAge + policyYear - 1 - ageToday);

    private double Shocked(double rate, double yearsAhead) => firstYearAge is null || Math.Abs(yearsAhead) < 1 - Rounding ? shock(rate) : rate;
}
