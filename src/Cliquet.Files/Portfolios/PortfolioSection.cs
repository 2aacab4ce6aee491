using System.Collections.Immutable;
using Cliquet.Files.Jobs;
using Cliquet.Files.Tables;
using Cliquet.Files.Tabular;
using Cliquet.Language;
using Cliquet.Products;
using Cliquet.Tables;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Files.Portfolios;

/// <summary>Reads <c>portfolio</c>. Its products come first, because the job's parameters and tables are checked against them.</summary>
internal sealed class PortfolioSection
{
    private static readonly string[] Keys = ["file", "sheet", "id", "count", "columns", "ignore", "group_by", "tables", "product", "skip_invalid"];

    private readonly Section section;
    private readonly RowChoice? productChoice;
    private readonly HashSet<string> blankMeansDefault = [];

    public PortfolioSection(Field field, Section job)
    {
        section = field.Written is { } path
            ? throw field.Refuse($"a portfolio is written `portfolio: {{ file: {Wording.Printable(path)} }}`.")
            : field.Section().Allow(Keys);
        productChoice = section["product"] is { } choice ? new RowChoice(choice, "{ A: german-smoothed, B: mine.cliquet }") : null;
        if (productChoice is not null && job["product"] is { } unused)
        {
            throw new InputException("`portfolio.product` chooses the product of each row, so `product` has no effect. Remove it.", unused.KeyPlace);
        }

        Products = [.. (productChoice?.Options ?? [job.Require("product", "german-smoothed")])
            .Select(name => ProductSection.Read(name, job.Reading.Settings.Files))];
    }

    /// <summary>The job's product, or those that the rows choose from.</summary>
    public ImmutableArray<Product> Products { get; }

    /// <param name="job">The whole job, whose parameters fill blank cells.</param>
    /// <param name="given">The parameters that the job sets.</param>
    public Portfolio Read(Section job, IReadOnlyDictionary<string, double> given)
    {
        Dictionary<string, RowChoice> tableChoices = ReadTableChoices(job);
        (string Column, string Chooses)[] choosers =
        [
            .. (productChoice?.Columns ?? []).Select(column => (column, "the product")),
            .. tableChoices.SelectMany(choice => choice.Value.Columns.Select(column => (column, choice.Key))),
        ];
        var layout = new PolicyLayout(section["sheet"]?.Text(), section["id"]?.Text(), section["count"]?.Text())
        {
            Parameters = ReadSources(),
            Choosers = [.. choosers.Select(chooser => chooser.Column)],
            GroupBy = section["group_by"]?.Texts() ?? [],
            Ignored = section["ignore"]?.Texts() ?? [],
        };
        var table = PolicyTable.Of(section.Require("file", "policies.csv").File(PolicyTable.LargestFile), layout);
        RefuseIfNothingIsSet(table, layout);

        var builder = new PortfolioBuilder(table, Products, productChoice) { SkipsInvalid = section.Boolean("skip_invalid", false) };
        foreach (string name in table.Parameters.Keys)
        {
            int blanks = builder.AddParameter(name, given.ContainsKey(name) || blankMeansDefault.Contains(name));
            NoteJobValue(name, given.ContainsKey(name) ? job["parameters"]!.Section()[name] : null, blanks, builder.Notes);
        }

        foreach ((string name, RowChoice choice) in tableChoices)
        {
            builder.AddTable(name, choice, [.. choice.Options.Select(RateTable (option) => TablesSection.Read(option, name))]);
        }

        Portfolio portfolio = section.Check(() => builder.Build(layout.GroupBy));
        foreach (string note in ColumnNotes.Of(table, layout, choosers).Concat(builder.Notes))
        {
            section.Reading.Note(note);
        }

        return portfolio;
    }

    private static void NoteJobValue(string name, Field? inJob, int blanks, List<string> notes)
    {
        if (blanks > 0)
        {
            notes.Add($"`{name}` is blank in {PortfolioOrigin.Rows(blanks)}, where it takes {(inJob is null ? "the product's default" : "the job's value")}.");
        }
        else if (inJob is { IsOverride: true })
        {
            throw inJob.Refuse(
                $"this would have no effect, because a column of the portfolio sets `{name}`. To use it, list that column under `portfolio.ignore`.");
        }
        else if (inJob is not null)
        {
            notes.Add($"`parameters.{name}` is not used, because a column sets it in every row.");
        }
    }

    // Every row would be the same policy, which nobody means.
    private static void RefuseIfNothingIsSet(PolicyTable table, PolicyLayout layout)
    {
        if (table.Parameters.Count == 0 && layout.Choosers.Count == 0 && table.Counts is null)
        {
            throw new InputException(
                $"no column sets a parameter. Under `portfolio.columns`, say which of {table.Headings.List(Enumerable.Range(0, table.Headings.Count))} "
                    + $"holds {Wording.List(layout.Parameters.Select(source => source.Name))}.",
                table.Place);
        }
    }

    private Dictionary<string, RowChoice> ReadTableChoices(Section job)
    {
        var choices = new Dictionary<string, RowChoice>();
        foreach (Field table in section["tables"]?.Section().Fields ?? [])
        {
            TablesSection.RequireDeclared(table, [.. Products.SelectMany(product => product.TableNames).Distinct()]);
            choices[table.Key] = job["tables"]?.Section()[table.Key] is { } unused
                ? throw new InputException($"each row chooses its table under `{table.Path}`, so `{unused.Path}` has no effect. Keep one.", unused.KeyPlace)
                : new RowChoice(table, "{ M: { file: men.csv }, F: { file: women.csv } }");
        }

        return choices;
    }

    private List<ParameterSource> ReadSources()
    {
        Section? columns = section["columns"]?.Section();
        foreach (Field column in columns?.Fields ?? [])
        {
            _ = ProductSection.Owners(column, Products);
        }

        var sources = new List<ParameterSource>();
        foreach (Parameter parameter in Products.SelectMany(product => product.Parameters).DistinctBy(parameter => parameter.Name))
        {
            Field? column = columns?[parameter.Name];
            Section? details = column is { IsSection: true } ? column.Section().Allow("column", "unit", "blank") : null;
            RateUnit? unit = details?["unit"]?.Unit();
            if (details?["blank"]?.Choice("default", "error") == "default")
            {
                blankMeansDefault.Add(parameter.Name);
            }

            sources.Add(new ParameterSource(parameter.Name, (details?.OrDefault("column", parameter.Name) ?? column)?.Text(), unit, parameter.IsPercent));
        }

        return sources;
    }
}
