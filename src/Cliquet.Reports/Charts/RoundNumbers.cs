namespace Cliquet.Reports.Charts;

/// <summary>Steps of 1, 2 or 5 times a power of ten, for bins and contour levels.</summary>
internal static class RoundNumbers
{
    /// <summary>The smallest round step that cuts a positive span into at most so many parts.</summary>
    public static double Step(double span, int parts)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(span / parts)));
        return power * Array.Find([1.0, 2, 5, 10], factor => factor == 10 || factor * power * parts >= span);
    }

    /// <summary>The multiples of a round step that lie strictly between two numbers.</summary>
    public static double[] Between(double lowest, double highest, int parts)
    {
        if (highest - lowest <= 1e-9 * Math.Abs(highest))
        {
            return [];
        }

        double step = Step(highest - lowest, parts);
        return [.. Enumerable.Range(1, parts + 1).Select(i => (Math.Floor(lowest / step) + i) * step)
            .Where(level => level > lowest && level < highest)];
    }
}
