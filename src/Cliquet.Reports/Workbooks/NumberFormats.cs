using Cliquet.Valuation;

namespace Cliquet.Reports.Workbooks;

/// <summary>Excel's formats for the rounding that a terminal shows. The cell keeps every digit.</summary>
internal static class NumberFormats
{
    public const string Scientific = "0.0E+00;-0.0E+00;0";

    public static string Fixed(int decimals, bool isPercent = false) =>
        "#,##0" + (decimals > 0 ? "." + new string('0', decimals) : "") + (isPercent ? "%" : "");

    /// <summary>One format for all these numbers.</summary>
    public static string Shared(IEnumerable<double> numbers, bool isPercent = false) =>
        Fixed(Rounding.SharedDecimals([.. numbers.Select(number => isPercent ? number * 100 : number)]), isPercent);

    /// <summary>For an estimate and its standard error alike.</summary>
    public static string For(Estimate estimate)
    {
        string shown = Rounding.Pair(estimate).Estimate;
        return shown.Contains('e', StringComparison.Ordinal) ? Scientific : Fixed(shown.Split('.') is [_, var decimals] ? decimals.Length : 0);
    }

    /// <summary>The width of a column that shows these numbers in full.</summary>
    public static int Width(double largest, string format) =>
        Rounding.Fixed(Math.Min(Math.Abs(largest), 1e14) * (format.EndsWith('%') ? 100 : 1), 0).Length + format.Length - Fixed(0).Length + 3;
}
