using Cliquet.Products;
using Cliquet.Reports.Audit;
using Cliquet.Reports.Charts;
using Cliquet.Valuation;
using Cliquet.Valuation.Surrender;

namespace Cliquet.Reports;

/// <summary>What a command found, in the one form that every output format is written from.</summary>
/// <param name="Title">Its heading.</param>
internal sealed record Report(string Title)
{
    public IReadOnlyList<Figure> Results { get; init; } = [];

    public IReadOnlyList<FigureByStep> ByStep { get; init; } = [];

    /// <summary>The grid of <see cref="ByStep"/>.</summary>
    public double StepsPerYear { get; init; } = 1;

    public IReadOnlyList<ReportTable> Tables { get; init; } = [];

    /// <summary>The table that a format with room for only one, such as CSV, holds. By default it holds the results, or else the first table.</summary>
    public ReportTable? MainTable { get; init; }

    /// <summary>What a page shows first. By default, the results that usually say the most.</summary>
    public IReadOnlyList<Headline>? Headlines { get; init; }

    /// <summary>Only a page shows these, so they are worked out only for one.</summary>
    public IReadOnlyList<ChartGroup> Charts { get; init; } = [];

    /// <summary>Sentences that a reader of the numbers should see.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>How many invalid rows of a portfolio were skipped; null unless the run was told to skip them. Every format states it.</summary>
    public int? RowsLeftOut { get; init; }

    /// <summary>What a workbook holds in place of the tables, if they can be had as live formulas.</summary>
    public AuditWorkbook? Audit { get; init; }

    public RunRecord Run { get; init; } = new();

    /// <summary>Whether a check that the command made has failed.</summary>
    public bool HasFailed { get; init; }

    /// <summary>A product's title, or else its name without folders, which would depend on where the command is run.</summary>
    public static string TitleOf(Product product) => product.Title ?? Path.GetFileName(product.Name);

    /// <summary>The title of a job's product, unless its policies choose among several.</summary>
    public static string TitleOf(ValuationJob job) => job.Portfolio?.Products is null ? TitleOf(job.Product) : "Portfolio of several products";

    /// <summary>The report of a valuation.</summary>
    public static Report Of(string title, ValuationResult result) =>
        new(title) { Results = result.Figures, ByStep = result.ByStep, StepsPerYear = result.StepsPerYear, Tables = ByYear(result), Notes = result.Notes };

    /// <summary>The tables that have rows, with the results by step as the first.</summary>
    public IEnumerable<ReportTable> TablesForReader() =>
        (ByStep.Count > 0 ? Tables.Prepend(ByStepTable.Of(this)) : Tables).Where(table => table.RowCount > 0);

    private static ReportTable[] ByYear(ValuationResult result) => result.SurrendersByYear is { IsEmpty: false } shares
        ? [new ReportTable("by_year", "By year", [
            new NumberColumn("year", [.. shares.Select((_, i) => (double?)(i + 1))]) { Decimals = 0 },
            new EstimateColumn(SurrenderValuation.SharesName, [.. shares.Select(share => (Estimate?)share)]),
        ])]
        : [];
}
