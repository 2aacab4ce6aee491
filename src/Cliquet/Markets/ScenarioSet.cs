using System.Collections.Immutable;
using Cliquet.Numerics;

namespace Cliquet.Markets;

/// <summary>
/// Scenarios on one grid of times. Each variable is one array, a time after another, so that scenario s at
/// <see cref="Times"/>[k] is element k · <see cref="Count"/> + s.
/// </summary>
/// <param name="Name">What messages call the set.</param>
/// <param name="Count">The number of scenarios.</param>
/// <param name="Times">In years, rising from 0.</param>
/// <param name="Discount">Discount factors along each path, 1 at time 0.</param>
/// <param name="Indices">Total-return indices by name, 1 at time 0.</param>
/// <param name="ZeroRates">Continuously compounded zero rates by years to run. NaN at time 0 where the source leaves that time out.</param>
internal sealed record ScenarioSet(
    string Name,
    int Count,
    ImmutableArray<double> Times,
    ImmutableArray<double> Discount,
    ImmutableSortedDictionary<string, ImmutableArray<double>> Indices,
    ImmutableSortedDictionary<double, ImmutableArray<double>> ZeroRates)
{
    /// <summary>Times that differ by less than this, in years, are the same date.</summary>
    public const double TimeTolerance = 1e-6;

    /// <summary>The most numbers that a set may hold over all its variables: 800 MB.</summary>
    public const long MostValues = 100_000_000;

    public int Steps => Times.Length - 1;

    /// <summary>What files and reports call a zero rate, such as <c>zero_10</c>.</summary>
    public static string ZeroRateName(double maturity) => "zero_" + Wording.Number(maturity);

    /// <summary>A variable's values in all scenarios at one step.</summary>
    public ReadOnlySpan<double> At(ImmutableArray<double> variable, int step) => variable.AsSpan(step * Count, Count);

    /// <summary>The step that lies at a time, if any does.</summary>
    public int? StepAt(double years)
    {
        int found = Times.BinarySearch(years - TimeTolerance);
        int step = found >= 0 ? found : ~found;
        return step < Times.Length && Times[step] <= years + TimeTolerance ? step : null;
    }

    /// <summary>The price today of 1 paid in so many years, by the set's zero rate of that maturity at time 0. NaN if it has none.</summary>
    public double PriceToday(double years) => ZeroRates
        .Where(rates => Math.Abs(rates.Key - years) <= TimeTolerance)
        .Select(rates => PortableMath.Exp(-rates.Key * rates.Value[0]))
        .FirstOrDefault(double.NaN);

    /// <summary>Fills <paramref name="values"/> with D(t) S(t), and returns it.</summary>
    public Span<double> DiscountedIndex(ImmutableArray<double> index, int step, Span<double> values)
    {
        for (int s = 0, i = step * Count; s < Count; s++, i++)
        {
            values[s] = Discount[i] * index[i];
        }

        return values;
    }

    /// <summary>Fills <paramref name="values"/> with D(t) P(t, t + maturity), and returns it.</summary>
    public Span<double> DiscountedBond(double maturity, int step, Span<double> values)
    {
        ImmutableArray<double> rates = ZeroRates[maturity];
        for (int s = 0, i = step * Count; s < Count; s++, i++)
        {
            values[s] = Discount[i] * PortableMath.Exp(-maturity * rates[i]);
        }

        return values;
    }
}
