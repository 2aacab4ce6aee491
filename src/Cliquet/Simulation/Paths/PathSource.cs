using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Paths;

/// <summary>Rows of path inputs, which a source of paths fills.</summary>
internal interface IInputRows
{
    /// <summary>The number of paths, rounded up to whole vectors.</summary>
    int Lanes { get; }

    Span<double> Row(Series input, int step);
}

/// <summary>Supplies a model's input series for any block of paths. Equal sources give the same paths.</summary>
internal abstract record PathSource
{
    public abstract long Paths { get; }

    /// <summary>Paths are drawn for at least so many steps. A policy valued alone then sees the very paths of its portfolio.</summary>
    public int Horizon { get; init; }

    /// <summary>Whether any two paths are independent, and not only those of different replicates.</summary>
    public virtual bool AreIndependent => false;

    /// <summary>Prepares to fill these inputs at steps 1 to last. The outcome may be used from many threads at once.</summary>
    public abstract Action<PathRange, IInputRows> Prepare(IReadOnlyList<Series> inputs, int last);
}
