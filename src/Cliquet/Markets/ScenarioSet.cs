using System.Collections.Immutable;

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
    ImmutableSortedDictionary<double, ImmutableArray<double>> ZeroRates);
