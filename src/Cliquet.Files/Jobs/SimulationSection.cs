using System.Globalization;
using Cliquet.Simulation;

namespace Cliquet.Files.Jobs;

/// <summary>Reads <c>simulation</c>.</summary>
internal static class SimulationSection
{
    public static SimulationSettings Read(Section simulation)
    {
        simulation.Allow("paths", "seed", "generator", "tolerance");
        Field? tolerance = simulation["tolerance"];
        Field? paths = tolerance is null
            ? simulation.OrDefault("paths", SimulationSettings.DefaultPaths.ToString(CultureInfo.InvariantCulture))
            : simulation["paths"];
        return simulation.Check(() => new SimulationSettings
        {
            Paths = paths?.WholeNumber(),
            Tolerance = tolerance?.Number(),
            Seed = simulation.OrDefault("seed", "1").WholeNumber(),
            Generator = simulation.OrDefault("generator", "sobol").Choice("sobol", "philox") == "sobol" ? Generator.Sobol : Generator.Philox,
        });
    }
}
