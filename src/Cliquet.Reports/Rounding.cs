using System.Globalization;
using Cliquet.Valuation;

namespace Cliquet.Reports;

/// <summary>Numbers as a reader sees them: with thousands separators, and no more digits than mean something.</summary>
internal static class Rounding
{
    /// <summary>The relative size of what is only the rounding of floating-point arithmetic.</summary>
    public const double Noise = 1e-13;

    private const int ErrorDigits = 2;
    private const int ExactDigits = 6;
    private const int MostDigits = 9;
    private const int MostDecimals = 12;
    private const double LargestPlain = 1e15;

    /// <summary>The standard error to two significant digits and the estimate to the same place. An exact number has no error to show.</summary>
    public static (string Estimate, string Error) Pair(Estimate estimate)
    {
        (double value, double error) = estimate;
        if (error <= Noise * Math.Abs(value))
        {
            return (Math.Abs(value) >= 1000 ? Fixed(value, 2) : Exact(value), "");
        }

        int supported = DecimalsFor(error, ErrorDigits);
        if (supported > MostDecimals && Math.Abs(value) < 1e-6)
        {
            int digits = Math.Clamp(ErrorDigits + supported - DecimalsFor(value, ErrorDigits), 1, ExactDigits);
            return (Scientific(value, digits), Scientific(error, ErrorDigits));
        }

        int decimals = Math.Min(supported, Math.Clamp(DecimalsFor(value, MostDigits), 2, MostDecimals));
        double lastPlace = Math.Pow(10, -decimals);
        return (Fixed(value, decimals), Fixed(Math.Max(error, lastPlace), decimals));
    }

    /// <summary>Six significant digits or two decimals, whichever shows more, without trailing zeros.</summary>
    public static string Exact(double value)
    {
        if (value != 0 && Math.Abs(value) < 1e-6)
        {
            return Scientific(value, 3);
        }

        return Fixed(value, SharedDecimals([value]));
    }

    /// <summary>The decimals for a column: what its largest number needs, less the zeros that all end in.</summary>
    public static int SharedDecimals(double[] values)
    {
        double largest = 0;
        foreach (double value in values)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        int most = Math.Clamp(DecimalsFor(largest, ExactDigits), 2, MostDecimals);
        int needed = 0;
        foreach (double value in values)
        {
            needed = Math.Max(needed, Format(value, "F", most).AsSpan()[^most..].TrimEnd('0').Length);
        }

        // An amount of money with one decimal looks cut off.
        return needed == 1 && largest >= 100 ? 2 : needed;
    }

    /// <summary>To so many decimals; −2 rounds to hundreds.</summary>
    public static string Fixed(double value, int decimals)
    {
        if (Math.Abs(value) >= LargestPlain)
        {
            return Scientific(value, ExactDigits);
        }

        double unit = Math.Pow(10, -decimals);
        string text = decimals >= 0 ? Format(value, "N", decimals) : Format(Math.Round(value / unit) * unit, "N", 0);
        return text.AsSpan().ContainsAnyInRange('1', '9') ? text : text.TrimStart('-');
    }

    /// <summary>Adding zero turns −0, which would puzzle a reader, into 0 and changes no other number.</summary>
    public static double WithoutNegativeZero(double value) => value + 0.0;

    // The exponent is read after rounding, so that 0.0996 to two digits is 0.10 and not 0.100.
    private static int DecimalsFor(double value, int significantDigits)
    {
        // A finite result can still overflow as a percentage.
        if (!double.IsFinite(value))
        {
            return 0;
        }

        string text = Format(value, "E", significantDigits - 1);
        return significantDigits - 1 - int.Parse(text.AsSpan(text.IndexOf('E', StringComparison.Ordinal) + 1), CultureInfo.InvariantCulture);
    }

    private static string Scientific(double value, int significantDigits) =>
        value == 0 ? "0" : value.ToString("0." + new string('0', significantDigits - 1) + "e0", CultureInfo.InvariantCulture);

    private static string Format(double value, string kind, int decimals) =>
        value.ToString(kind + decimals.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
