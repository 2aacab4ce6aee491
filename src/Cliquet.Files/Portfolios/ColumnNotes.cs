namespace Cliquet.Files.Portfolios;

/// <summary>Says which columns of a policy file were used for what, and which were not.</summary>
internal static class ColumnNotes
{
    private const int MostNamed = 40;

    private static readonly string[] CountHeadings = ["count", "policycount", "policies", "number", "nopolsif", "initpolsif", "anzahl", "nbcontr"];

    /// <param name="table">The policies.</param>
    /// <param name="layout">What the job asked for.</param>
    /// <param name="choices">What each choosing column chooses, such as "the product".</param>
    public static IEnumerable<string> Of(PolicyTable table, PolicyLayout layout, IEnumerable<(string Column, string Chooses)> choices)
    {
        var uses = new List<string>?[table.Headings.Count];
        void Use(int? column, string use)
        {
            if (column is { } used)
            {
                (uses[used] ??= []).Add(use);
            }
        }

        Use(table.IdColumn, "id");
        Use(table.Counts?.Column, "count");
        foreach ((string name, NumberCells cells) in table.Parameters)
        {
            Use(cells.Column, name);
        }

        foreach ((string column, string chooses) in choices)
        {
            Use(table.Texts[column].Column, $"chooses {chooses}");
        }

        foreach (string name in layout.GroupBy.Where(name => table.ParameterOf(name) is null))
        {
            Use(table.Texts[name].Column, "groups");
        }

        string Described(int column) => Wording.Quote(table.Headings.Name(column))
            + (uses[column] is [var only] && only == table.Headings[column] ? "" : $" ({string.Join(", ", uses[column]!)})");
        yield return $"Columns used: {string.Join(", ", Enumerable.Range(0, uses.Length).Where(column => uses[column] is not null).Select(Described))}.";

        string[] ignored = [.. Enumerable.Range(0, table.Headings.Count).Where(column => uses[column] is null)
            .Select(column => table.Headings[column]).Where(heading => heading.Length > 0)];
        string more = ignored.Length > MostNamed ? $" and {Wording.Count(ignored.Length - MostNamed)} more" : "";
        yield return $"Columns ignored: {(ignored.Length == 0 ? "none" : string.Join(", ", ignored.Take(MostNamed).Select(Wording.Quote)))}{more}.";

        string[] unset = [.. layout.Parameters.Select(source => source.Name).Where(name => !table.Parameters.ContainsKey(name))];
        foreach (string heading in ignored.Where(heading => !layout.Ignored.Any(name => Tabular.Headings.Matches(heading, name))))
        {
            if (Wording.Closest(heading.Replace(' ', '_'), unset) is { } meant)
            {
                yield return $"Is the ignored column {Wording.Quote(heading)} the parameter `{meant}`? If so, name it under `portfolio.columns.{meant}`.";
            }
            else if (table.Counts is null && CountHeadings.Contains(Tabular.Headings.Key(heading)))
            {
                yield return $"Each row counts as one policy. If {Wording.Quote(heading)} holds their numbers, name it under `portfolio.count`.";
            }
        }
    }
}
