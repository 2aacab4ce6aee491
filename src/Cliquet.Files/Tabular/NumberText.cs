using System.Globalization;
using csFastFloat;

namespace Cliquet.Files.Tabular;

/// <summary>
/// A number as people type it: <c>0.035</c>, <c>3.5%</c>, <c>3,5 %</c>, <c>35 bp</c>, <c>2‰</c>, <c>1e-3</c>, <c>€ 10.000,50</c>,
/// <c>10_000</c> or <c>(250)</c>. <c>3.5%</c> gives the very same bits as <c>0.035</c>, and the result is always finite.
/// </summary>
internal static class NumberText
{
    private const int LongestNumber = 100;
    private const int LongestPlainNumber = 25;
    private const int MostExactDigits = 15;

    private static readonly string[] Currencies = ["€", "$", "£", "¥", "EUR", "USD", "GBP", "CHF"];

    private static readonly (string Sign, int Exponent)[] Units = [("%", -2), ("％", -2), ("‰", -3), ("bps", -4), ("bp", -4)];

    private static readonly double[] PowersOfTen =
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    /// <summary>A number that stands alone, as in a job. A point is a decimal point; <c>1,234</c> could be either and is refused.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        bool withPoint = TryParse(text, DecimalMark.Point, out value, out _);
        if ((withPoint && !text.Contains(',')) || !TryParse(text, DecimalMark.Comma, out double withComma, out _))
        {
            return withPoint;
        }

