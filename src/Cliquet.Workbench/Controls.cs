using Cliquet.Files.Jobs;
using Cliquet.Files.Tabular;
using Cliquet.Language;
using Cliquet.Products;
using Cliquet.Reports.Charts;
using Cliquet.Simulation;

namespace Cliquet.Workbench;

/// <summary>A field of the page for one key of the job.</summary>
/// <param name="Kind"><c>number</c>, <c>text</c>, <c>switch</c>, or <c>file</c> for a section that can be loaded from one.</param>
/// <param name="Key">The dotted path.</param>
/// <param name="Label">What the page calls it.</param>
/// <param name="Text">Its value as shown, without a percent sign. Empty if it has none.</param>
internal sealed record Control(string Kind, string Key, string Label, string Text)
{
    public string? Description { get; init; }

    public string? Placeholder { get; init; }

    public bool IsPercent { get; init; }

    /// <summary>In the units of <see cref="Text"/>.</summary>
    public Slider? Slider { get; init; }

    public bool CanBeSolved { get; init; }
}

internal sealed record Slider(double Lowest, double Highest, double Step);

internal sealed record ControlGroup(string Heading, IReadOnlyList<Control> Controls);

/// <summary>The fields for a job. They come from its text, so they are there to mend a job that is refused.</summary>
internal sealed class Controls(MapSetting job, Product product)
{
    private const int Notches = 250;

    private static readonly string[] CurveOptions = ["country", "sheet", "column", "unit", "compounding", "extrapolation"];
    private static readonly string[] TableOptions = ["sheet", "column", "unit", "kind"];

    // The market's keys that get a slider, with a range that suits today's markets. Others can be typed in the job.
    private static readonly (string Ending, double Lowest, double Highest, bool IsPercent)[] MarketKeys =
    [
        ("curve.flat", -0.02, 0.10, true), ("curve.shift", -0.03, 0.03, true), ("rates.volatility", 0, 0.05, true), (".volatility", 0, 0.5, true),
        (".drift", -0.05, 0.15, true), ("_rate", -0.02, 0.10, true), (".mean_reversion", 0, 0.5, false), ("_correlation", -1, 1, false),
    ];

    public ControlGroup[] Groups =>
    [
        new("Product", [.. product.Parameters.Select(OfParameter)]),
        new("Market", [.. Market()]),
        new("Tables", [.. product.Graph.Tables.SelectMany(table => Loadable($"tables.{table.Name}", table.Name, table.Description, TableOptions))]),
        new("Method", [.. Method()]),
    ];

    private static Slider SliderOver(double lowest, double highest, bool isPercent, bool isWhole = false, bool isOpen = false)
    {
        double unit = isPercent ? 100 : 1;
        double step = Math.Max(RoundNumbers.Step(unit * (highest - lowest), Notches), isWhole ? 1 : 0);
        double margin = isOpen ? 0.5 : -1e-9;
        (double first, double last) = (Math.Ceiling((unit * lowest / step) + margin), Math.Floor((unit * highest / step) + 1e-9));
        return new Slider(Math.Round(step * first, 12), Math.Round(step * last, 12), step);
    }

    // The declared range, unless that is so wide that the default would be lost in it.
    private static Slider? SliderFor(Parameter parameter, double value, bool isWhole)
    {
        ValueRange range = parameter.Range;
        double size = Math.Abs(parameter.Default is { } usual and not 0 ? usual : value);
        double reach = parameter.IsPercent ? Math.Max(10 * size, 0.2) : isWhole ? Math.Max(2 * size, 50) : size > 0 ? 2 * size : 1000;
        double lowest = double.IsFinite(range.Lowest) ? Math.Max(range.Lowest, -reach / 2) : value < 0 ? -reach : 0;
        double highest = range.Highest <= 2.5 * reach ? range.Highest : reach;
        return highest > lowest ? SliderOver(lowest, highest, parameter.IsPercent, isWhole, range.IsOpen && lowest == range.Lowest) : null;
    }

    private string? Written(string key) => (JobText.Find(job, key) as ScalarSetting)?.Text;

    private Control Number(string key, string label, double? byDefault, bool isPercent)
    {
        double? value = Written(key) is not { } text ? byDefault : NumberText.TryParse(text, out double number) ? number : null;
        string shown = value is { } known ? Wording.Number(isPercent ? 100 * known : known) : Written(key) ?? "";
        return new Control("number", key, label, shown) { IsPercent = isPercent };
    }

    private Control OfParameter(Parameter parameter)
    {
        string key = $"parameters.{parameter.Name}";
        double? value = NumberText.TryParse(Written(key), out double written) ? written : parameter.Default;
        bool isWhole = parameter.Range.IsWhole || parameter.Name is "term" or "age" or Language.Grid.StepsPerYearName;
        return Number(key, parameter.Name, parameter.Default, parameter.IsPercent) with
        {
            Description = parameter.Description,
            Placeholder = parameter.Equation is not null ? "solved" : parameter.Default is null ? "derived" : null,
            Slider = value is { } known ? SliderFor(parameter, known, isWhole) : null,
            CanBeSolved = !isWhole && parameter.Equation is null,
        };
    }

    private IEnumerable<Control> Market()
    {
        if (JobText.Find(job, "market.scenarios") is not null)
        {
            return [];
        }

        IEnumerable<string> keys =
            JobText.Entries(JobText.Find(job, "market"), "market.").Where(each => each.Entry.Value is ScalarSetting).Select(each => each.Path);
        IEnumerable<Control> numbers =
            from key in keys.Union(JobText.Find(job, "market.curve") is MapSetting ? ["market.curve.shift"] : []).Order(StringComparer.Ordinal)
            from kind in MarketKeys.Where(kind => key.EndsWith(kind.Ending, StringComparison.Ordinal)).Take(1)
            let slider = SliderOver(kind.Lowest, kind.Highest, kind.IsPercent)
            select Number(key, key["market.".Length..], 0, kind.IsPercent) with { Slider = slider, CanBeSolved = true };
        return Loadable("market.curve", "curve", "Maturities and zero rates, or EIOPA's workbook", CurveOptions).Concat(numbers);
    }

    private IEnumerable<Control> Loadable(string key, string label, string? description, string[] options)
    {
        string? file = Written($"{key}.file");
        string source = file ?? Written(key) ?? (JobText.Find(job, key) as MapSetting)?.Entries.FirstOrDefault()?.Key ?? "none";
        bool isWorkbook = Path.GetExtension(file)?.StartsWith(".xls", StringComparison.OrdinalIgnoreCase) == true;
        return options.Where(option => file is not null && (isWorkbook || option is not ("country" or "sheet")))
            .Select(option => new Control("text", $"{key}.{option}", option, Written($"{key}.{option}") ?? "") { Placeholder = "default" })
            .Prepend(new Control("file", key, label, source) { Description = description });
    }

    private IEnumerable<Control> Method()
    {
        if (product.Graph.SurrenderValue is not null)
        {
            yield return new Control("switch", "surrender", "Value the right to surrender", job.Find("surrender") is null ? "" : "on");
        }

        if (JobText.Find(job, "market.scenarios") is null)
        {
            double? usualPaths = Written("simulation.tolerance") is null ? SimulationSettings.DefaultPaths : null;
            yield return Number("simulation.paths", "paths", usualPaths, isPercent: false);
            yield return Number("simulation.seed", "seed", 1, isPercent: false);
        }
    }
}
