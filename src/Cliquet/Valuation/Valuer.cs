using Cliquet.Markets;
using Cliquet.Simulation;
using Cliquet.Simulation.Kernel;
using Cliquet.Simulation.Sharing;
using Cliquet.Valuation.Regression;

namespace Cliquet.Valuation;

/// <summary>Values jobs. It keeps the machine code that it has compiled, so use one for many jobs; it is safe to share between threads.</summary>
public sealed class Valuer
{
    private readonly ScenarioCache scenarios = new();
    private readonly FitCache fits = new();

    /// <summary>How many threads a valuation uses; by default all cores. The results do not depend on it.</summary>
    public int Threads
    {
        get;
        init => field = (int)Guard.Between(value, 1, 4096, "threads");
    } = Environment.ProcessorCount;

    /// <summary>Is told, from any thread, what fraction of the current simulation is done. A valuation may run several.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Whether to keep a market's paths in memory, up to 512 MB, once a second valuation asks for the same ones.</summary>
    internal bool ReusesScenarios { get; init; }

    /// <summary>If set, the work is shared out through it, and results may be pending.</summary>
    internal Ledger? Ledger { get; init; }

    internal KernelCompiler Compiler { get; init; } = new(new VectorInstructions(VectorInstructions.WidestBits));

    /// <summary>The product's results, each with its standard error.</summary>
    /// <exception cref="InputException">The job cannot be valued as it stands.</exception>
    /// <exception cref="ValuationException">A formula has no finite value on some path.</exception>
    public ValuationResult Value(ValuationJob job, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(job);
        return new JobValuation(EngineFor(cancellationToken), job, fits).Run();
    }

    /// <summary>One path of the job, counted from 1, step by step. In a portfolio it follows the row at that position.</summary>
    internal Explanation Explain(ValuationJob job, long path, int row = 0, CancellationToken cancellationToken = default) =>
        new JobValuation(EngineFor(cancellationToken), job, fits).Explain(path, row);

    /// <summary>The market's paths, in which scenario s is the path that a valuation of this term numbers s.</summary>
    internal ScenarioSet Scenarios(
        Market market,
        SimulationSettings settings,
        double years,
        double stepsPerYear,
        IReadOnlyList<double> zeroRateMaturities,
        CancellationToken cancellationToken = default) =>
        ScenarioGenerator.Generate(EngineFor(cancellationToken), market, settings, years, stepsPerYear, zeroRateMaturities);

    internal Engine EngineFor(CancellationToken cancellationToken) =>
        new(Compiler, new Workers(Threads, Progress, cancellationToken), ReusesScenarios ? scenarios : null) { Ledger = Ledger };
}
