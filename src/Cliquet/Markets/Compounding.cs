namespace Cliquet.Markets;

/// <summary>How a quoted rate r turns into the price today of 1 paid in T years.</summary>
public enum Compounding
{
    /// <summary>(1 + r)^(−T).</summary>
    Annual,

    /// <summary>e^(−rT).</summary>
    Continuous,
}
