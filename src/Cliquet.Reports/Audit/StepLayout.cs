using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Valuation;

namespace Cliquet.Reports.Audit;

/// <summary>Where things stand on the sheet of steps: the step and time, the inputs, then three columns for each series and each result by step.</summary>
internal sealed class StepLayout
{
    public const string Name = "Steps";
    public const int HeadingRows = 5;
    public const int KeyColumns = 2;

    /// <summary>The formula, the engine's number and the difference.</summary>
    public const int ColumnsCompared = 3;

    private readonly PathValues path;
    private readonly Dictionary<object, int> columns = [];
    private readonly Dictionary<Series, int> ranks;

    public StepLayout(PathValues path, Dependencies dependencies)
    {
        this.path = path;
        ranks = path.Order.Select((series, rank) => (series, rank)).ToDictionary();
        Inputs =
        [
            .. path.Series.Where(series => series.Rule is not null).SelectMany(series => series.Rule!
                .Parts(part => dependencies.KindOfInput(part) is null && !part.Operation.HasCounter())
                .Where(part => dependencies.KindOfInput(part) is not null)
                .Select(part => (series, part))),
        ];
        ResultsByStep = [.. path.Results.Where(result => result.Steps is not null)];
        Width = KeyColumns;
        Place(path.Levels.Select(KeyOf), 1);
        Place(Inputs.Select(input => input.Node), 1);
        Place([.. path.Series, .. ResultsByStep], ColumnsCompared);
    }

    /// <summary>The parts of rules that cannot be formulas.</summary>
    public IReadOnlyList<(Series Owner, Node Node)> Inputs { get; }

    public IReadOnlyList<Result> ResultsByStep { get; }

    public int Width { get; private set; }

    public static int RowOf(int step) => HeadingRows + 1 + step;

    public static Code StepCell(int step, int? lastStep = null) => Cell(0, step, lastStep);

    public static Code Cell(int column, int step, int? lastStep = null) => Code.Cell(Name, column, RowOf(step), lastStep is { } last ? RowOf(last) : null);

    /// <summary>The column of a series, an input or a result by step; null if it has none.</summary>
    public int? ColumnOf(object shown) => columns.TryGetValue(shown, out int column) ? column : null;

    /// <summary>The column that a read of a series or of the market falls in. For a present value it is that of the discount factors.</summary>
    public int ColumnRead(Node read) => columns[KeyOf(read)];

    /// <summary>
    /// The steps that a read may fall on. A rule reads its own step only of series that are computed before it, and ranges end
    /// there, so that Excel never sees a circular reference.
    /// </summary>
    public (int First, int Last) Readable(Node read, Scope scope)
    {
        var series = read.Subject as Series;
        int last = scope.Reader is not { } reader ? path.Last : series is null || ranks[series] < ranks[reader] ? scope.Step : scope.Step - 1;
        return (series is { Start: null } ? 1 : 0, series is { HasLaterSteps: false } ? 0 : last);
    }

    private static object KeyOf(Node read) => read.Operation is Operation.Read or Operation.Index ? read.Subject! : Operation.Discount;

    private void Place(IEnumerable<object> shown, int width)
    {
        foreach (object each in shown)
        {
            columns[each] = Width;
            Width += width;
        }
    }
}
