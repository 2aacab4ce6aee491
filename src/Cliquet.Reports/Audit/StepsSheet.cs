using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Reports.Workbooks;
using Cliquet.Valuation;

namespace Cliquet.Reports.Audit;

/// <summary>The sheet with a row for each step, as <see cref="StepLayout"/> lays it out.</summary>
internal sealed class StepsSheet(Translator translator, Comparison comparison, ProductText text)
{
    /// <summary>The row in which each series counts its cells that differ from the engine.</summary>
    private const int CountRow = StepLayout.HeadingRows - 1;
    private const int MostCells = 2_000_000;
    private const int LongestHeading = 300;

    private readonly PathValues path = translator.Path;
    private readonly StepLayout layout = translator.Layout;
    private readonly List<double> widths = [];
    private readonly List<int> foldable = [];
    private readonly List<(string Range, string Formula)> alerts = [];
    private List<SheetCell>[] rows = [];

    /// <summary>How many cells differ in all.</summary>
    public static Code Differing => new(FormattableString.Invariant($"SUM({StepLayout.Name}!{CountRow}:{CountRow})"));

    public Sheet Build()
    {
        if (layout.Width > Sheet.MostColumns)
        {
            throw Workings.TooLarge($"its steps take {Wording.Count(layout.Width)} columns, and a sheet holds {Wording.Count(Sheet.MostColumns)}");
        }

        if ((long)layout.Width * path.Last > MostCells)
        {
            throw Workings.TooLarge(
                $"its {Wording.Count(path.Last)} steps of {Wording.Count(layout.Width)} columns are more than {Wording.Count(MostCells)} cells");
        }

        rows = [.. Enumerable.Range(0, StepLayout.RowOf(path.Last)).Select(_ => new List<SheetCell>(layout.Width))];
        Code stepsPerYear = translator.CellOf(path.Job.Product.Graph.Grid.StepsPerYear);
        AddKey("step", step => SheetCell.Of(step, null, Tone.Strong));
        AddKey("years", step => SheetCell.Of(step / path.StepsPerYear, NumberFormats.Fixed(path.StepsPerYear == 1 ? 0 : 3)) with
        {
            Formula = (StepLayout.StepCell(step) / stepsPerYear).On(StepLayout.Name),
        });
        foreach (Node level in path.Levels)
        {
            string description = level.Subject is { } index ? index.Description ?? "Total-return index" : "Discount factor";
            AddInput(level.Subject?.Name ?? "discount", description, "the market's path", level, 0);
        }

        foreach ((Series owner, Node input) in layout.Inputs)
        {
            AddInput(input.Operation == Operation.TableRate ? input.Subject!.Name : input.Operation == Operation.Total ? "total" : "conditional_pv",
                $"In {owner.Name}", $"a {translator.Dependencies.KindOfInput(input)}", input, 1);
        }

        foreach (Series series in path.Series)
        {
            string[] statements = [.. new[] { series.Start?.Place, series.Place }.Select(text.StatementAt).OfType<string>().Distinct()];
            AddCompared(series.Name, series.Description, string.Join('\n', statements), step =>
                step == 0 ? (series.Start?.Definition, null) : (series.Rule, series));
        }

        foreach (Result result in layout.ResultsByStep)
        {
            (double from, double to) = (Math.Round(path.Of(result.Steps!.From)), Math.Round(path.Of(result.Steps.To)));
            AddCompared(result.Name, result.Description, text.StatementAt(result.Place), step => (step >= from && step <= to ? result.Formula : null, null));
        }

        return new Sheet(StepLayout.Name, widths, rows.Select(row => row.ToArray()))
        {
            FrozenRows = StepLayout.HeadingRows,
            FrozenColumns = StepLayout.KeyColumns,
            FoldableColumns = foldable,
            Alerts = alerts,
        };
    }

    private static SheetCell Remark(string? remark) =>
        SheetCell.Wrapped(remark?.Length > LongestHeading ? remark[..LongestHeading] + "…" : remark, Tone.Quiet);

    private static (string Format, double Width) FormatOf(IEnumerable<double> numbers)
    {
        double[] finite = [0, .. numbers.Where(double.IsFinite)];

        // Two decimals at least, since a column of zeros or whole numbers need not stay so.
        string format = NumberFormats.Fixed(Math.Max(Rounding.SharedDecimals(finite), 2));
        return (format, Math.Max(NumberFormats.Width(finite.Max(Math.Abs), format), 13));
    }

    private void AddKey(string name, Func<int, SheetCell> cell) =>
        Add([8], [[SheetCell.Heading("")], [default], [default], [default], [SheetCell.Heading(name, overNumbers: true)]], step => [cell(step)]);

    private void AddInput(string name, string description, string kind, Node node, int firstStep)
    {
        double[] values = [.. Enumerable.Range(0, path.Last + 1).Select(step => step < firstStep ? 0 : path.Of(node, (Counter.Step, step)))];
        (string format, double width) = FormatOf(values);
        Add(
            [Math.Max(width, Math.Max(name.Length + 4, 17))],
            [[SheetCell.Heading(name)], [Remark(description)], [Remark($"Input: {kind}")], [default], [SheetCell.Heading("input", overNumbers: true)]],
            step => [step < firstStep ? default : Lookup.Given(values[step], format)]);
    }

    private void AddCompared(string name, string? description, string? statement, Func<int, (Node? Formula, Series? Reader)> at)
    {
        const int Columns = StepLayout.ColumnsCompared;
        int column = widths.Count;
        (int top, int bottom) = (StepLayout.RowOf(0), StepLayout.RowOf(path.Last));
        double[] values =
            [.. Enumerable.Range(0, path.Last + 1).Select(step => at(step).Formula is { } formula ? path.Of(formula, (Counter.Step, step)) : double.NaN)];
        (string format, double width) = FormatOf(values);
        Code differing = comparison.Differing(StepLayout.Name, column, top, bottom);
        SheetCell count = SheetCell.Of(null, "0\" differ\"", Tone.Quiet) with { Formula = differing.On(StepLayout.Name) };
        SheetCell[][] headings =
        [
            SheetCell.Heading(name).Across(Columns),
            Remark(description).Across(Columns),
            Remark(statement).Across(Columns),
            [default, default, count],
            Array.ConvertAll(["formula", "engine", "difference"], heading => SheetCell.Heading(heading, overNumbers: true)),
        ];
        Add([width, width, 12], headings, step =>
        {
            if (!double.IsFinite(values[step]))
            {
                return new SheetCell[Columns];
            }

            (Node? formula, Series? reader) = at(step);
            Scope scope = new Scope(FormattableString.Invariant($"{name}[{step}]")) { Reader = reader }.With(Counter.Step, step, StepLayout.StepCell(step));
            SheetCell cell = SheetCell.Of(values[step], format) with { Formula = translator.Write(formula!, scope).On(StepLayout.Name) };
            return comparison.Beside(cell, column, StepLayout.RowOf(step));
        });
        foldable.AddRange([column + 1, column + 2]);
        alerts.Add(comparison.Alert(StepLayout.Name, column, top, bottom));
    }

    private void Add(double[] columnWidths, SheetCell[][] headings, Func<int, SheetCell[]> cellsAt)
    {
        widths.AddRange(columnWidths);
        for (int row = 0; row < rows.Length; row++)
        {
            SheetCell[] cells = row < headings.Length ? headings[row] : cellsAt(row - headings.Length);
            rows[row].AddRange([cells[0] with { Look = cells[0].Look with { StartsGroup = true } }, .. cells[1..]]);
        }
    }
}
