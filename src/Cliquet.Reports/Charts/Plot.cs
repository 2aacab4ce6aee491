using Cliquet.Valuation;

namespace Cliquet.Reports.Charts;

/// <summary>Lines, bands, points and bars over one numeric axis.</summary>
/// <param name="Title">Its heading.</param>
/// <param name="X">Across.</param>
/// <param name="Y">Up.</param>
/// <param name="Positions">On <paramref name="X"/>, rising.</param>
/// <param name="Traces">From back to front, each with a value for every position.</param>
internal sealed record Plot(string Title, Scale X, Scale Y, IReadOnlyList<double> Positions, IReadOnlyList<Trace> Traces) : Chart(Title)
{
    private const int UsualBins = 40;

    /// <summary>Labelled lines at positions on <see cref="X"/>.</summary>
    public IReadOnlyList<Mark> Marks { get; init; } = [];

    public override ReportTable Numbers => new("chart", "",
    [
        X.Column(X.Label, Positions.Cast<double?>()),
        .. Traces.SelectMany(trace => trace.Upper is { } upper
            ? [Y.Column($"{trace.Name}: low", trace.Values), Y.Column($"{trace.Name}: high", upper)]
            : new[] { Y.Column(trace.Name, trace.Values) }),
    ]);

    public override Dictionary<string, object?> Drawing => new()
    {
        ["kind"] = "plot",
        ["x"] = X.Drawing,
        ["y"] = Y.Drawing,
        ["positions"] = Positions,
        ["marks"] = Marks.Select(mark => new object[] { mark.Position, mark.Label }),
        ["traces"] = Traces.Select(trace => new Dictionary<string, object?>
        {
            ["name"] = trace.Name,
            ["kind"] = trace.Kind.ToString().ToLowerInvariant(),
            ["colour"] = trace.Colour,
            ["values"] = trace.Values,
            ["upper"] = trace.Upper,
        }),
    };

    /// <summary>The share of a sorted sample in bins of a round width. A tail of up to 0.5% is left out, so that it cannot squeeze the rest.</summary>
    public static Plot Histogram(string title, Scale x, IReadOnlyList<double> sorted)
    {
        (double lowest, double highest) = (sorted[sorted.Count / 200], sorted[^(1 + (sorted.Count / 200))]);
        double width = RoundNumbers.Step(Math.Max(highest - lowest, 1e-6 * Math.Max(Math.Abs(highest), 1e-6)), UsualBins);
        double first = Math.Floor(lowest / width);
        double[] shares = new double[(int)(Math.Floor(highest / width) - first) + 1];
        foreach (double bin in sorted.Select(value => Math.Floor(value / width) - first).Where(bin => bin >= 0 && bin < shares.Length))
        {
            shares[(int)bin] += 1.0 / sorted.Count;
        }

        double[] middles = [.. shares.Select((_, bin) => (first + bin + 0.5) * width)];
        return new Plot(title, x, Scale.Percent("Share of paths"), middles, [Trace.Of("Share of paths", TraceKind.Bins, shares)]);
    }
}

internal enum TraceKind
{
    Line,

    /// <summary>A dashed line to compare the others with.</summary>
    Reference,
    Points,
    Bars,

    /// <summary>Bars that touch.</summary>
    Bins,
    Band,
}

/// <summary>One thing drawn in a plot. Null leaves a gap.</summary>
internal sealed record Trace(string Name, TraceKind Kind, IReadOnlyList<double?> Values)
{
    /// <summary>The <see cref="Colour"/> of what has failed.</summary>
    public const int Red = 6;

    /// <summary>A band's upper edge.</summary>
    public IReadOnlyList<double?>? Upper { get; private init; }

    /// <summary>The position in the palette. Traces that belong together share one.</summary>
    public int Colour { get; init; }

    public static Trace Of(string name, TraceKind kind, IEnumerable<double> values) => new(name, kind, [.. values.Cast<double?>()]);

    public static Trace Band(string name, IEnumerable<double> lower, IEnumerable<double> upper) =>
        Of(name, TraceKind.Band, lower) with { Upper = [.. upper.Cast<double?>()] };

    /// <summary>Estimates as a line, inside a band of two standard errors if they have any.</summary>
    public static Trace[] WithErrors(string name, IReadOnlyList<Estimate?> estimates)
    {
        double?[] Edge(double errors) => [.. estimates.Select(estimate => estimate?.Value + (errors * estimate?.StandardError))];

        var line = new Trace(name, TraceKind.Line, Edge(0));
        return estimates.Any(estimate => estimate?.StandardError > 0)
            ? [new("± 2 standard errors", TraceKind.Band, Edge(-2)) { Upper = Edge(2) }, line]
            : [line];
    }
}

internal sealed record Mark(double Position, string Label);
