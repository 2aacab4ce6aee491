using System.Collections.Immutable;
using Cliquet.Files.Curves;
using Cliquet.Files.Tabular;
using Cliquet.Markets;

namespace Cliquet.Files.Scenarios;

/// <summary>What the job says about the columns of a file in the long layout.</summary>
/// <param name="Mapped">The entries of <c>columns</c>: what a column is, and its heading.</param>
/// <param name="Indices">The indices that the product reads.</param>
/// <param name="Compounding">Of zero rates.</param>
/// <param name="Unit">Of zero rates.</param>
internal sealed record ColumnChoices(
    ImmutableArray<(string Name, string Heading)> Mapped, ImmutableArray<string> Indices, Compounding? Compounding, RateUnit? Unit);

/// <summary>Which column of a file in the long layout holds what.</summary>
internal sealed class LongColumns
{
    public const string ScenarioName = "scenario";
    public const string TimeName = "time";
    public const string IndexSuffix = "_index";

    public static readonly string[] Required = [ScenarioName, TimeName, ScenarioVariable.DiscountName];

    public LongColumns(Headings headings, ColumnChoices choices)
    {
        var taken = new OrderedDictionary<int, ScenarioVariable>();
        foreach ((string name, string heading) in choices.Mapped)
        {
            int column = headings.Choose(heading);
            var variable = ScenarioVariable.Named(name);
            Compounding? compounding = variable.Compounding ?? ScenarioVariable.ZeroRate(headings[column])?.Compounding;
            if (!taken.TryAdd(column, variable with { Unit = RateUnits.InHeading(headings[column]), Compounding = compounding }))
            {
                throw new InputException(
                    $"`columns` takes {Wording.Quote(heading)} for both {Wording.Quote(taken[column].Name)} and {Wording.Quote(name)}.");
            }
        }

        string[] mapped = [.. taken.Values.Select(variable => variable.Name)];
        string[] known = [.. Required, Market.EquityName, .. choices.Indices];
        foreach (int column in Enumerable.Range(0, headings.Count).Where(column => !taken.ContainsKey(column) && headings[column].Length > 0))
        {
            if (Recognise(headings[column], known) is { } variable && !mapped.Contains(variable.Name))
            {
                taken[column] = variable;
            }
        }

        if (taken.Keys.GroupBy(column => taken[column].Name).FirstOrDefault(group => group.Count() > 1) is { } twice)
        {
            throw new InputException(
                $"columns {Wording.List(twice.Select(RowReader.Letter), "and")} both hold {Wording.Quote(twice.Key)}. Choose one under `columns`.");
        }

        int[] unused = [.. Enumerable.Range(0, headings.Count).Where(column => !taken.ContainsKey(column) && headings[column].Length > 0)];
        int Require(string name) => taken.Keys.Where(column => taken[column].Name == name).ToArray() is [var found]
            ? found
            : throw NoColumn(name, headings, unused);

        (Scenario, Time, _) = (Require(ScenarioName), Require(TimeName), Require(ScenarioVariable.DiscountName));
        TimesPerYear = Maturity.PerYearUnder(headings[Time]);
        Variables = [.. taken.Where(entry => entry.Key != Scenario && entry.Key != Time).Select(entry => (entry.Key, entry.Value with
        {
            Compounding = entry.Value.Compounding ?? choices.Compounding,
            Unit = choices.Unit ?? entry.Value.Unit,
        }))];
        Unused = [.. unused.Select(column => headings[column])];
    }

    public int Scenario { get; }

    public int Time { get; }

    /// <summary>How many units of time make a year, going by a heading such as <c>time (months)</c>.</summary>
    public double TimesPerYear { get; }

    public (int Column, ScenarioVariable Variable)[] Variables { get; }

    /// <summary>The headings of the columns that are not read.</summary>
    public string[] Unused { get; }

    private static InputException NoColumn(string name, Headings headings, int[] unused) => new(unused.Length == 0
        ? $"there is no column `{name}`. Scenarios need the columns `scenario`, `time` and `discount`. A file with one row a scenario goes under `variables`."
        : $"there is no column `{name}`. Say which it is with `columns: {{ {name}: HEADING }}`, choosing from {headings.List(unused)}.");

    private static ScenarioVariable? Recognise(string heading, string[] known)
    {
        if (Array.Find(known, name => Headings.Matches(heading, name)) is { } name)
        {
            return new ScenarioVariable(name);
        }

        string stem = heading.Replace(' ', '_') is var joined && joined.EndsWith(IndexSuffix, StringComparison.OrdinalIgnoreCase)
            ? joined[..^IndexSuffix.Length]
            : "";
        return stem.Length == 0 ? ScenarioVariable.ZeroRate(heading)
            : Required.Any(name => Headings.Matches(stem, name)) ? null
            : new ScenarioVariable(Array.Find(known, name => Headings.Matches(stem, name)) ?? Wording.Printable(stem));
    }
}
