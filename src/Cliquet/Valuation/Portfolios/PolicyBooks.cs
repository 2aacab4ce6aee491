using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Markets.Dynamics;
using Cliquet.Products;
using Cliquet.Simulation;

namespace Cliquet.Valuation.Portfolios;

/// <summary>Sorts a portfolio's valid rows by product, and finds the one grid that they share.</summary>
internal sealed class PolicyBooks
{
    private readonly ValuationJob job;
    private readonly Portfolio portfolio;
    private readonly List<(ValuationJob Job, int[] Rows)> byProduct = [];

    public PolicyBooks(ValuationJob job, RowFaults faults)
    {
        (this.job, portfolio) = (job, job.Portfolio!);
        int[] lasts = new int[portfolio.Rows];
        double[] grids = new double[portfolio.Rows];
        for (int option = 0; option < (portfolio.Products?.Options.Length ?? 1); option++)
        {
            int[] rows = RowsWhere(row => !faults.Has(row) && (portfolio.Products?.Chosen[row] ?? 0) == option);
            var book = new PolicyBook(JobFor(portfolio.Products?.Options[option] ?? job.Product), portfolio, rows);
            foreach (Result result in book.Job.Product.Graph.Results)
            {
                WrittenOut.RequireShallow(result);
            }

            rows = ReadGrids(book, faults, lasts, grids) ? rows : Array.FindAll(rows, row => !faults.Has(row));
            byProduct.AddRange(rows.Length == 0 ? [] : [(book.Job, rows)]);
        }

        int first = byProduct.Count > 0 ? byProduct[0].Rows[0] : throw new InputException("the portfolio has no policies.");
        for (int row = 0; row < portfolio.Rows; row++)
        {
            if (lasts[row] > 0 && grids[row] != grids[first])
            {
                throw new InputException(
                    $"all policies run on the same scenarios, so they need the same `{Grid.StepsPerYearName}`, but {portfolio.Describe(first)} has "
                    + $"{Wording.Number(grids[first])} and {portfolio.Describe(row)} has {Wording.Number(grids[row])}.");
            }

            (Horizon, Longest) = lasts[row] > Horizon ? (lasts[row], row) : (Horizon, Longest);
        }

        (StepsPerYear, Lasts) = (grids[first], lasts);
    }

    public int Horizon { get; }

    public double StepsPerYear { get; }

    /// <summary>The row that runs to the horizon.</summary>
    public int Longest { get; }

    /// <summary>Each row's last step.</summary>
    public int[] Lasts { get; }

    /// <summary>Fresh books, as lowering adds to them.</summary>
    public PolicyBook[] Open() => [.. byProduct.Select(each => new PolicyBook(each.Job, portfolio, each.Rows) { Horizon = Horizon })];

    /// <summary>The product on the portfolio's grid. Its job is that of the book's first row, which is known to have a valid one.</summary>
    public static Contract ContractOf(PolicyBook book, MarketVariation variation) => new(book.JobOf(book.Rows[0]), variation, book);

    private static bool ReadGrids(PolicyBook book, RowFaults faults, int[] lasts, double[] grids)
    {
        Grid grid = book.Job.Product.Graph.Grid;
        var model = new Model([new Result("", null, null, Node.Of(grid.Last))], [], grid.Last, _ => true);
        return book.EachStarted(model, book.Extend(Contract.ParametersOf(book.Job)), faults, (interpreter, position) =>
            (lasts[book.Rows[position]], grids[book.Rows[position]]) = ((int)interpreter[grid.Last], interpreter[grid.StepsPerYear]));
    }

    private int[] RowsWhere(Predicate<int> belongs)
    {
        List<int> rows = new(portfolio.Rows);
        for (int row = 0; row < portfolio.Rows; row++)
        {
            if (belongs(row))
            {
                rows.Add(row);
            }
        }

        return [.. rows];
    }

    private ValuationJob JobFor(Product product) => portfolio.Products is null ? job : job with
    {
        Product = product,
        Parameters = job.Parameters.Where(given => product.Parameters.Any(parameter => parameter.Name == given.Key)).ToDictionary(),
        Tables = job.Tables.Where(given => product.TableNames.Contains(given.Key)).ToDictionary(),
    };
}
