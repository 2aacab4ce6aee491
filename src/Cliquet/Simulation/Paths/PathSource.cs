using Cliquet.Language.Graph;
using Cliquet.Simulation.Kernel;

namespace Cliquet.Simulation.Paths;

/// <summary>Supplies a model's input series for any block of paths.</summary>
internal abstract class PathSource
{
    public abstract long Paths { get; }

    /// <summary>Whether any two paths are independent, and not only those of different replicates.</summary>
    public virtual bool AreIndependent => false;

    /// <summary>Prepares to fill these inputs at steps 1 to last. The outcome may be used from many threads at once.</summary>
    public abstract Action<PathRange, IInputRows> Prepare(IReadOnlyList<Series> inputs, int last);
}
