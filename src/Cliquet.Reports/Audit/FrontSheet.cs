using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Reports.Workbooks;
using Cliquet.Valuation;

namespace Cliquet.Reports.Audit;

/// <summary>The first sheet: whether all agree, the path's results, the parameters and the constants, side by side so that a change shows at once.</summary>
internal sealed class FrontSheet(Translator translator, Comparison comparison, ProductText text)
{
    public const string Name = "Audit";

    private const int VerdictRow = 3;
    private const int ValueColumn = 1;

    private static readonly double[] Widths = [30, 16, 16, 12, 60, 76];

    private readonly PathValues path = translator.Path;
    private readonly ProductGraph product = translator.Path.Job.Product.Graph;
    private readonly Dependencies dependencies = translator.Dependencies;
    private readonly List<SheetCell[]> rows = [[], [], [], []];
    private readonly List<(string Range, string Formula)> alerts = [];
    private readonly List<(string Cell, double Lowest, double Highest, string Message)> bounds = [];

    private int NextRow => rows.Count + 1;

    /// <summary>Lays the sheet out, once every other formula has been compared.</summary>
    public void Build(Code stepsDiffering)
    {
        Result[] results = [.. path.Results.Where(result => result.Steps is null)];
        HashSet<Constant> reported = [.. results.Select(result => result.Formula.Constant).Where(constant => constant.Parameter == Constant.NoParameter)];
        ILookup<bool, Parameter> isFixed = product.Parameters.ToLookup(parameter => dependencies.WhyFixed(parameter.Constant) is not null);
        Constant[] derived = [.. translator.ConstantNames.Keys.Where(constant => constant.Parameter == Constant.NoParameter && !reported.Contains(constant))];

        Code resultsDiffering = Block("Results on this path", "In the product", results, AddResult);
        Code changed = Block("Parameters to change", "Allowed", [.. isFixed[false]], AddParameter);
        Code fixedChanged = Block("Fixed parameters", "Why it cannot be changed here", [.. isFixed[true]], AddParameter);
        derived = [.. derived.OrderBy(constant => constant.Place?.LineNumber)];
        Code derivedDiffering = Block("Derived constants", "In the product", derived, constant => AddConstant(constant, constant.Description));
        Code unmet = Block("Requirements (1 is met)", "In the product", [.. product.Requirements], AddRequirement);

        rows.Add(Headings("Checks", "", "", "", "", ""));
        Code differing = AddCheck("Numbers that differ", resultsDiffering + derivedDiffering + stepsDiffering);
        (changed, fixedChanged, unmet) =
            (AddCheck("Parameters changed", changed), AddCheck("Fixed parameters changed", fixedChanged), AddCheck("Requirements not met", unmet));
        AddSetting(comparison.ToleranceName, Comparison.Tolerance, "A formula agrees if it is within this share of the engine's number, plus the noise.");
        AddSetting(comparison.NoiseName, comparison.Noise, "What rounding can leave when the largest amounts in this workbook cancel.");
        SetVerdict(differing, changed, fixedChanged, unmet);
    }

    public Sheet ToSheet(string title, IEnumerable<string> notes)
    {
        static SheetCell[] Key(string kind, Tone tone, string meaning) => [SheetCell.Of(kind, tone), SheetCell.Of(meaning)];

        SheetCell[][] legend =
        [
            [],
            Headings("How to read this workbook", "", "", "", "", ""),
            Key("Parameter", Tone.Changeable, "Type another value, and every formula follows. The engine's numbers stay as they were."),
            Key("Input", Tone.Given, "From the engine, and not recomputed here: the market's path, curves, tables, regressions, totals, solved parameters."),
            Key("Formula", Tone.Plain,
                $"Translated from the product's text. Series are on the sheet {StepLayout.Name}, and the terms of sums on {Workings.Name}."),
            Key("#N/A", Tone.Plain, "A formula reads a step, age, maturity or term that is not listed. Run explain again with the parameter set."),
        ];
        string[] omitted = [.. product.Results.Except(path.Results).Select(result => result.Name)];
        IEnumerable<string> all = omitted.Length > 0
            ? notes.Prepend($"Left out, as one path of one policy does not give them: {string.Join(", ", omitted)}.")
            : notes;
        return new Sheet(Name, Widths,
            [[SheetCell.Of(title, Tone.Title)], .. rows.Skip(1), .. legend, [], .. all.Select(note => SheetCell.Wrapped(note).Across(Widths.Length))])
        {
            Alerts = alerts,
            Bounds = bounds,
        };
    }

    private static SheetCell[] Headings(params string[] headings) =>
        [.. headings.Select((heading, column) => SheetCell.Heading(heading, column is >= 1 and <= 3))];

    private static string FormatOf(double value) => NumberFormats.Fixed(Math.Max(Rounding.SharedDecimals([Math.Abs(value) < 1e-9 ? 0 : value]), 2));

    // Gives the number of its rows that differ from the engine.
    private Code Block<T>(string heading, string lastHeading, T[] items, Action<T> add)
    {
        if (items.Length == 0)
        {
            return 0;
        }

        rows.Add(Headings(heading, "Here", "Engine", "Difference", "Description", lastHeading));
        int first = NextRow;
        Array.ForEach(items, add);
        int last = rows.Count;
        alerts.Add(comparison.Alert(Name, ValueColumn, first, last));
        rows.Add([]);
        return comparison.Differing(Name, ValueColumn, first, last);
    }

