using MathNet.Numerics.RootFinding;

namespace Cliquet.Numerics;

/// <summary>Finds where a costly function is zero. Each point is computed once, and stays available for a slope or a message.</summary>
internal sealed class Roots(Func<double, double> function)
{
    private const int ScanIntervals = 8;

    private readonly SortedList<double, double> known = [];

    /// <summary>The least and the greatest value seen.</summary>
    public (double Lowest, double Highest) Seen => (known.Values.Min(), known.Values.Max());

    public double this[double x] => known.TryGetValue(x, out double y) ? y : known[x] = function(x);

    /// <summary>A root between the two, by Brent's method. If the ends have the same sign, a few points between them are tried first.</summary>
    public double? Between(double from, double to, double accuracy)
    {
        if (Changes(from, to))
        {
            return Refine(from, to, accuracy);
        }

        for (int i = 1; i < ScanIntervals; i++)
        {
            (double left, double right) = (from + ((to - from) * (i - 1) / ScanIntervals), from + ((to - from) * i / ScanIntervals));
            if (Changes(left, right))
            {
                return Refine(left, right, accuracy);
            }
        }

        return null;
    }

    private bool Changes(double from, double to) => Math.Sign(this[from]) * Math.Sign(this[to]) <= 0;

    private double Refine(double from, double to, double accuracy)
    {
        // Math.NET applies one accuracy to the argument and the value alike, so give the value the argument's scale.
        double scale = (to - from) / Math.Max(Math.Abs(this[to] - this[from]), double.Epsilon) * 1e6;
        return this[from] == 0 ? from
            : this[to] == 0 ? to
            : Brent.TryFindRoot(x => this[x] * scale, from, to, accuracy, 200, out double root) ? root
            : known.MinBy(point => Math.Abs(point.Value)).Key;
    }
}
