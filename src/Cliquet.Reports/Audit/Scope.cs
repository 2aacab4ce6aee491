using System.Collections.Immutable;
using Cliquet.Language.Graph;

namespace Cliquet.Reports.Audit;

/// <summary>Where a formula is being written.</summary>
/// <param name="Owner">What it is part of, such as <c>account[3]</c>.</param>
internal sealed record Scope(string Owner)
{
    /// <summary>The series whose rule this is. It may read only what its step has computed before it.</summary>
    public Series? Reader { get; init; }

    /// <summary>Whether this is a branch that no change to the sheet can reach, and so needs no workings.</summary>
    public bool IsUnreachable { get; init; }

    public IEnumerable<(Counter Counter, int Value)> Values => Counters.Select(entry => (entry.Key, entry.Value.Value));

    public int Step => Counters[Counter.Step].Value;

    private ImmutableDictionary<Counter, (int Value, Code Cell)> Counters { get; init; } = ImmutableDictionary<Counter, (int, Code)>.Empty;

    public Code this[Counter counter] => Counters[counter].Cell;

    public Scope With(Counter counter, int value, Code cell) => this with { Counters = Counters.SetItem(counter, (value, cell)) };
}
