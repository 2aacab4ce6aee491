namespace Cliquet.Reports.Charts;

/// <summary>From one total to the next by way of the changes between them.</summary>
internal sealed record Waterfall(string Title, Scale Amount, IReadOnlyList<WaterfallStep> Steps) : Chart(Title)
{
    public override ReportTable Numbers => new("chart", "",
    [
        new TextColumn("Item", [.. Steps.Select(step => step.Label)]),
        Amount.Column(Amount.Label, Steps.Select(step => (double?)step.Amount)),
    ]);

    public override Dictionary<string, object?> Drawing => new()
    {
        ["kind"] = "waterfall",
        ["x"] = Amount.Drawing,
        ["labels"] = Steps.Select(step => step.Label),
        ["amounts"] = Steps.Select(step => step.Amount),
        ["totals"] = Steps.Select(step => step.IsTotal),
        ["texts"] = Steps.Select(Spell),
    };

    // All to the same place, at which the largest change has three digits.
    private string Spell(WaterfallStep step)
    {
        double largest = Steps.Max(each => each.IsTotal ? 0 : Math.Abs(each.Amount));
        int decimals = largest > 0 ? (int)Math.Clamp(2 - Math.Floor(Math.Log10(largest)), 0, 6) : 0;
        return (step.Amount < 0 ? "−" : step.IsTotal ? "" : "+") + Rounding.Fixed(Math.Abs(step.Amount), decimals);
    }
}

/// <summary>A total, or a change with its sign.</summary>
internal sealed record WaterfallStep(string Label, double Amount, bool IsTotal);
