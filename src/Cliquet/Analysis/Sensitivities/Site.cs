using System.Collections.Immutable;
using Cliquet.Language.Graph;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>A sum around a place in a formula or, without a counter, a condition that must hold there.</summary>
internal sealed record Enclosure(Counter? Counter, Node From, Node To)
{
    /// <summary>What multiplies every term inside. It stands in front, so that it is computed once.</summary>
    public Node Factor { get; init; } = 1;

    public static Enclosure When(Node condition) => new(null, condition, condition);

    /// <summary>A term inside it, added up over its turns or where its condition holds.</summary>
    public Node Total(Node term) => Counter is null ? Node.If(From, Factor * term, 0) : Factor * new Node(Operation.Sum, Counter, null, From, To, term);
}

/// <summary>A place where a formula takes a value, with the derivative of the target by that value.</summary>
/// <param name="Value">A part of a formula.</param>
/// <param name="Unscaled">The derivative on each path, but for <see cref="Scale"/> and the factors around it.</param>
/// <param name="Around">From the outside in.</param>
/// <param name="InRule">Whether it stands in a series, and so recurs at every step t.</param>
internal sealed record Site(Node Value, Node Unscaled, ImmutableList<Enclosure> Around, bool InRule)
{
    /// <summary>Whether it is reached once for all the policies, and not by each of them.</summary>
    public bool IsFund { get; init; }

    /// <summary>The factors of the derivative that are the same on all paths. Gathered here, they cost a path one multiplication at most.</summary>
    public Node Scale { get; init; } = 1;

    /// <summary>Whether it is a read in a rule of a series that is computed earlier within the step, and so may fall on t itself.</summary>
    public bool MayReadPresent { get; init; }

    public Node Adjoint => Scale * Unscaled;

    /// <summary>The derivative at one turn of the sums around it.</summary>
    public Node AdjointOfTurn => Around.Aggregate(Adjoint, (product, enclosure) => enclosure.Factor * product);

    public bool IsInSum => OutermostSum is not null;

    public Counter? OutermostSum => Around.Find(enclosure => enclosure.Counter is not null)?.Counter;

    /// <summary>The formulas that decide its value and how often it is reached.</summary>
    public Node[] Parts => [Value, .. Around.SelectMany(enclosure => new[] { enclosure.From, enclosure.To })];

    /// <summary>A term added up over the sums around the place, where its conditions hold.</summary>
    public Node Total(Node term) => Around.Reverse().Aggregate(term, (inner, enclosure) => enclosure.Total(inner));

    public Site Map(Func<Node, Node> change) => this with
    {
        Value = change(Value),
        Unscaled = change(Unscaled),
        Scale = change(Scale),
        Around = Around.ConvertAll(enclosure => enclosure with { From = change(enclosure.From), To = change(enclosure.To), Factor = change(enclosure.Factor) }),
    };
}
