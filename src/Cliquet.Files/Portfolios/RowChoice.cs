using System.Collections.Immutable;
using Cliquet.Files.Jobs;

namespace Cliquet.Files.Portfolios;

/// <summary>
/// Reads <c>{ column: sex, choices: { M: …, F: … } }</c>, by which a row's text picks its table or product.
/// With several columns, the choices are nested in the same order.
/// </summary>
internal sealed class RowChoice
{
    private readonly Branch root;
    private readonly List<Field> options = [];

    public RowChoice(Field field, string example)
    {
        Section section = field.Section().Allow("column", "choices");
        Field columns = section.Require("column", "sex");
        Columns = columns.Texts() is { Length: > 0 } names ? [.. names] : throw columns.Refuse("`column` must name a column.");
        root = Read(section.Require("choices", example), 0);
    }

    public ImmutableArray<string> Columns { get; }

    /// <summary>What the job writes for each choice.</summary>
    public IReadOnlyList<Field> Options => options;

    /// <summary>For each row its position among the options, or −1 if it has a fault.</summary>
    /// <param name="table">The policies.</param>
    /// <param name="faults">Is told of each text that chooses nothing.</param>
    /// <param name="needsChoice">Whether a row has use for a choice. The others take the first.</param>
    public int[] Choose(PolicyTable table, CellFaults faults, Func<int, bool> needsChoice)
    {
        TextCells[] columns = [.. Columns.Select(name => table.Texts[name])];
        int[] chosen = new int[table.Rows];
        for (int row = 0; row < chosen.Length; row++)
        {
            Branch? branch = root;
            for (int i = 0; i < columns.Length && branch is not null && needsChoice(row); i++)
            {
                string text = columns[i].Texts[columns[i].Positions[row]];
                branch = branch.Next.GetValueOrDefault(text) ?? Refuse(faults, row, columns[i].Column, text, branch);
            }

            chosen[row] = branch?.Option ?? -1;
        }

        return chosen;
    }

    private static Branch? Refuse(CellFaults faults, int row, int column, string text, Branch branch)
    {
        faults.Add(row, column, _ => $"expected {Wording.List(branch.Next.Keys)}, but found {(text.Length > 0 ? Wording.Quote(text) : "an empty cell")}.");
        return null;
    }

    private Branch Read(Field field, int depth)
    {
        var branch = new Branch(depth == Columns.Length ? options.Count : 0, new(StringComparer.OrdinalIgnoreCase));
        if (depth == Columns.Length)
        {
            options.Add(field);
            return branch;
        }

        foreach (Field choice in field.Section().Fields)
        {
            if (!branch.Next.TryAdd(choice.Key, Read(choice, depth + 1)))
            {
                throw new InputException($"the choice {Wording.Quote(choice.Key)} is given twice: letter case does not count. Keep one.", choice.KeyPlace);
            }
        }

        return branch.Next.Count > 0 ? branch : throw field.Refuse(
            $"{Wording.Quote(field.Path)} needs an entry for each text in {Wording.Quote(Columns[depth])}.");
    }

    private sealed record Branch(int Option, Dictionary<string, Branch> Next);
}
