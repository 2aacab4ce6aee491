using Cliquet.Tables;

namespace Cliquet.Files.Tables;

/// <summary>What a table is for, as far as its name tells. It decides which numbers are plausible.</summary>
internal sealed record TablePurpose(bool IsMortality, bool IsLapse, bool IsImprovement)
{
    public static TablePurpose Improvement { get; } = new(IsMortality: false, IsLapse: false, IsImprovement: true);

    public double Lowest => IsImprovement ? -ImprovementScale.LargestRate : 0;

    public double Highest => IsImprovement ? ImprovementScale.LargestRate : 1;

    public static TablePurpose Of(string name) => new(
        IsMortality: name.Contains("mortality", StringComparison.OrdinalIgnoreCase),
        IsLapse: name.Contains("lapse", StringComparison.OrdinalIgnoreCase) || name.Contains("surrender", StringComparison.OrdinalIgnoreCase),
        IsImprovement: false);

    /// <summary>What keys stand for that have no heading to say so. No table by age ends in childhood.</summary>
    public RateAxis AxisFrom(int firstKey, int lastKey = int.MaxValue) =>
        firstKey == 1 && (IsLapse || (!IsMortality && !IsImprovement && lastKey < 16)) ? RateAxis.Duration : RateAxis.Age;
}
