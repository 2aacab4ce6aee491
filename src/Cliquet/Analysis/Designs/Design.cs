using System.Collections.Immutable;
using System.Globalization;
using Cliquet.Language;

namespace Cliquet.Analysis.Designs;

/// <summary>Numbers for some keys of a job, by dotted path. The other keys stay as the job has them.</summary>
internal sealed record Design(ImmutableSortedDictionary<string, double> Values)
{
    public static Design AsGiven { get; } = new(ImmutableSortedDictionary.Create<string, double>(StringComparer.Ordinal));

    public double this[DesignKey key] => Values[key.Path];

    /// <summary>These keys at the job's own values.</summary>
    public static Design AtStarts(IEnumerable<DesignKey> keys) => keys.Aggregate(AsGiven, (design, key) => design.With(key, key.Start));

    public Design With(DesignKey key, double value) => new(Values.SetItem(key.Path, value));
}

/// <summary>A numeric key of a job.</summary>
/// <param name="Path">Such as <c>parameters.guaranteed_rate</c>.</param>
/// <param name="Start">The job's own value, from which a search sets out.</param>
internal sealed record DesignKey(string Path, double Start)
{
    /// <summary>What is known beforehand. The job may refuse more.</summary>
    public ValueRange Range { get; init; } = new();

    public bool IsPercent { get; init; }

    /// <summary>A value as the user writes it, to six digits.</summary>
    public string Spell(double value) => IsPercent ? Brief(100 * value) + "%" : Brief(value);

    public static string Brief(double value) =>
        (value + 0.0).ToString(Math.Abs(value) is >= 1e4 and < 1e12 ? "0.##" : "G6", CultureInfo.InvariantCulture);
}

/// <summary>That a result equals a number, or else another result or a parameter.</summary>
internal sealed record Target(string Result, double Number, string? Name = null)
{
    public string Level => Name ?? Wording.Number(Number);

    public override string ToString() => $"{Result} = {Level}";
}
