namespace Cliquet.Files.Tabular;

/// <summary>What stands before a number's decimals. The other of the two may group its thousands.</summary>
internal enum DecimalMark
{
    Point,
    Comma,
}
