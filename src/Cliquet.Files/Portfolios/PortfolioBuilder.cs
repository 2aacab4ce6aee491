using System.Collections.Immutable;
using System.Globalization;
using System.Runtime.InteropServices;
using Cliquet.Products;
using Cliquet.Tables;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Files.Portfolios;

/// <summary>Checks a policy file's rows, and makes a portfolio of those that pass.</summary>
internal sealed class PortfolioBuilder
{
    private const int FewestRowsToSuspectTotal = 5;

    private readonly PolicyTable table;
    private readonly ImmutableArray<Product> products;
    private readonly CellFaults faults;
    private readonly int[]? productOfRow;
    private readonly List<(string Name, double[] Values)> parameters = [];
    private readonly List<(string Name, ImmutableArray<RateTable> Options, int[] Chosen)> tables = [];

    public PortfolioBuilder(PolicyTable table, ImmutableArray<Product> products, RowChoice? productChoice)
    {
        (this.table, this.products, faults) = (table, products, new CellFaults(table));
        productOfRow = productChoice?.Choose(table, faults, _ => true);
    }

    public bool SkipsInvalid { get; init; }

    /// <summary>What the user should know about the rows.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Returns the number of blank cells.</summary>
    public int AddParameter(string name, bool mayBeBlank)
    {
        var check = new ParameterCheck(table, name, products, productOfRow);
        parameters.Add((name, check.Run(faults, mayBeBlank)));
        return check.Blanks;
    }

    public void AddTable(string name, RowChoice choice, ImmutableArray<RateTable> options)
    {
        bool[] reads = [.. products.Select(product => product.TableNames.Contains(name))];
        tables.Add((name, options, choice.Choose(table, faults, row => productOfRow is null || (productOfRow[row] >= 0 && reads[productOfRow[row]]))));
    }

    public Portfolio Build(IReadOnlyList<string> groupBy)
    {
        RefuseRepeats();
        CheckRows();
        int[] rows = RowsKept();
        ImmutableArray<T> Kept<T>(T[] all) =>
            ImmutableCollectionsMarshal.AsImmutableArray(rows.Length == all.Length ? all : Array.ConvertAll(rows, row => all[row]));

        PolicyTable source = table;
        return new Portfolio(rows.Length, row => source.Describe(rows[row]))
        {
            Columns = [.. parameters.Select(column => new ParameterColumn(column.Name, Kept(column.Values)))],
            Counts = table.Counts is null ? null : Kept(table.Counts.Values.ToArray()),
            Tables = tables.ToImmutableDictionary(choice => choice.Name, choice => new Choice<RateTable>(choice.Options, Kept(choice.Chosen))),
            Products = productOfRow is null ? null : new Choice<Product>(products, Kept(productOfRow)),
            Groups = groupBy.Count == 0 ? null : PolicyGroups.Of(table, groupBy, rows),
            SkipsInvalid = SkipsInvalid,
            Origin = new PortfolioOrigin(row => source.Ids?[rows[row]] ?? source.LineOf(rows[row]).ToString(CultureInfo.InvariantCulture))
            {
                HasIds = table.Ids is not null,
                GroupKeys = [.. groupBy.Select(KeyOf)],
                RowsLeftOut = faults.Count,
            },
        };
    }

    private GroupKey KeyOf(string name) => table.ParameterOf(name) is { } parameter
        ? new GroupKey(parameter, IsNumber: true, products.Any(product => product.Parameters.Any(known => known.Name == parameter && known.IsPercent)))
        : new GroupKey(name, IsNumber: false, IsPercent: false);

    // Nothing shows which of two rows is the right one, so they are not skipped.
    private void RefuseRepeats()
    {
        if (table.Repeats.Count == 0)
        {
            return;
        }

        CheckRows();
        foreach ((int row, int first) in table.Repeats)
        {
            faults.Add(row, table.IdColumn!.Value, _ => $"the id {Wording.Quote(table.Ids![row])} is repeated from {table.Locate(first)}.");
        }

        throw faults.Refusal("there are repeated ids or other faults", "Give each row an id of its own. Rows with a repeated id are never skipped.");
    }

    private void CheckRows()
    {
        for (int row = 0; row < table.Rows; row++)
        {
            if (table.Ids?.TextOf(row).IsEmpty == true)
            {
                faults.Add(row, table.IdColumn!.Value, _ => "the policy has no id.");
            }

            if (table.Counts is { } counts && counts.Values[row] is not (>= 0 and < NumberCells.Unreadable))
            {
                faults.Add(row, counts.Column, WhyNoCount);
            }
        }
    }

    private string WhyNoCount(int row) => table.Counts!.Values[row] switch
    {
        NumberCells.Unreadable => table.Counts.WhyUnreadable(row),
        < 0 and var count => $"a number of policies cannot be negative, but is {Wording.Number(count)}.",
        _ => "there is no number of policies.",
    };

    private int[] RowsKept()
    {
        int last = table.Rows - 1;
        if (table.Footer is { } footer)
        {
            Notes.Add($"The row of totals at {footer.Place} is not a policy, and is not used.");
        }
        else if (last > 1 && (table.Ids is null ? faults.Has(last) : IsLikeTotal(table.Ids[last])) && SumsUp(last))
        {
            faults.Exclude(last);
            Notes.Add($"The last row ({table.Locate(last)}) adds up the others. It is not a policy, and is not used.");
        }
        else if (!faults.Has(last) && last >= FewestRowsToSuspectTotal && SumsUp(last))
        {
            Notes.Add($"The last row ({table.Locate(last)}) is valued as a policy, but has a number that adds up those above it. If it is a total, remove it.");
        }

        int[] rows = new int[table.Rows];
        int kept = 0;
        for (int row = 0; row < rows.Length; row++)
        {
            rows[kept] = row;
            kept += faults.Has(row) ? 0 : 1;
        }

        if (kept == 0 || (faults.Count > 0 && !SkipsInvalid))
        {
            throw faults.Refusal("there are faults", kept == 0 ? "No row is left to value." : "Correct them, or leave these rows out with `--skip-invalid`.");
        }

        if (faults.Count > 0)
        {
            Notes.Add($"Left out as invalid: {Wording.Count(faults.Count)} of {PortfolioOrigin.Rows(faults.Count + kept)}.");
            Notes.AddRange(faults.Listing().Select(line => "  " + line));
        }

        return kept == rows.Length ? rows : rows[..kept];
    }

    private static bool IsLikeTotal(string id) => id.Length == 0 || id.Split(' ').Any(word => Tabular.HeadedTable.IsTotal(word));

    // Totals are rounded, so they match to a part in a million.
    private bool SumsUp(int last) => table.Parameters.Values.Append(table.Counts).OfType<NumberCells>().Any(cells =>
    {
        double sum = 0, largest = 0;
        foreach (double value in cells.Values[..last])
        {
            sum += double.IsFinite(value) ? value : 0;
            largest = double.IsFinite(value) ? Math.Max(largest, value) : largest;
        }

        return sum > largest && Math.Abs(cells.Values[last] - sum) <= 1e-6 * sum;
    });
}
