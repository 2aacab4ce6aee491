using System.Collections.Immutable;
using Cliquet.Markets;

namespace Cliquet.Files.Jobs;

/// <summary>Reads <c>market.correlations</c>: any part of a symmetric matrix, as a map of maps.</summary>
internal static class CorrelationsSection
{
    /// <summary>Each pair once, in the order of <paramref name="indices"/>, with rates always second.</summary>
    public static ImmutableArray<Correlation> Read(Section matrix, OrderedDictionary<string, Section> indices)
    {
        string[] names = [.. indices.Keys, Market.RatesName];
        var given = new SortedDictionary<int, Field>();
        foreach (Field row in matrix.Allow(names).Fields)
        {
            foreach (Field cell in row.Section().Allow(names).Fields)
            {
                int i = Array.IndexOf(names, row.Key), j = Array.IndexOf(names, cell.Key);
                (int first, int second) = (Math.Min(i, j), Math.Max(i, j));
                double value = cell.Number();
                if (first == second && value != 1)
                {
                    throw cell.Refuse($"the correlation of {Wording.Quote(row.Key)} with itself is 1, not {Wording.Number(value)}.");
                }

                if (first == second)
                {
                    continue;
                }

                int pair = (first * names.Length) + second;
                Field? earlier = given.GetValueOrDefault(pair) ?? (names[second] == Market.RatesName ? indices[names[first]]["rate_correlation"] : null);
                given[pair] = earlier is null || earlier.Number() == value
                    ? cell
                    : throw cell.Refuse($"this correlation is {Wording.Number(value)}, "
                        + $"but {Wording.Quote(earlier.Path)} gives {Wording.Number(earlier.Number())} for the same pair.");
            }
        }

        return [.. given.Select(
            cell => cell.Value.Number(value => new Correlation(names[cell.Key / names.Length], names[cell.Key % names.Length], value)))];
    }
}
