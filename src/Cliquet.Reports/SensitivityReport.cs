using Cliquet.Analysis.Sensitivities;
using Cliquet.Reports.Charts;
using Cliquet.Simulation;
using Cliquet.Valuation;

namespace Cliquet.Reports;

/// <summary>A result's derivatives: those by the job's numbers, the largest effect first, and then those by the points of the curve.</summary>
internal static class SensitivityReport
{
    private const string Meaning = "An effect is the derivative times a percentage point for a rate, a share or a scale, and times 1% of any other input.";
    private const int MostInTornado = 20;

    public static Report Of(string title, SensitivityOutcome outcome)
    {
        Sensitivity[] inputs = [.. outcome.Sensitivities.Where(each => each.Input.Maturity is null).OrderByDescending(each => Math.Abs(Effect(each).Value))];
        Sensitivity[] curve = [.. outcome.Sensitivities.Where(each => each.Input.Maturity is not null)];

        // A value that is 0 but for rounding has no duration.
        double value = outcome.Target.Estimate.Value;
        value = Array.Exists(curve, point => Math.Abs(value) < 1e-12 * Math.Abs(point.Derivative.Value)) ? 0 : value;
        Sampled shift = curve.Aggregate((Sampled)0, (sum, point) => sum + point.Derivative);
        Figure[] duration = curve.Length == 0 || value == 0
            ? []
            : [new Figure("duration", "Duration: the sum of the key-rate durations", EstimateOf(shift / -value))];
        ReportTable[] byInput = inputs.Length == 0 ? [] : [Table("sensitivities", $"Derivatives of {outcome.Target.Name}", inputs)];
        return new Report(title)
        {
            Results = [outcome.Target, .. outcome.Target.Name == "duration" ? [] : duration],
            Tables = curve.Length == 0 ? byInput : [.. byInput, KeyRates(curve, value)],
            MainTable = outcome.Sensitivities.Count == 0 ? null : Table("sensitivities", "", [.. inputs, .. curve]),
            Notes = [Meaning, .. outcome.Notes],
        };
    }

    /// <summary>A tornado of the largest effects, with the curve as one parallel move, and the derivative along the curve.</summary>
    public static ChartGroup[] Charts(SensitivityOutcome outcome)
    {
        Sensitivity[] curve = [.. outcome.Sensitivities.Where(each => each.Input.Maturity is not null)];
        List<(string Label, double Effect)> effects = [.. outcome.Sensitivities.Except(curve).Select(each => (each.Input.Key, Effect(each).Value))];
        effects.AddRange(curve.Length == 0 ? [] : [("market.curve.shift", curve.Sum(point => Effect(point).Value))]);
        var change = new Scale($"Change in {outcome.Target.Name}", "its own units");
        IEnumerable<Swing> swings = effects.OrderByDescending(each => Math.Abs(each.Effect)).Take(MostInTornado)
            .Select(each => new Swing(each.Label, -each.Effect, each.Effect));
        Chart[] charts =
        [
            BarChart.Tornado("What matters most", change, swings, "Input lower", "Input higher"),
            new BarChart(
                "One zero rate a point higher",
                "Maturity in years",
                change,
                [.. curve.Select(point => Wording.Number(point.Input.Maturity!.Value))],
                [new BarSide("Effect", [.. curve.Select(point => (double?)Effect(point).Value)])]),
        ];
        return effects.Count == 0 ? [] : [new ChartGroup("Effects", charts[..(curve.Length == 0 ? 1 : 2)]) { Introduction = Meaning }];
    }

    private static Estimate EstimateOf(Sampled sampled) => new(Rounding.WithoutNegativeZero(sampled.Value), sampled.StandardError);

    private static Sampled Effect(Sensitivity sensitivity) => sensitivity.Derivative * sensitivity.Input.Move;

    private static EstimateColumn Estimates(string name, Sensitivity[] rows, Func<Sensitivity, Sampled?> cell) =>
        new(name, [.. rows.Select(row => cell(row) is { } sampled ? EstimateOf(sampled) : (Estimate?)null)]);

    private static TextColumn Methods(Sensitivity[] rows) => new("method", [.. rows.Select(row => row.IsReverse ? "reverse" : "differences")]);

    private static ReportTable Table(string name, string title, Sensitivity[] rows) => new(name, title,
    [
        new TextColumn("input", [.. rows.Select(row => row.Input.Key)]),
        new NumberColumn("at", [.. rows.Select(row => (double?)row.Input.Value)]) { IsMixed = true },
        Estimates("derivative", rows, row => row.Derivative),
        Estimates("effect", rows, Effect),
        Methods(rows),
    ]);

    private static ReportTable KeyRates(Sensitivity[] rows, double value) => new("key_rates", "By zero rate",
    [
        new NumberColumn("maturity", [.. rows.Select(row => row.Input.Maturity)]),
        new NumberColumn("zero_rate", [.. rows.Select(row => (double?)row.Input.Value)]) { IsPercent = true },
        Estimates("derivative", rows, row => row.Derivative),
        Estimates("duration", rows, row => value == 0 ? null : row.Derivative / -value),
        Methods(rows),
    ]);
}
