using System.Reflection;
using System.Text.Json.Nodes;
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

    /// <summary>The command's own arguments and options as they were typed, with paths from the job's folder.</summary>
    public IEnumerable<string> Arguments { get; init; } = [];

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

    /// <summary>Gives the job's own text for each key, with <c>--set</c> applied. A repeat starts from this.</summary>
    public Func<JsonNode?>? JobAsWritten { get; init; }

    /// <summary>Which of the inputs the job was read from.</summary>
    public string? JobFile { get; init; }

    /// <summary>The job's folder from that of the output file; null if they are the same, or if there is no such file.</summary>
    public string? JobFolder { get; init; }

    /// <summary>The name of each built-in product that was used, and the SHA-256 of its text.</summary>
    public IEnumerable<KeyValuePair<string, string>> BuiltInProducts { get; init; } = [];

    /// <summary>Each input's path and SHA-256. The hashes are computed only if this is enumerated.</summary>
    public IEnumerable<KeyValuePair<string, string>> Inputs { get; init; } = [];

    /// <summary>Tells a reader how the paths were drawn. Empty for a command that has none to speak of.</summary>
    public string[] SamplingNotes()
    {
        if (Simulation is not { } simulation || Paths is not { } paths)
        {
            return [];
        }

        string generator = simulation.Generator == Generator.Sobol ? "Sobol" : "Philox";
        return paths == 0
            ? ["Nothing was simulated, so there is no sampling error."]
            : [FormattableString.Invariant($"{Wording.Count(paths)} paths, {generator}, seed {simulation.Seed}. ± is one standard error.")];
    }
}
