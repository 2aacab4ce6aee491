using System.Reflection;
using Cliquet.Products;
using Cliquet.Simulation;

namespace Cliquet.Reports;

/// <summary>What it takes to repeat a run. It holds no time, machine or thread count, so the same job gives the same record.</summary>
internal sealed record RunRecord
{
    /// <summary>Cliquet's version, without the commit that the build appends.</summary>
    public static string Version =>
        typeof(RunRecord).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    public string? Command { get; init; }

    /// <summary>The command's own options that bear on the numbers, by name without dashes.</summary>
    public IReadOnlyDictionary<string, object> Options { get; init; } = new Dictionary<string, object>();

    /// <summary>Null for a command that simulates nothing.</summary>
    public SimulationSettings? Simulation { get; init; }

    /// <summary>The number of paths that were used.</summary>
    public long? Paths { get; init; }

    /// <summary>Every setting of the job, defaults included, as dictionaries, arrays, numbers, Booleans and strings.</summary>
    public IReadOnlyDictionary<string, object>? Job { get; init; }

    /// <summary>The job's product, whose text a page shows.</summary>
    public Product? Product { get; init; }

    /// <summary>Each input's path and SHA-256. The hashes are computed only if this is enumerated.</summary>
    public IEnumerable<KeyValuePair<string, string>> Inputs { get; init; } = [];
}
