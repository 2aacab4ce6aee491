namespace Cliquet.Language;

/// <summary>The values that a parameter may take: <c>in a..b</c>, <c>above a</c>, <c>below b</c>, and perhaps <c>whole</c>.</summary>
internal sealed record ValueRange
{
    public double Lowest { get; init; } = double.NegativeInfinity;

    public double Highest { get; init; } = double.PositiveInfinity;

    /// <summary>Whether the ends themselves are left out, as with <c>above</c> and <c>below</c>.</summary>
    public bool IsOpen { get; init; }

    public bool IsWhole { get; init; }

    /// <summary>As written in the product file; empty if any number will do.</summary>
    public string Text { get; init; } = "";

    public bool Contains(double value) =>
        double.IsFinite(value)
        && (IsOpen ? value > Lowest && value < Highest : value >= Lowest && value <= Highest)
        && (!IsWhole || value == Math.Floor(value));
}
