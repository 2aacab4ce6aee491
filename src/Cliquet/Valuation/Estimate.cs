namespace Cliquet.Valuation;

/// <summary>A number with its sampling error, which is zero where nothing was simulated.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="StandardError">The standard deviation that the estimate would show over many seeds.</param>
public readonly record struct Estimate(double Value, double StandardError);
