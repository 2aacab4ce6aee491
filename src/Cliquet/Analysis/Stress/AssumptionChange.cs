using System.Collections.Immutable;
using Cliquet.Language;
using Cliquet.Products;
using Cliquet.Tables;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Analysis.Stress;

/// <summary>A change to one table or parameter, for all of a job's policies or for some.</summary>
/// <param name="Name">The table or parameter.</param>
/// <param name="Shock">What becomes of each rate or value.</param>
/// <param name="FirstYearAge">If set, a table changes only for the coming year, and this parameter is the age today.</param>
internal sealed record AssumptionChange(string Name, Func<double, double> Shock, string? FirstYearAge = null)
{
    public static ImmutableArray<Product> ProductsOf(ValuationJob job) => job.Portfolio?.Products?.Options ?? [job.Product];

    public static bool IsTable(ValuationJob job, string name) => ProductsOf(job).Any(product => product.TableNames.Contains(name));

    /// <param name="job">With no shock.</param>
    /// <param name="rows">Whether each row of its portfolio is shocked; null for all.</param>
    public ValuationJob Apply(ValuationJob job, bool[]? rows)
    {
        // One product may have a table of the name that another gives to a parameter.
        job = IsTable(job, Name) ? ChangeTable(job, rows) : job;
        return ProductsOf(job).Any(product => ParameterOf(product) is not null) ? ChangeParameter(job, rows) : job;
    }

    private ValuationJob ChangeTable(ValuationJob job, bool[]? rows)
    {
        RateTable Unshocked(Product product) =>
            job.Tables.GetValueOrDefault(Name) ?? RateTable.Constant(product.Graph.Tables.FirstOrDefault(table => table.Name == Name)?.Default ?? 0);
        RateTable Shocked(RateTable table) => new ShockedTable(table, Shock, FirstYearAge);

        if (job.Portfolio is not { } book || (rows is null && book.Products is null && !book.Tables.ContainsKey(Name)))
        {
            return job with { Tables = job.Tables.ToImmutableDictionary().SetItem(Name, Shocked(Unshocked(job.Product))) };
        }

        (ImmutableArray<RateTable> options, ImmutableArray<int> chosen) = book.Tables.GetValueOrDefault(Name)
            ?? new Choice<RateTable>([.. ProductsOf(job).Select(Unshocked)], book.Products?.Chosen ?? [.. new int[book.Rows]]);
        var choice = new Choice<RateTable>(
            [.. options, .. options.Select(Shocked)], [.. chosen.Select((option, row) => rows?[row] == false ? option : options.Length + option)]);
        return job with { Portfolio = book with { Tables = book.Tables.SetItem(Name, choice) } };
    }

    private ValuationJob ChangeParameter(ValuationJob job, bool[]? rows)
    {
        double Shocked(Parameter parameter, double own) => parameter.Check(Shock(
            !double.IsNaN(own) ? own
            : job.Parameters.TryGetValue(Name, out double given) ? given
            : parameter.Default ?? throw new InputException($"`{Name}` follows from other parameters, so it has no number to shock. Give it one in the job.")));

        ParameterColumn? column = job.Portfolio?.Columns.FirstOrDefault(each => each.Parameter == Name);
        if (job.Portfolio is not { } book || (rows is null && book.Products is null && column is null))
        {
            return job with { Parameters = job.Parameters.ToImmutableDictionary().SetItem(Name, Shocked(ParameterOf(job.Product)!, double.NaN)) };
        }

        Parameter?[] parameters = [.. ProductsOf(job).Select(ParameterOf)];
        double ValueOf(int row) =>
            (column?.Values[row] ?? double.NaN) is var own && rows?[row] != false && parameters[book.Products?.Chosen[row] ?? 0] is { } parameter
            ? Shocked(parameter, own)
            : own;

        var shocked = new ParameterColumn(Name, [.. Enumerable.Range(0, book.Rows).Select(ValueOf)]);
        return job with { Portfolio = book with { Columns = [.. book.Columns.Where(other => other.Parameter != Name), shocked] } };
    }

    private Parameter? ParameterOf(Product product) => product.Parameters.FirstOrDefault(parameter => parameter.Name == Name);
}
