using System.Collections.Immutable;
using Cliquet.Language.Graph;

namespace Cliquet.Markets.Dynamics;

/// <summary>One of the market's independent Brownian motions, sampled so many times a step.</summary>
internal sealed record RiskFactor(int Number, int Substeps);

/// <summary>A factor's standard normal increment over one substep.</summary>
internal sealed record Shock(RiskFactor Factor, int Substep) : PathInput;

/// <summary>A variable of an imported <see cref="ScenarioSet"/>.</summary>
internal sealed record ScenarioColumn(ImmutableArray<double> Values) : PathInput;

/// <summary>Numbers a market's factors. The numbers depend on the market alone, so every product sees the same paths.</summary>
internal sealed class RiskFactors
{
    public int Count { get; private set; }

    /// <summary>A new factor's increments over the substeps of step t.</summary>
    public Node[] Add(int substeps = 1)
    {
        var factor = new RiskFactor(Count++, substeps);
        var shocks = new Node[substeps];
        for (int i = 0; i < substeps; i++)
        {
            shocks[i] = new Series("shock") { Input = new Shock(factor, i) }.Now;
        }

        return shocks;
    }
}
