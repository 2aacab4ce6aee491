using System.Collections.Immutable;
using System.Globalization;
using Cliquet.Files.Tabular;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Files.Portfolios;

/// <summary>Sorts rows into groups. A parameter groups by its value, so that 4% and 0.04 are one group.</summary>
internal static class PolicyGroups
{
    private const int MostGroups = 100_000;

    /// <summary>The groups of these rows, in the order of their texts and numbers.</summary>
    public static Choice<ImmutableArray<string>> Of(PolicyTable table, IReadOnlyList<string> groupBy, int[] rows)
    {
        List<ImmutableArray<string>> groups = [[]];
        int[] chosen = new int[rows.Length];
        foreach (string name in groupBy)
        {
            NumberCells? numbers = table.ParameterOf(name) is { } parameter ? table.Parameters[parameter] : null;
            TextCells? texts = numbers is null ? table.Texts[name] : null;
            var positions = new Dictionary<(int Group, double Key), int>();
            List<ImmutableArray<string>> split = [];
            for (int i = 0; i < rows.Length; i++)
            {
                double key = texts?.Positions[rows[i]] ?? (double.IsFinite(numbers!.Values[rows[i]]) ? numbers.Values[rows[i]] : double.NaN);
                if (!positions.TryGetValue((chosen[i], key), out int position))
                {
                    positions[(chosen[i], key)] = position = split.Count < MostGroups ? split.Count : throw TooMany();
                    split.Add(groups[chosen[i]].Add(texts?.Texts[(int)key] ?? (double.IsNaN(key) ? "" : key.ToString("R", CultureInfo.InvariantCulture))));
                }

                chosen[i] = position;
            }

            groups = split;
        }

        int[] order = [.. Enumerable.Range(0, groups.Count).Order(Comparer<int>.Create((a, b) => Compare(groups[a], groups[b])))];
        int[] rank = new int[order.Length];
        for (int i = 0; i < order.Length; i++)
        {
            rank[order[i]] = i;
        }

        return new([.. order.Select(group => groups[group])], [.. chosen.Select(group => rank[group])]);
    }

    private static InputException TooMany() =>
        new($"`group_by` gives more than {Wording.Count(MostGroups)} groups. For a row for each policy, use `--by policy`.");

    private static int Compare(ImmutableArray<string> a, ImmutableArray<string> b)
    {
        static double Size(string text) => NumberText.TryParse(text, out double number) ? number : double.PositiveInfinity;

        return a.Zip(b, (x, y) => Size(x).CompareTo(Size(y)) is not 0 and var bySize ? bySize : string.CompareOrdinal(x, y))
            .FirstOrDefault(order => order != 0);
    }
}
