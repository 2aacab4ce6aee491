using System.Globalization;

namespace Cliquet.Reports.Charts;

/// <summary>A picture of some numbers. Only HTML shows it.</summary>
/// <param name="Title">Its heading.</param>
internal abstract record Chart(string Title)
{
    /// <summary>A sentence on how to read it.</summary>
    public string? Caption { get; init; }

    /// <summary>Whether it takes the page's width, and not half of it.</summary>
    public bool IsWide { get; init; }

    /// <summary>Every number that is drawn. The tooltips are read from this too.</summary>
    public abstract ReportTable Numbers { get; }

    /// <summary>What <c>charts.js</c> draws from, as maps, lists, numbers and text.</summary>
    public abstract Dictionary<string, object?> Drawing { get; }
}

/// <summary>Charts under one heading.</summary>
internal sealed record ChartGroup(string Heading, IReadOnlyList<Chart> Charts)
{
    public string? Introduction { get; init; }

    /// <summary>Whether the reader has to open it. It is printed only then.</summary>
    public bool IsFolded { get; init; }
}

/// <summary>What a direction in a chart measures.</summary>
/// <param name="Name">The quantity.</param>
/// <param name="Unit">Null for a count or a pure number.</param>
internal sealed record Scale(string Name, string? Unit = null)
{
    public const string Currency = "currency units";
    private const string PercentSign = "%";

    public static Scale Years { get; } = new("Time", "years");

    public bool IsPercent => Unit == PercentSign;

    public bool IsLogarithmic { get; init; }

    public string Label => Unit is null ? Name : $"{Name} ({Unit})";

    public Dictionary<string, object?> Drawing => new() { ["label"] = Label, ["percent"] = IsPercent, ["log"] = IsLogarithmic };

    /// <summary>A scale on which 0.035 is shown as 3.5%.</summary>
    public static Scale Percent(string name) => new(name, PercentSign);

    /// <summary>A number that has overflowed, such as the edge of a band, is left out, as it is from the drawing.</summary>
    public NumberColumn Column(string name, IEnumerable<double?> cells) =>
        new(name, [.. cells.Select(cell => cell is { } number && double.IsFinite(number) ? cell : null)]) { IsPercent = IsPercent };

    /// <summary>A number on this scale, to at least four significant digits.</summary>
    public string Spell(double value) => IsPercent ? Brief(100 * value) + PercentSign : Brief(value);

    private static string Brief(double value) => Math.Abs(value) switch
    {
        >= 1e6 and < 1e15 => (value / 1e6).ToString("#,0.###", CultureInfo.InvariantCulture) + "M",
        >= 1000 => Rounding.Fixed(value, 0),
        _ => Rounding.WithoutNegativeZero(value).ToString("G4", CultureInfo.InvariantCulture),
    };
}
