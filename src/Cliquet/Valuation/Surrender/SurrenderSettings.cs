namespace Cliquet.Valuation.Surrender;

internal enum SurrenderMethod
{
    /// <summary>The lattice if it can take the product, and else regression.</summary>
    Auto,
    Lattice,
    Regression,
}

/// <summary>How to value the right to surrender, and whether it may be used at step 0.</summary>
internal sealed record SurrenderSettings(SurrenderMethod Method = SurrenderMethod.Auto, bool AtStart = false);
