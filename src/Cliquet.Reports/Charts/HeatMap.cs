namespace Cliquet.Reports.Charts;

/// <summary>A quantity over a grid of two others, as colours and curves of equal value.</summary>
/// <param name="Title">Its heading.</param>
/// <param name="X">Across.</param>
/// <param name="Y">Up.</param>
/// <param name="Value">What the colour shows.</param>
/// <param name="Columns">The positions on <paramref name="X"/>, rising.</param>
/// <param name="Rows">The positions on <paramref name="Y"/>, rising.</param>
/// <param name="Cells">By column, then row. Null where there is no value.</param>
internal sealed record HeatMap(string Title, Scale X, Scale Y, Scale Value, double[] Columns, double[] Rows, double?[][] Cells) : Chart(Title)
{
    private const int MostLevels = 10;

    public bool HasContours { get; init; } = true;

    /// <summary>Whether the colours part at 0, as for errors.</summary>
    public bool IsSigned { get; init; }

    public override ReportTable Numbers
    {
        get
        {
            int decimals = Rounding.SharedDecimals([.. Known.Select(value => Value.IsPercent ? 100 * value : value)]);
            IEnumerable<Column> byRow = Rows.Select((y, row) =>
                Value.Column($"{Y.Name} {Y.Spell(y)}", Cells.Select(column => column[row])) with { Decimals = decimals });
            return new ReportTable("chart", "", [X.Column(X.Label, Columns.Cast<double?>()), .. byRow]);
        }
    }

    public override Dictionary<string, object?> Drawing => new()
    {
        ["kind"] = "heat",
        ["x"] = X.Drawing,
        ["y"] = Y.Drawing,
        ["value"] = Value.Drawing,
        ["columns"] = Columns,
        ["rows"] = Rows,
        ["cells"] = Cells,
        ["signed"] = IsSigned,
        ["contours"] = Levels.Select(level => new Dictionary<string, object?> { ["label"] = Value.Spell(level), ["segments"] = Contour(level) }),
    };

    private IEnumerable<double> Known => Cells.SelectMany(column => column).OfType<double>();

    private double[] Levels => HasContours && Known.Any() ? RoundNumbers.Between(Known.Min(), Known.Max(), MostLevels) : [];

    /// <summary>Where the quantity equals a level, as segments x₁, y₁, x₂, y₂. It is taken to be linear between neighbours (marching squares).</summary>
    public List<double[]> Contour(double level)
    {
        List<double[]> segments = [];
        for (int i = 0; i + 1 < Columns.Length; i++)
        {
            for (int j = 0; j + 1 < Rows.Length; j++)
            {
                (int I, int J)[] corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)];
                double[][] crossings = [.. corners.Select((from, k) => Crossing(from, corners[(k + 1) % 4], level)).OfType<double[]>()];

                // At a saddle, the middle decides which corners are joined.
                bool turns = crossings.Length == 4 && Cells[i][j] < level != corners.Average(corner => Cells[corner.I][corner.J]) < level;
                IEnumerable<double[]> ends = turns ? [crossings[3], .. crossings[..3]] : crossings;
                segments.AddRange(ends.Chunk(2).Where(pair => pair.Length == 2).Select(pair => (double[])[.. pair[0], .. pair[1]]));
            }
        }

        return segments;
    }

    private double[]? Crossing((int I, int J) from, (int I, int J) to, double level)
    {
        if (Cells[from.I][from.J] is not { } a || Cells[to.I][to.J] is not { } b || a < level == b < level)
        {
            return null;
        }

        double share = (level - a) / (b - a);
        return [double.Lerp(Columns[from.I], Columns[to.I], share), double.Lerp(Rows[from.J], Rows[to.J], share)];
    }
}
