using Cliquet.Simulation.Kernel;
using Cliquet.Simulation.Paths;
using Cliquet.Simulation.Sharing;

namespace Cliquet.Simulation;

/// <summary>Computes models: with the kernel if anything in them is random, and otherwise with the interpreter alone.</summary>
internal sealed record Engine(KernelCompiler Compiler, Workers Workers, ScenarioCache? Scenarios = null)
{
    /// <summary>If set, estimates are not simulated here but taken from it, and are NaN while they are pending.</summary>
    public Ledger? Ledger { get; init; }

    public SampledResult[] Estimate(Model model, double[] parameters, PathSource source)
    {
        if (model.IsRandom)
        {
            return new ContractRun(model, parameters, source, this).Estimate();
        }

        var interpreter = new Interpreter(model);
        interpreter.Start(parameters);
        interpreter.Run(model.Series);
        return [.. interpreter.Results()
            .Select((result, i) => new SampledResult(model.Results[i], result.FirstStep, Array.ConvertAll(result.Values, value => (Sampled)value)))];
    }

    /// <summary>What each path gives each result, by result, step and path. Every result must be a plain <c>mean</c>.</summary>
    public double[][][] Sample(Model model, double[] parameters, PathSource source, bool inAnyOrder = false) =>
        new ContractRun(model, parameters, source, this).Sample(inAnyOrder);
}
