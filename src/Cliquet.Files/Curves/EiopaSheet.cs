using Cliquet.Files.Tabular;
using Cliquet.Markets;

namespace Cliquet.Files.Curves;

/// <summary>A sheet of EIOPA's monthly workbook: a country a column, its parameters, then annual zero rates by year.</summary>
internal sealed class EiopaSheet
{
    public const string WithoutAdjustment = "RFR_spot_no_VA";
    public const string WithAdjustment = "RFR_spot_with_VA";

    // Names that EIOPA has changed over the years, and the usual short ones.
    private static readonly string[][] Synonyms =
    [
        ["Czechia", "Czech Republic"], ["Turkey", "Türkiye"],
        ["United States", "USA", "USD"], ["United Kingdom", "GB", "GBP"], ["Euro", "Euro area", "Eurozone"],
    ];

    private readonly Grid grid;
    private readonly GridRow countries;
    private readonly GridRow identifiers;
    private readonly int labels;

    private EiopaSheet(Grid grid, int firstParameter)
    {
        this.grid = grid;
        countries = grid.Rows[firstParameter - 2];
        identifiers = grid.Rows[firstParameter - 1];
        labels = grid.Rows[firstParameter].Filled.First().Address.Column;
    }

    /// <summary>Whether it is the workbook of term structures. EIOPA's others are refused.</summary>
    public static bool IsWorkbook(TableFile file) => file.SheetNames.Any(sheet => sheet.StartsWith("SW_Qb", StringComparison.Ordinal))
        ? throw new InputException(
            "this is EIOPA's workbook of Smith-Wilson calibration vectors (Qb), which holds no curve. "
                + "Use `EIOPA_RFR_…_Term_Structures.xlsx` from the same download.",
            new Place(file.Name))
        : file.SheetNames.Contains(WithoutAdjustment);

    /// <summary>Null unless the table has EIOPA's layout, which it keeps when one sheet is saved as CSV.</summary>
    public static EiopaSheet? Of(Grid grid) =>
        grid.Rows.Take(10).Index().FirstOrDefault(row => row.Item.Filled.First().Text == "Coupon_freq").Index is >= 2 and var index
            ? new EiopaSheet(grid, index)
            : null;

    /// <summary>A country's column, by name or by the code that starts its curve's identifier. The refusal has no place.</summary>
    public int Column(string country)
    {
        Cell[] known = [.. countries.Filled.Where(cell => cell.Address.Column > labels)];
        string[] keys =
            [.. (Array.Find(Synonyms, names => names.Any(name => Headings.Key(name) == Headings.Key(country))) ?? [country]).Select(Headings.Key)];
        Cell? found = Array.Find(known, cell => keys.Contains(Headings.Key(cell.Text)))
            ?? Array.Find(known, cell => keys.Contains(Headings.Key(Identifier(cell.Address.Column).Split('_')[0])));
        if (found is not null)
        {
            return found.Address.Column;
        }

        string[] names = [.. known.Select(cell => cell.Text)];
        string advice = Wording.DidYouMean(country, names) is { Length: > 0 } meant ? meant : $" It has {Wording.List(names, "and")}.";
        throw new InputException($"this month's EIOPA curves include no country {Wording.Quote(country)}.{advice}");
    }

    /// <summary>Such as <c>EUR_31_12_2025_SWP_LLP_20_EXT_40_UFR_3.30</c>.</summary>
    public string Identifier(int column) => identifiers[column].Text;

    /// <summary>Annual zero rates by year.</summary>
    public KeyValuePair<double, double>[] Rates(int column) =>
        [.. grid.Rows.Where(row => row.Line > identifiers.Line && row[labels].IsNumber)
            .Select(row => KeyValuePair.Create(row[labels].Value, Rate(row[column])))];

    private static double Rate(Cell cell) =>
        cell.IsNumber ? InputException.At(cell.Place, () => YieldCurve.CheckRate(cell.Value, "a zero rate")) : throw cell.NotANumber();
}
