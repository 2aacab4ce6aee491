using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Cliquet.Analysis.Designs;

/// <summary>
/// Looks for the highest score in the unit box: on a grid that includes its corners, then by Nelder and Mead's simplex from the grid's
/// best peaks. It needs no derivatives, so kinks do no harm. The caller keeps the candidates that it hands out.
/// </summary>
internal sealed class BoxSearch(int dimensions, Func<double[], Candidate?> evaluate)
{
    private const int MostPeaks = 3;
    private const int MostRestarts = 4;
    private const int EdgeHalvings = 16;
    private const double NearWall = 0.01;

    // The share of the scores' spread that a point loses for each unit that it lies from its candidate. It draws the simplex back.
    private const double Penalty = 0.05;

    private readonly Dictionary<string, Candidate?> known = [];
    private double spread;
    private double[] inside = [];

    private Candidate Best => known.Values.OfType<Candidate>().MaxBy(candidate => candidate.Score)!;

    /// <summary>About how many points a search takes.</summary>
    public static int UsualPoints(int dimensions) => Grid(dimensions, Intervals(dimensions)).Count + (30 * dimensions * dimensions);

    public static double Distance(double[] a, double[] b) => Math.Sqrt(a.Zip(b, (x, y) => (x - y) * (x - y)).Sum());

    public void Run()
    {
        int intervals = Intervals(dimensions);
        Candidate[] found = Scan(intervals);
        if (found.Length == 0 && dimensions is > 0 and <= 3)
        {
            found = Scan(intervals *= 3);
        }

        if (found.Length == 0 || dimensions == 0)
        {
            return;
        }

        spread = found.Max(candidate => candidate.Score) - found.Min(candidate => candidate.Score);
        spread = spread > 0 ? spread : Math.Max(Math.Abs(found[0].Score), 1);
        double[] centre = [.. Enumerable.Range(0, dimensions).Select(axis => found.Average(candidate => candidate.Point[axis]))];
        inside = found.MinBy(candidate => Distance(candidate.Point, centre))!.Point;

        double spacing = 1.0 / intervals;
        Candidate[] ranked = [.. found.OrderByDescending(candidate => candidate.Score)];
        bool IsPeak(Candidate candidate, int rank) => !ranked.Take(rank).Any(better => Distance(better.Point, candidate.Point) < 1.5 * spacing);
        foreach (Candidate peak in ranked.Where(IsPeak).Take(MostPeaks))
        {
            Climb(peak, spacing / 2, tolerance: 1e-3);
        }

        // A simplex can flatten against a wall or a ridge. A fresh one then still finds a way up.
        for (int restart = 0; restart < MostRestarts; restart++)
        {
            Candidate before = Best;
            Climb(before, spacing / (4 + restart), tolerance: 1e-7);
            if (Best.Score - before.Score < 1e-4 * spread)
            {
                break;
            }
        }

        _ = At([.. Best.Point.Select(x => x < NearWall ? 0 : x > 1 - NearWall ? 1 : x)]);
    }

    private static int Intervals(int dimensions) => dimensions switch { 1 => 20, 2 => 6, 3 => 3, _ => 2 };

    private static List<double[]> Grid(int dimensions, int intervals) => dimensions == 0
        ? [[]]
        : [.. Grid(dimensions - 1, intervals)
            .SelectMany(point => Enumerable.Range(0, intervals + 1).Select(double[] (i) => [.. point, (double)i / intervals]))];

    private Candidate[] Scan(int intervals) => [.. Grid(dimensions, intervals).Select(At).OfType<Candidate>()];

    private void Climb(Candidate start, double size, double tolerance)
    {
        // Math.NET's tolerance is relative, so the loss is kept near 1 and measured in spreads.
        double Loss(Vector<double> vertex)
        {
            double[] point = [.. vertex];
            double[] boxed = [.. point.Select(x => Math.Clamp(x, 0, 1))];
            Candidate candidate = At(boxed) ?? LastAccepted(boxed);
            double fall = (start.Score - candidate.Score) / spread;
            return 1 + (0.5 * fall / (1 + Math.Abs(fall))) + (Penalty * Distance(point, candidate.Point));
        }

        try
        {
            _ = NelderMeadSimplex.Minimum(
                ObjectiveFunction.Value(Loss),
                Vector<double>.Build.DenseOfArray(start.Point),
                Vector<double>.Build.DenseOfEnumerable(start.Point.Select(x => x < 0.5 ? size : -size)),
                tolerance,
                maximumIterations: 60 * dimensions * dimensions);
        }
        catch (MaximumIterationsException)
        {
            // Results that move in tiny jumps never settle. The best point so far is among the candidates.
        }
    }

    // On the way from the middle of the accepted points to one that is refused.
    private Candidate LastAccepted(double[] refused)
    {
        (double[] accepted, Candidate? last) = (inside, null);
        for (int i = 0; i < EdgeHalvings; i++)
        {
            double[] middle = [.. accepted.Zip(refused, (a, b) => (a + b) / 2)];
            Candidate? candidate = At(middle);
            (accepted, refused, last) = candidate is null ? (accepted, middle, last) : (middle, refused, candidate);
        }

        return last ?? known.Values.OfType<Candidate>().MinBy(candidate => Distance(candidate.Point, inside))!;
    }

    private Candidate? At(double[] point)
    {
        string key = string.Join(' ', point.Select(BitConverter.DoubleToInt64Bits));
        return known.TryGetValue(key, out Candidate? candidate) ? candidate : known[key] = evaluate(point);
    }
}
