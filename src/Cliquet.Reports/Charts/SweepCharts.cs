using Cliquet.Analysis.Designs;
using Cliquet.Language;
using Cliquet.Valuation;

namespace Cliquet.Reports.Charts;

/// <summary>A sweep as lines over one key, or as heat maps and curves of equal value over two.</summary>
internal sealed class SweepCharts
{
    private const int MostLines = 8;
    private const int MostResults = 12;
    private const string ContourCaption = "The lines are curves of equal value, interpolated between the points.";

    private readonly Fairness? fairness;
    private readonly ProductGraph product;
    private readonly SweepPoint[] points;
    private readonly DesignKey[] keys;

    // The results that change, the leading one first. It is kept even if it does not.
    private readonly Figure[] results;

    public SweepCharts(Sweep sweep, IReadOnlyList<SweepPoint> points, ProductGraph product)
    {
        (fairness, this.product, this.points) = (sweep.Fairness, product, [.. points]);
        keys = [.. sweep.Axes.OrderBy(axis => axis.Steps!.Count == 1).Where((axis, i) => i == 0 || axis.Steps!.Count > 1).Select(axis => axis.Key)];
        Figure[] all = [.. points.SelectMany(point => point.Result?.Figures ?? []).DistinctBy(figure => figure.Name)];
        results =
        [
            .. all.OrderBy(figure => (figure.Name != Fairness.SolutionName, !Varies(figure.Name), figure.Name != ProductGraph.ValueName))
                .Where((figure, i) => i == 0 || Varies(figure.Name)).Take(MostResults),
        ];
    }

    public static Scale ScaleOf(DesignKey key, ProductGraph product)
    {
        string name = key.Path.StartsWith("parameters.", StringComparison.Ordinal) ? key.Path["parameters.".Length..] : key.Path;
        Parameter? parameter = product.Parameters.FirstOrDefault(each => each.Name == name);
        return key.IsPercent ? Scale.Percent(name)
            : parameter is not null && Analysis.MoneyUnits.IsMoney(parameter) ? new Scale(name, Scale.Currency)
            : new Scale(name, name is "term" or "age" ? Scale.Years.Unit : null);
    }

    /// <summary>Where the leading result is lowest and highest.</summary>
    public Headline[] Headlines()
    {
        if (results is not [var lead, ..])
        {
            return [new Headline("Points with results", "None")];
        }

        SweepPoint[] valued = [.. points.Where(point => Find(point, lead.Name) is not null).OrderBy(point => Find(point, lead.Name)!.Value.Value)];
        Scale scale = ScaleOf(lead.Name);
        Headline At(string extreme, SweepPoint point) => Headline.Of(
            $"{extreme} {scale.Name}, at {string.Join(" and ", keys.Select(key => $"{ScaleOf(key, product).Name} {key.Spell(point.Design[key])}"))}",
            Find(point, lead.Name)!.Value,
            scale.IsPercent);
        string ofAll = $"of {Wording.Count(points.Length)}";
        return [At("Lowest", valued[0]), At("Highest", valued[^1]), new Headline("Points with results", Wording.Count(valued.Length), ofAll)];
    }

    public ChartGroup[] Groups()
    {
        if (results is not [var lead, .. var others])
        {
            return [];
        }

        string heading = fairness is null ? "Over the designs" : $"Designs with {fairness.Target}";
        Chart[] leading = keys.Length == 1
            ? [Line(lead)]
            : [Map(lead) with { IsWide = true, Caption = ContourCaption }, Lines(lead) with { IsWide = true }];
        Chart[] further = [.. others.Select(figure => keys.Length == 1 ? Line(figure) : (Chart)Map(figure))];
        return [new(heading, fairness is null ? leading : [.. leading.Reverse()]), new("The other results", further)];
    }

    /// <summary>One result over the only key, or null if no point has it.</summary>
    public Plot? Line(string name) =>
        points.SelectMany(point => point.Result?.Figures ?? []).FirstOrDefault(figure => figure.Name == name) is { } figure ? Line(figure) : null;

    private static Estimate? Find(SweepPoint? point, string name) => point?.Result?.Figures.FirstOrDefault(figure => figure.Name == name)?.Estimate;

    private Plot Line(Figure figure)
    {
        SweepPoint[] ordered = [.. points.OrderBy(point => point.Design[keys[0]])];
        Scale scale = ScaleOf(figure.Name);
        Trace[] traces = Trace.WithErrors(scale.Name, [.. ordered.Select(point => Find(point, figure.Name))]);
        return new Plot(TitleOf(figure), ScaleOf(keys[0], product), scale, [.. ordered.Select(point => point.Design[keys[0]])], traces);
    }

    private Plot Lines(Figure figure)
    {
        HeatMap map = Map(figure);
        int count = Math.Min(map.Rows.Length, MostLines);
        IEnumerable<Trace> traces = Enumerable.Range(0, count).Select(line => line * (map.Rows.Length - 1) / (count - 1)).Select((row, line) =>
            new Trace(map.Y.Spell(map.Rows[row]), TraceKind.Line, [.. map.Cells.Select(column => column[row])]) { Colour = line });
        return new Plot($"{map.Title}, by {map.Y.Name}", map.X, map.Value, map.Columns, [.. traces]);
    }

    private HeatMap Map(Figure figure)
    {
        double[] Positions(DesignKey key) => [.. points.Select(point => point.Design[key]).Distinct().Order()];

        ILookup<(double, double), SweepPoint> grid = points.ToLookup(point => (point.Design[keys[0]], point.Design[keys[1]]));
        (double[] columns, double[] rows) = (Positions(keys[0]), Positions(keys[1]));
        double?[][] cells = [.. columns.Select(x => rows.Select(y => Find(grid[(x, y)].FirstOrDefault(), figure.Name)?.Value).ToArray())];
        return new HeatMap(TitleOf(figure), ScaleOf(keys[0], product), ScaleOf(keys[1], product), ScaleOf(figure.Name), columns, rows, cells);
    }

    private string TitleOf(Figure figure) => fairness is not null && figure.Name == Fairness.SolutionName
        ? $"The {ScaleOf(figure.Name).Name} at which {fairness.Target}"
        : Labels.Of(figure);

    private Scale ScaleOf(string name) => fairness is not null && name == Fairness.SolutionName
        ? ScaleOf(fairness.Key, product)
        : Labels.ScaleOf(name, product, Values(name).Max(Math.Abs));

    private double[] Values(string name) => [.. points.Select(point => Find(point, name)?.Value).OfType<double>()];

    private bool Varies(string name) => Values(name) is var values && values.Max() - values.Min() > 1e-7 * values.Max(Math.Abs);
}
