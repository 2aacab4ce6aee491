using System.Text.RegularExpressions;
using Cliquet.Files.Tabular;
using Cliquet.Markets;

namespace Cliquet.Files.Curves;

/// <summary>A maturity and the cell that holds its rate.</summary>
internal sealed record CurvePoint(double Years, Cell Rate);

/// <summary>A table of maturities and rates: a maturity a row, or a maturity a column and a date a row.</summary>
internal static partial class CurveFile
{
    // Outside this range a bare number is more likely a percentage than a decimal.
    private const double LowestPlausible = -0.03;
    private const double HighestPlausible = 0.2;

    /// <summary>The table's heading row if its maturities run across, else null.</summary>
    public static MaturityRow? Across(Grid grid)
    {
        if (MaturityRow.Find(grid, fewest: 2) is not { } across)
        {
            return null;
        }

        // Above or beside maturities that run down, a row of rates can look like maturities too.
        bool runsDown = across.LabelColumn >= 0
            ? across.Below.Any(row => Enumerable.Range(0, across.LabelColumn + 1).Any(column => Maturity.Of(row[column]) is not null))
                || (across.Below.Count > 1 && across.Below.All(row => row[across.LabelColumn].IsEmpty))
            : across.Below.Count > 1 || (across.Columns.Count < 4 && across.Row.Filled.Any(cell => cell.IsNumber));
        bool looksLikeRates = across.Columns.Any(column => across.Row[column.Column].IsNumber && !double.IsInteger(column.Years * 4));
        return runsDown || looksLikeRates ? null : across;
    }

    /// <summary>The US Treasury's daily table, which holds par yields although no heading says so.</summary>
    public static bool IsTreasuryTable(MaturityRow across) =>
        across.Row.Filled.Any(cell => cell.Text == "3 Mo") && across.Row.Filled.Any(cell => cell.Text == "10 Yr");

    /// <summary>The rates of the row with this date. A table of one row needs none.</summary>
    public static KeyValuePair<double, double>[] ReadAcross(Grid grid, MaturityRow across, string? date, RateUnit? unit)
    {
        string Label(GridRow row) => across.LabelColumn < 0 ? "" : row[across.LabelColumn].Text;
        GridRow[] dated = [.. across.Below.Where(row => Label(row).Any(char.IsAsciiDigit))];
        GridRow[] rows = dated.Length > 0 ? dated : [.. across.Below];
        GridRow[] chosen = date is null ? rows : [.. across.Below.Where(row => Headings.Key(Label(row)) == Headings.Key(date))];
        if (chosen is not [var only])
        {
            string choices = rows.Length <= 6 ? Wording.List(rows.Select(Label)) : $"{Wording.Quote(Label(rows[0]))} to {Wording.Quote(Label(rows[^1]))}";
            string cause = date is null ? $"this table holds {Wording.Count(rows.Length)} curves, one a row."
                : $"{(chosen.Length == 0 ? "no row" : "more than one row")} has the date {Wording.Quote(date)}.";
            throw new InputException($"{cause} Choose one with `date`, written as in the file: {choices}.", grid.Place);
        }

        across.RefuseStrays(only);
        CurvePoint[] points = [.. across.Columns.Select(column => new CurvePoint(column.Years, only[column.Column])).Where(point => !point.Rate.IsMissing)];
        return Quotes(points, unit ?? RateUnits.InHeading(Label(only)), grid);
    }

    /// <summary>The rates of one column. A lone column of rates needs no <paramref name="column"/>.</summary>
    public static KeyValuePair<double, double>[] ReadDown(Grid grid, string? column, RateUnit? unit, bool wantsSwaps)
    {
        var table = new MaturityColumn(grid);
        int chosen = column is null ? table.OnlyRateColumn() : table.Headings.Choose(column);
        string heading = table.Headings[chosen];
        if (column is null && (wantsSwaps ? NoSwapRates() : NoZeroRates()).IsMatch(heading))
        {
            string advice = wantsSwaps ? "Zero rates go under `zero_rates`." : "Swap and par rates go under `swap_rates`.";
            throw new InputException(
                $"the heading {Wording.Quote(heading)} suggests that these are not {(wantsSwaps ? "swap" : "zero")} rates. "
                    + $"{advice} If they are, confirm it with `column`.",
                grid.Place);
        }

        return Quotes(table.Points(chosen), unit ?? RateUnits.InHeading(heading), grid);
    }

    private static KeyValuePair<double, double>[] Quotes(IReadOnlyList<CurvePoint> points, RateUnit? unit, Grid grid)
    {
        // A title that speaks of percent is too far from the column to set its unit, but near enough to cast doubt on decimals.
        bool isInDoubt = points is [{ Rate.Address: var top }, ..] && grid.Rows.TakeWhile(row => row.Line < top.Line)
            .Any(row => RateUnits.InHeading((row.Filled.Count() == 1 ? row.Filled.First() : row[top.Column]).Text) is not null);
        double[] rates = RateUnits.Read([.. points.Select(point => point.Rate)], unit, isInDoubt ? 0 : LowestPlausible, isInDoubt ? 0 : HighestPlausible);
        var firsts = new OrderedDictionary<double, int>();
        for (int i = 0; i < rates.Length; i++)
        {
            InputException.At(points[i].Rate.Place, () => YieldCurve.CheckRate(rates[i], "a rate"));
            if (!firsts.TryAdd(points[i].Years, i) && rates[firsts[points[i].Years]] != rates[i])
            {
                Cell first = points[firsts[points[i].Years]].Rate;
                throw new InputException(
                    $"the maturity {Wording.Number(points[i].Years)} has a second rate here, "
                        + $"after {Wording.Quote(first.Text)} in row {first.Address.Line}. Keep one.",
                    points[i].Rate.Place);
            }
        }

        return firsts.Count > 0
            ? [.. firsts.Select(first => KeyValuePair.Create(first.Key, rates[first.Value]))]
            : throw new InputException("found no rates.", grid.Place);
    }

    [GeneratedRegex("^(?!.*(zero|spot)).*((?<![a-z])(swaps?|par|forwards?|fwd|df)(?![a-z])|discount[ _]?factor|^discount$)", RegexOptions.IgnoreCase)]
    private static partial Regex NoZeroRates();

    [GeneratedRegex("^(?!.*swap).*(?<![a-z])(zero|spot|forwards?|discount)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex NoSwapRates();
}
