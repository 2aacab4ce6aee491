using System.Globalization;
using Cliquet.Valuation;

namespace Cliquet.Reports.Audit;

/// <summary>Today's curve, and the path's bond prices and annuities at later steps, as lookup ranges.</summary>
internal sealed class BondLookups(PathValues path, CellNames names)
{
    /// <summary>Years to run are matched to so many decimals, since 7/12 need not come out the same twice.</summary>
    public const int KeyDecimals = 9;

    private const int UsualYears = 60;

    private Lookup? curve;
    private Lookup? prices;
    private Lookup? annuities;

    public IEnumerable<Lookup> All => new[] { curve, prices, annuities }.OfType<Lookup>();

    public Code PriceToday(LookupKey years)
    {
        curve ??= new Lookup(names, "curve", "Input: today's price of 1 that is paid in so many years.", ["years"], (toRun, _) => path.ZeroPrice(0, toRun));
        List(curve.RowKeys, years);
        return curve[years.Code];
    }

    public Code Price(LookupKey step, LookupKey years) => Read(
        prices ??= new Lookup(names, "bond_prices", "Input: the price on this path of 1 that is paid so many years after the step.", ["step", "years"],
            (at, toRun) => path.ZeroPrice((int)at, toRun)),
        step,
        years);

    public Code Annuity(LookupKey step, LookupKey years) => Read(
        annuities ??= new Lookup(names, "annuities", "Input: the price on this path of 1 a year, paid yearly in arrears for so many years.",
            ["step", "years"],
            (at, toRun) => path.Annuity((int)at, toRun)),
        step,
        years);

    // Years that a parameter can change are listed with all others that differ from them by whole years.
    private static void List(SortedSet<double> keys, LookupKey years)
    {
        static double Rounded(double key) => double.Parse(key.ToString($"F{KeyDecimals}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) + 0.0;

        double present = double.IsFinite(years.Value) ? Rounded(years.Value) : double.NaN;
        if (present >= 0)
        {
            keys.Add(present);
        }

        if (years.CanChange)
        {
            double fraction = present >= 0 ? years.Value - Math.Floor(present) : 0;
            IEnumerable<double> whole = Lookup.Whole(0, UsualYears);
            keys.UnionWith(whole);
            keys.UnionWith(fraction > 0 ? whole.Select(year => Rounded(year + fraction)) : []);
        }
    }

    private Code Read(Lookup lookup, LookupKey step, LookupKey years)
    {
        lookup.RowKeys.UnionWith(step.CanChange ? Lookup.Whole(0, path.Last) : step.Value >= 0 ? [Math.Round(step.Value)] : []);
        List(lookup.ColumnKeys, years);
        return lookup[step.Code, years.Code];
    }
}

/// <summary>What a formula looks up.</summary>
/// <param name="Code">Its formula.</param>
/// <param name="Value">What it is at present; NaN if nothing.</param>
/// <param name="CanChange">Whether a parameter can move it.</param>
internal readonly record struct LookupKey(Code Code, double Value, bool CanChange);
