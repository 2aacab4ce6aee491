namespace Cliquet.Analysis.Sensitivities;

/// <summary>The ways of making the reverse sweep. They differ in the last digits, so a stored run is repeated with the one that it names.</summary>
internal enum SweepEdition
{
    /// <summary>The chain rule as written, with each policy differentiating the market for itself. Any condition on the path stops it.</summary>
    Plain = 1,

    /// <summary>Arranged for speed. It also passes conditions at which the payoff is found not to jump.</summary>
    Fast = 2,

    /// <summary>Also keeps costly values, and credits what a policy reads of the market to just the inputs that move it.</summary>
    Sparse = 3,
}