        // Nobody means 3,125% as thousands of percent.
        value = withComma;
        return !withPoint || text.Contains('%');
    }

    /// <summary>As <see cref="TryParse(ReadOnlySpan{char}, out double)"/>, with a refusal that says why.</summary>
    public static double Parse(string text, Place? place) =>
        TryParse(text, out double value) ? value : throw new InputException(WhyNot(text), place);

    /// <summary>The sentence that explains why a text is no number.</summary>
    public static string WhyNot(string text) =>
        BothReadings(text) is { } readings
            ? $"{readings}. Write the one that you mean."
            : $"expected a number, such as 0.035 or 3.5%, but found {(string.IsNullOrWhiteSpace(text) ? "nothing" : Wording.Quote(text))}.";

    /// <summary>Such as "`1,234` could mean 1234 or 1.234", or null if the text has no two readings.</summary>
    public static string? BothReadings(string text) =>
        TryParse(text, DecimalMark.Point, out double withPoint, out _) && TryParse(text, DecimalMark.Comma, out double withComma, out _)
            ? $"{Wording.Quote(text)} could mean {Wording.Number(withPoint)} or {Wording.Number(withComma)}"
            : null;

    /// <summary>A number whose decimal mark is known. <paramref name="hasUnit"/> tells whether %, ‰ or bp was written, and applied.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, DecimalMark mark, out double value, out bool hasUnit)
    {
        hasUnit = false;
        char point = mark == DecimalMark.Point ? '.' : ',';
        return TryParseShort(text, point, out value) || TryParsePlain(text, point, out value) || TryParseAny(text, mark, out value, out hasUnit);
    }

    /// <summary>The number times a power of ten, as if it had been typed so: 3.5 and −2 give the bits of 0.035.</summary>
    public static double MovePoint(double value, int exponent)
    {
        Span<char> text = stackalloc char[40];
        return exponent != 0 && value.TryFormat(text, out int length, "R", CultureInfo.InvariantCulture) && !text[..length].Contains('E')
            && text[length..].TryWrite(CultureInfo.InvariantCulture, $"e{exponent}", out int more)
            ? double.Parse(text[..(length + more)], CultureInfo.InvariantCulture)
            : exponent < 0 ? value / PowersOfTen[-exponent] : value * PowersOfTen[exponent];
    }

    // Most of what a large file holds. So few digits and their power of ten are both exact, and so their quotient is correctly rounded.
    private static bool TryParseShort(ReadOnlySpan<char> text, char mark, out double value)
    {
        value = 0;
        if (text.IsEmpty || text.Length > MostExactDigits)
        {
            return false;
        }

        long digits = 0;
        int decimals = 0;
        for (int i = 0; i < text.Length; i++)
        {
            if (char.IsAsciiDigit(text[i]))
            {
                digits = (10 * digits) + (text[i] - '0');
            }
            else if (text[i] == mark && decimals == 0 && i < text.Length - 1)
            {
                decimals = text.Length - 1 - i;
            }
            else
            {
                return false;
            }
        }

        value = digits / PowersOfTen[decimals];
        return true;
    }

    // With a sign, an exponent or every digit of a double. Lemire's method reads these several times as fast as the runtime, to the same bits.
    private static bool TryParsePlain(ReadOnlySpan<char> text, char mark, out double value)
    {
        value = 0;
        if (text.Length > LongestPlainNumber || text is not (([>= '0' and <= '9', ..] or ['-', >= '0' and <= '9', ..]) and [.., >= '0' and <= '9'])
            || !FastDoubleParser.TryParseDouble(text, out int used, out double read, NumberStyles.Float, mark) || used < text.Length)
        {
            return false;
        }

        value = read == 0 ? 0 : read;
        return double.IsFinite(value);
    }

    private static bool TryParseAny(ReadOnlySpan<char> text, DecimalMark mark, out double value, out bool hasUnit)
    {
        value = 0;
        text = text.Trim();
        bool negative = false;
        int exponent = 0;
        if (!text.IsEmpty && !(char.IsAsciiDigit(text[0]) && char.IsAsciiDigit(text[^1])))
        {
            text = Undress(text, out negative, out exponent);
        }

        hasUnit = exponent != 0;
        if (text.IsEmpty || text.Length > LongestNumber)
        {
            return false;
        }

        Span<char> plain = stackalloc char[LongestNumber + 16];
        int at = 0;
        int length = WholePart(text, ref at, mark == DecimalMark.Point ? ',' : '.', plain);
        if (length < 0)
        {
            return false;
        }

        if (at < text.Length && text[at] == (mark == DecimalMark.Point ? '.' : ','))
        {
            for (at++; at < text.Length && char.IsAsciiDigit(text[at]); at++, exponent--)
            {
                plain[length++] = text[at];
            }
        }

        if (at < text.Length)
        {
            if (text[at] is not ('e' or 'E')
                || !short.TryParse(text[(at + 1)..], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out short power))
            {
                return false;
            }

            exponent += power;
        }

        if (length == 0)
        {
            return false;
        }

        double size = Scale(plain, length, exponent);
        value = negative ? 0 - size : size;
        return double.IsFinite(value);
    }

    private static double Scale(Span<char> digits, int length, int exponent)
    {
        digits[length++] = 'e';
        exponent.TryFormat(digits[length..], out int more, default, CultureInfo.InvariantCulture);
        return double.Parse(digits[..(length + more)], NumberStyles.AllowExponent, CultureInfo.InvariantCulture);
    }

    // Copies the digits before the decimals. Groups must be whole thousands, so that 1,5 or a date is never taken for one. −1 if they are not.
    private static int WholePart(ReadOnlySpan<char> text, ref int at, char groupMark, Span<char> digits)
    {
        int length = 0;
        int inGroup = 0;
        char separator = default;
        for (; at < text.Length; at++)
        {
            char c = text[at];
            if (char.IsAsciiDigit(c))
            {
                digits[length++] = c;
                inGroup++;
            }
            else if (c == groupMark || c is '_' or '\'' or '’' or ' ' or '\u00A0' or '\u202F' or '\u2009')
            {
                if (separator == default ? inGroup is 0 or > 3 || text[0] == '0' : inGroup != 3 || c != separator)
                {
                    return -1;
                }

                (separator, inGroup) = (c, 0);
            }
            else
            {
                break;
            }
        }

        return separator == default || inGroup == 3 ? length : -1;
    }

    // Takes off the sign, the currency and the unit.
    private static ReadOnlySpan<char> Undress(ReadOnlySpan<char> text, out bool negative, out int exponent)
    {
        exponent = 0;
        negative = text is ['(', .., ')'];
        text = negative ? text[1..^1].Trim() : text;
        if (!negative && text is [.., >= '0' and <= '9', '-'])
        {
            // Accounting systems put the minus last.
            negative = true;
            text = text[..^1];
        }

        bool signed = negative || TakeSign(ref text, ref negative);
        if (!text.IsEmpty && char.IsAsciiDigit(text[0]) && char.IsAsciiDigit(text[^1]))
        {
            return text;
        }

        foreach (string currency in Currencies)
        {
            if (text.StartsWith(currency, StringComparison.OrdinalIgnoreCase))
            {
                text = text[currency.Length..].TrimStart();
                _ = signed || TakeSign(ref text, ref negative);
                return text;
            }

            if (text.EndsWith(currency, StringComparison.OrdinalIgnoreCase))
            {
                return text[..^currency.Length].TrimEnd();
            }
        }

        foreach ((string sign, int power) in Units)
        {
            if (text.EndsWith(sign, StringComparison.OrdinalIgnoreCase))
            {
                exponent = power;
                return text[..^sign.Length].TrimEnd();
            }
        }

        return text;
    }

    private static bool TakeSign(ref ReadOnlySpan<char> text, ref bool negative)
    {
        if (text is not ['+' or '-' or '−' or '–', ..])
        {
            return false;
        }

        negative = text[0] != '+';
        text = text[1..].TrimStart();
        return true;
    }
}
