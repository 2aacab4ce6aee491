using System.Collections.Immutable;
using Cliquet.Language.Graph;

namespace Cliquet.Language;

/// <summary>Where a formula stands, which decides what it may use.</summary>
internal enum FormulaRole
{
    /// <summary>A parameter's default, a series' start or a requirement: it must be known before the first step.</summary>
    Start,

    /// <summary>A series at step t.</summary>
    Rule,

    /// <summary>A result, a derived constant or an equation.</summary>
    Result,

    /// <summary>What a statistic takes from each path.</summary>
    Sample,

    /// <summary>The payments of a conditional value.</summary>
    LaterPayment,
}

/// <summary>A formula's role, and the counters that stand for something in it.</summary>
internal sealed record FormulaScope(FormulaRole Role, ImmutableList<FormulaScope.Binding> Counters)
{
    /// <summary>Whether the formula is the fund's, and outside any <c>total</c>.</summary>
    public bool IsFund { get; init; }

    public static FormulaScope Of(FormulaRole role, bool isFund = false) => new(role, []) { IsFund = isFund };

    public FormulaScope With(string name, Node value) => this with { Counters = Counters.Add(new Binding(name, value)) };

    public Node? Find(string name) => Counters.FindLast(binding => binding.Name == name)?.Value;

    internal sealed record Binding(string Name, Node Value);
}
