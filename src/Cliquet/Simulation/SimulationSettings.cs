namespace Cliquet.Simulation;

/// <summary>Where a simulation's random numbers come from.</summary>
public enum Generator
{
    /// <summary>Scrambled Sobol points with a Brownian bridge, in independent replicates.</summary>
    Sobol,

    /// <summary>Plain Monte Carlo, with the counter-based generator Philox 4x32-10.</summary>
    Philox,
}

/// <summary>How many paths to simulate, and which.</summary>
public sealed record SimulationSettings
{
    internal const long DefaultPaths = 65_536;
    internal const long MostPaths = 1L << 32;

    /// <summary>
    /// The number of paths, rounded up to a multiple of 16. By default 65,536. With a <see cref="Tolerance"/>, the most to spend on it.
    /// </summary>
    public long? Paths
    {
        get;
        init => field = value is { } paths ? (long)Guard.Between(paths, 1, MostPaths, "paths") : null;
    }

    /// <summary>If set, the paths double until the standard error of <c>value</c>, or of every result if there is none of that name, is below it.</summary>
    public double? Tolerance
    {
        get;
        init => field = value is null or (> 0 and < double.PositiveInfinity)
            ? value
            : throw new InputException($"tolerance must be above 0, but is {Wording.Number(value.Value)}.");
    }

    /// <summary>Picks the paths. The same seed gives the same bits on any machine.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>By default <see cref="Generator.Sobol"/>.</summary>
    public Generator Generator { get; init; }
}
