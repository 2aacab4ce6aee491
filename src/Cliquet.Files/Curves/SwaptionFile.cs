using System.Text.RegularExpressions;
using Cliquet.Files.Tabular;
using Cliquet.Markets;

namespace Cliquet.Files.Curves;

/// <summary>At-the-money swaption volatilities: a matrix of expiries by tenors, or a list with the columns expiry, tenor and volatility.</summary>
internal static partial class SwaptionFile
{
    private const double HighestPlausibleNormal = 0.05;
    private const double HighestPlausibleLognormal = 2;

    /// <summary>The quotes, and the cells that hold none.</summary>
    public static (SwaptionQuote[] Quotes, Cell[] Gaps) Read(Grid grid, RateUnit? unit, bool isLognormal)
    {
        (List<Entry> entries, string heading) = InList(grid) ?? InMatrix(grid);
        Cell[] gaps = [.. entries.Select(entry => entry.Volatility).Where(cell => cell.IsMissing)];
        entries.RemoveAll(entry => entry.Volatility.IsMissing);
        double[] volatilities = RateUnits.Read(
            [.. entries.Select(entry => entry.Volatility)],
            unit ?? RateUnits.InHeading(heading),
            double.NegativeInfinity,
            isLognormal ? HighestPlausibleLognormal : HighestPlausibleNormal,
            isLognormal ? "" : " If these are Black volatilities, add `kind: lognormal`.");
        if (entries.Count > 0 && (isLognormal ? volatilities.Max() < 0.03 : volatilities.Min() > HighestPlausibleNormal))
        {
            throw new InputException(
                $"volatilities such as {Wording.Percent(volatilities[0])} are too {(isLognormal ? "small for lognormal" : "large for normal")} ones. "
                    + $"Check `unit`, or write `kind: {(isLognormal ? "normal" : "lognormal")}`.",
                entries[0].Volatility.Place);
        }

        var seen = new HashSet<(double, int)>();
        SwaptionQuote[] quotes = [.. entries.Select((entry, i) => InputException.At(entry.Volatility.Place, () =>
        {
            var quote = new SwaptionQuote(Years(entry.Expiry), WholeYears(entry.Tenor), volatilities[i], isLognormal) { Place = entry.Volatility.Place };
            return seen.Add((quote.Expiry, quote.Tenor))
                ? quote
                : throw new InputException(
                    $"expiry {Wording.Quote(entry.Expiry.Text)} and tenor {Wording.Quote(entry.Tenor.Text)} are quoted twice. Keep one.");
        }))];
        return (quotes, gaps);
    }

    private static (List<Entry>, string)? InList(Grid grid)
    {
        foreach (GridRow headings in grid.Rows.Take(60))
        {
            Cell? Under(Func<string, bool> test) => headings.Filled.Where(cell => test(cell.Text)).ToArray() is [var only] ? only : null;
            if (Under(text => Volatility().IsMatch(text)) is { } volatility
                && Under(text => Axis().Match(text).Groups["expiry"].Success && text != volatility.Text) is { } expiry
                && Under(text => Axis().Match(text).Groups["tenor"].Success && text != volatility.Text) is { } tenor)
            {
                GridRow[] rows = [.. grid.Rows.Where(row => row.Line > headings.Line && row.Filled.Any(cell => Maturity.Of(cell) is not null))];
                if (!grid.IsSheet && rows.SelectMany(row => row.Filled).FirstOrDefault(cell => cell.Address.Column >= headings.Width) is { } extra)
                {
                    throw HeadedTable.Spill(extra, headings.Width);
                }

                return ([.. rows.Select(row => new Entry(InYears(row, expiry), InYears(row, tenor), row[volatility.Address.Column]))], volatility.Text);
            }
        }

        return null;
    }

    private static (List<Entry>, string) InMatrix(Grid grid)
    {
        if (MaturityRow.Find(grid, fewest: 1) is not { LabelColumn: >= 0 } across)
        {
            throw new InputException(
                "found no swaption quotes. They take a row of swap tenors (1Y, 2Y, …) over rows that each start with an expiry, "
                    + "or the columns `expiry`, `tenor` and `volatility`.",
                grid.Place);
        }

        // The corner says what the rows are, as in "expiry \ tenor". A lone "tenor" may just as well name the heading row.
        Cell corner = across.Row[across.LabelColumn];
        MatchCollection axes = Axis().Matches(corner.Text);
        bool isTransposed = axes.Count > 0 && axes[0].Groups["tenor"].Success;
        if (isTransposed && !axes.Any(axis => axis.Groups["expiry"].Success))
        {
            throw new InputException(
                $"{Wording.Quote(corner.Text)} does not say whether the tenors run down or across. "
                    + "Write `expiry/tenor` here if each row is an expiry, else `tenor/expiry`.",
                corner.Place);
        }

        string[] axisNames = corner.Text.Split(['/', '\\'], 2);
        RequireYears(across.Below.Select(row => row[across.LabelColumn]), axisNames[0]);
        RequireYears(across.Columns.Select(column => across.Row[column.Column]), axisNames.ElementAtOrDefault(1) ?? "");

        var entries = new List<Entry>();
        foreach (GridRow row in across.Below.Where(row => row[across.LabelColumn].Text != corner.Text || corner.IsEmpty))
        {
            across.RefuseStrays(row);
            Cell label = row[across.LabelColumn];
            if (HeadedTable.IsTotal(label.Text))
            {
                continue;
            }

            entries.AddRange(across.Columns.Select(column => across.Row[column.Column]).Select(heading =>
                isTransposed ? new Entry(heading, label, row[heading.Address.Column]) : new Entry(label, heading, row[heading.Address.Column])));
        }

        return (entries, corner.Text);
    }

    // Which axis a unit in the corner belongs to is not certain, as in "expiry/tenor (months)".
    private static void RequireYears(IEnumerable<Cell> labels, string axisName)
    {
        if (Maturity.PerYearUnder(axisName) != 1 && labels.FirstOrDefault(label => label.IsNumber) is { } bare)
        {
            throw new InputException(
                $"a bare number here counts years, but the corner says {Wording.Quote(axisName.Trim())}. "
                    + "Write each expiry and tenor with its unit, such as 6M or 10Y.",
                bare.Place);
        }
    }

    private static Cell InYears(GridRow row, Cell heading) =>
        row[heading.Address.Column] with { Value = row[heading.Address.Column].Value / Maturity.PerYearUnder(heading.Text) };

    private static double Years(Cell cell) => Maturity.InHeading(cell) ?? throw Maturity.Refusal(cell);

    private static int WholeYears(Cell tenor) => Years(tenor) is var years && double.IsInteger(years)
        ? (int)years
        : throw new InputException(
            $"a swap's tenor must be whole years, but is {Wording.Quote(tenor.Text)}. Tenors run across and expiries down.", tenor.Place);

    [GeneratedRegex(
        "(?<expiry>option[ _]?(tenor|term|maturity|expiry)?|expir|exercise)|(?<tenor>(swap[ _]?)?tenor|swap(?!tion)|underlying)", RegexOptions.IgnoreCase)]
    private static partial Regex Axis();

    [GeneratedRegex("vol|^quote$", RegexOptions.IgnoreCase)]
    private static partial Regex Volatility();

    private sealed record Entry(Cell Expiry, Cell Tenor, Cell Volatility);
}
