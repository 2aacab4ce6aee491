using System.Collections.Immutable;
using Cliquet.Language.Graph;

namespace Cliquet.Language;

/// <summary>A checked product file. It knows nothing of any market.</summary>
internal sealed record ProductGraph
{
    /// <summary>The result that is the contract's worth to the policyholder.</summary>
    public const string ValueName = "value";

    public string? Title { get; init; }

    public string? Description { get; init; }

    public required ImmutableArray<Parameter> Parameters { get; init; }

    /// <summary>The derived constants, in the file's order.</summary>
    public required ImmutableArray<Constant> Constants { get; init; }

    public required ImmutableArray<Series> Series { get; init; }

    public required ImmutableArray<Table> Tables { get; init; }

    public required ImmutableArray<Symbol> Indices { get; init; }

    public required ImmutableArray<Result> Results { get; init; }

    public required ImmutableArray<Requirement> Requirements { get; init; }

    /// <summary>What the holder gets for walking away at step t.</summary>
    public Series? SurrenderValue { get; init; }

    public required Grid Grid { get; init; }

    /// <summary>The series in the file's order, then any surrender value.</summary>
    public ImmutableArray<Series> AllSeries => SurrenderValue is null ? Series : Series.Add(SurrenderValue);

    /// <summary>The parameters, then the derived constants that are known before the first step.</summary>
    public IEnumerable<Constant> KnownAtStart =>
        Parameters.Select(parameter => parameter.Constant).Concat(Constants).Where(constant => constant.Timing == Timing.AtStart);

    public bool HasFund => Series.Any(series => series.IsFund) || Constants.Any(constant => constant.IsFund) || Results.Any(result => result.IsFund);

    public Result? Value => Results.FirstOrDefault(result => result is { Name: ValueName, Steps: null });
}

/// <summary>A number that a job may set.</summary>
/// <param name="Constant">Its place in the graph.</param>
/// <param name="Range">The values that it may take.</param>
/// <param name="IsPercent">Whether the product writes it with a percent sign.</param>
/// <param name="Equation">Its two sides, if the parameter is solved for unless the job sets it.</param>
internal sealed record Parameter(Constant Constant, ValueRange Range, bool IsPercent, Equation? Equation)
{
    public string Name => Constant.Name;

    public string? Description => Constant.Description;

    /// <summary>Null if it is solved, or follows from other parameters.</summary>
    public double? Default => Equation is null && Constant.Definition.IsNumber ? Constant.Definition.Number : null;

    public string RangeText => Range.Text;

    /// <summary>Refuses, with no place, a value outside the range or a small rate that lacks its percent sign.</summary>
    public double Check(double value)
    {
        if (!Range.Contains(value))
        {
            throw new InputException(WhyNot(value));
        }

        bool isSmallRate = Range.Text.Length == 0 && IsPercent && Math.Abs(Default ?? 1) <= 0.2;
        return isSmallRate && Math.Abs(value) > 1
            ? throw new InputException(
                $"`{Name}` is a rate, and {Wording.Number(value)} would be {Wording.Percent(value)}. Did you mean {Wording.Number(value)}%? "
                + "If not, give the parameter a range that allows it.")
            : value;
    }

    /// <summary>The sentence that refuses a value outside the range.</summary>
    public string WhyNot(double value)
    {
        string hint = Range.Contains(value / 100) && (IsPercent || Range.Highest <= 1) ? $" Did you mean {Wording.Number(value)}%?" : "";
        return $"`{Name}` must be {(Range.Text.Length > 0 ? Range.Text : "a finite number")}, but is {Wording.Number(value)}.{hint}";
    }
}

/// <summary>What a parameter solves. The advice is shown if nothing does, with the value of each <c>{name}</c> filled in.</summary>
internal sealed record Equation(Node Left, Node Right, string? Advice, ImmutableArray<Constant> Mentioned)
{
    public Node[] Sides => [Left, Right];
}

internal sealed class Table(string name, Place place, double? defaultRate) : Symbol(name, place)
{
    /// <summary>The rate at every age if the job has no such table.</summary>
    public double? Default { get; } = defaultRate;
}

/// <summary>A reported formula. With <paramref name="Steps"/> it has a value for each of them, in terms of <see cref="Counter.Step"/>.</summary>
internal sealed record Result(string Name, string? Description, Place? Place, Node Formula, StepSpan? Steps = null)
{
    /// <summary>Whether it is the fund's, and so is taken once and not for each policy.</summary>
    public bool IsFund { get; init; }

    public IEnumerable<Node> Formulas => Steps is null ? [Formula] : [Formula, Steps.From, Steps.To];

    public Result Map(Func<Node, Node> change) =>
        this with { Formula = change(Formula), Steps = Steps is null ? null : new StepSpan(change(Steps.From), change(Steps.To)) };
}

internal sealed record StepSpan(Node From, Node To);

/// <summary>A condition on the parameters, and what to say if it fails.</summary>
internal sealed record Requirement(Node Condition, string Message, Place Place);
