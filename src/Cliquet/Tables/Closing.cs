namespace Cliquet.Tables;

/// <summary>What holds past the end of a table.</summary>
/// <param name="Rate">A rate, taken as it stands, with no scale or improvement; null repeats the table's last.</param>
internal sealed record Closing(double? Rate)
{
    public static Closing Last { get; } = new((double?)null);
}
