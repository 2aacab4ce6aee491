namespace Cliquet.Valuation.Surrender.Lattice;

/// <summary>The lattice cannot take a contract. The message is a clause that says why.</summary>
internal sealed class LatticeRefusalException(string reason) : Exception(reason);
