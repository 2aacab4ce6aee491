namespace Cliquet.Reports.Charts;

/// <summary>Level bars, a row for each label.</summary>
/// <param name="Title">Its heading.</param>
/// <param name="Subject">What the rows are, such as <c>Shock</c>.</param>
/// <param name="Amount">Along the bars.</param>
/// <param name="Labels">From top to bottom.</param>
/// <param name="Sides">One or more bars for each row.</param>
internal sealed record BarChart(string Title, string Subject, Scale Amount, IReadOnlyList<string> Labels, IReadOnlyList<BarSide> Sides) : Chart(Title)
{
    /// <summary>Whether a row's bars start from the same line, and not one below the other.</summary>
    public bool IsOverlaid { get; init; }

    public override ReportTable Numbers =>
        new("chart", "", [new TextColumn(Subject, Labels), .. Sides.Select(side => Amount.Column(side.Name, side.Values))]);

    public override Dictionary<string, object?> Drawing => new()
    {
        ["kind"] = "bars",
        ["x"] = Amount.Drawing,
        ["labels"] = Labels,
        ["overlaid"] = IsOverlaid,
        ["sides"] = Sides.Select(side => new Dictionary<string, object?>
        {
            ["name"] = side.Name,
            ["values"] = side.Values,
            ["texts"] = side.Values.Select(value => value is { } amount ? Amount.Spell(amount) : ""),
        }),
    };

    /// <summary>The change in a result when each input moves down and up, with the widest swing on top.</summary>
    public static BarChart Tornado(string title, Scale change, IEnumerable<Swing> swings, string downName, string upName)
    {
        Swing[] rows = [.. swings.OrderByDescending(swing => Math.Max(Math.Abs(swing.Down), Math.Abs(swing.Up)))];
        BarSide[] sides = [new(downName, [.. rows.Select(row => row.Down)]), new(upName, [.. rows.Select(row => row.Up)])];
        return new BarChart(title, "Input", change, [.. rows.Select(row => row.Label)], sides) { IsOverlaid = true, IsWide = true };
    }
}

internal sealed record BarSide(string Name, IReadOnlyList<double?> Values);

/// <summary>A row of a tornado chart.</summary>
internal sealed record Swing(string Label, double Down, double Up);