    private void AddResult(Result result)
    {
        if (result.Formula.Constant.Parameter == Constant.NoParameter)
        {
            AddConstant(result.Formula.Constant, result.Description, Tone.Strong);
        }
        else
        {
            SheetCell cell = Formula(result.Formula, result.Name, path.Of(result.Formula), Tone.Strong);
            AddRow(result.Name, cell, result.Description, text.StatementAt(result.Place));
        }
    }

    private void AddConstant(Constant constant, string? description, Tone tone = Tone.Plain)
    {
        double value = path.Of(constant);
        bool isOfGrid = constant == product.Grid.Last || constant == product.Grid.FundLast;
        SheetCell cell = dependencies.IsTyped(constant) ? Lookup.Given(value, FormatOf(value)) : Formula(constant.Definition, constant.Name, value, tone);
        cell = isOfGrid || constant == product.Grid.StepsPerYear ? cell with { Look = cell.Look with { Format = null } } : cell;
        AddRow(Named(constant), cell, isOfGrid ? "The final step" : description, isOfGrid ? null : text.StatementAt(constant.Place));
    }

    private void AddParameter(Parameter parameter)
    {
        Constant constant = parameter.Constant;
        double value = path.Of(constant);
        string? reason = dependencies.WhyFixed(constant);
        string? format = parameter.IsPercent ? "0.00##%" : parameter.Equation is null ? null : FormatOf(value);
        var look = new Look(reason is null ? Tone.Changeable : Tone.Given, format);
        SheetCell cell = dependencies.IsTyped(constant) ? SheetCell.Of(value, null) : Formula(constant.Definition, constant.Name, value, look.Tone);
        string address = Code.Cell(Name, ValueColumn, NextRow).On(Name);
        if (reason is not null)
        {
            bounds.Add((address, value, value, $"{reason}. Run explain again with --set parameters.{parameter.Name}=…"));
        }
        else if (parameter.RangeText.Length > 0)
        {
            (double lowest, double highest) = (Math.Max(parameter.Range.Lowest, -1e300), Math.Min(parameter.Range.Highest, 1e300));
            bounds.Add((address, lowest, highest, $"{parameter.Name} must be {parameter.RangeText}."));
        }

        AddRow(Named(constant), cell with { Look = look }, parameter.Description, reason ?? parameter.RangeText);
    }

    private void AddRequirement(Requirement requirement)
    {
        Code isMet = Code.If(translator.Condition(requirement.Condition, new Scope("require")), 1, 0);
        AddRow("require", SheetCell.Of(1, null) with { Formula = isMet.On(Name) }, requirement.Message, text.StatementAt(requirement.Place)?.Split('"')[0]);
    }

    // Names the cell in the next row, and gives its label.
    private string Named(Constant constant)
    {
        string name = translator.ConstantNames[constant];
        translator.Names.Define(name, Name, ValueColumn, NextRow);
        return name == constant.Name || constant == product.Grid.FundLast ? name : $"{constant.Name} (named {name})";
    }

    private SheetCell Formula(Node formula, string owner, double value, Tone tone) =>
        SheetCell.Of(value, FormatOf(value), tone) with { Formula = translator.Write(formula, new Scope(owner)).On(Name) };

    private void AddRow(string label, SheetCell cell, string? description, string? remark)
    {
        SheetCell[] compared = comparison.Beside(cell, ValueColumn, NextRow);
        rows.Add([SheetCell.Wrapped(label), .. compared, SheetCell.Wrapped(description), SheetCell.Wrapped(remark, Tone.Quiet)]);
    }

    private Code AddCheck(string label, Code count)
    {
        rows.Add([SheetCell.Of(label), SheetCell.Of(null, "0") with { Formula = count.On(Name) }]);
        return Code.Cell(Name, ValueColumn, rows.Count);
    }

    private void AddSetting(string name, double value, string meaning)
    {
        translator.Names.Define(name, Name, ValueColumn, NextRow);
        rows.Add([SheetCell.Of(name), SheetCell.Of(value, NumberFormats.Scientific), default, default, SheetCell.Of(meaning)]);
    }

    private void SetVerdict(Code differing, Code changed, Code fixedChanged, Code unmet)
    {
        (Code Condition, string Verdict)[] cases =
        [
            (Code.Call("IFERROR", fixedChanged, 0), "Not valid: a fixed parameter has been changed."),
            (Code.Call("ISERROR", differing + changed + fixedChanged + unmet), "Some formulas have no value. Look for #N/A, or undo the change."),
            (unmet, "Not valid: the parameters do not meet a requirement."),
            (changed, "Recomputed for changed parameters. The engine's numbers are for the original ones."),
            (differing, "Some formulas differ from the engine. Their differences are red."),
        ];
        Code verdict = cases.Reverse().Aggregate(
            Code.Quoted($"All {Wording.Count(comparison.Count)} formulas agree with the engine."),
            (otherwise, each) => Code.If(each.Condition, Code.Quoted(each.Verdict), otherwise));

        // The stored text claims nothing, since only the spreadsheet's own arithmetic can confirm the engine's.
        SheetCell cell = SheetCell.Of("Not yet recalculated. Enable editing in Excel, or press Ctrl+Shift+F9 in LibreOffice.", Tone.Verdict);
        rows[VerdictRow - 1] = (cell with { Formula = verdict.On(Name) }).Across(Widths.Length);
        translator.Names.Define(translator.Names.Take("verdict"), Name, 0, VerdictRow);
        string address = Code.Cell(Name, 0, VerdictRow).On(Name);
        alerts.Add((address, $"AND(LEFT({address},3)<>\"All\",LEFT({address},10)<>\"Recomputed\")"));
    }
}
