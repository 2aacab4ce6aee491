using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Cliquet.Numerics;

/// <summary>
/// Least squares by the normal equations, added up in chunks that stay in cache and in an order that no machine changes. A
/// column that the earlier ones already explain gets the coefficient 0, so constant and repeated regressors do no harm.
/// Math.NET's solvers need the whole matrix in memory and refuse or amplify such columns.
/// </summary>
internal sealed class LeastSquares(int columns)
{
    public const int ChunkLength = 256;

    // The share of a column's sum of squares that must be left unexplained for it to count.
    private const double LeastNovelty = 1e-11;

    // Lower triangle, with the target as the last row.
    private readonly double[][] products = [.. Enumerable.Range(1, columns + 1).Select(length => new double[length])];

    /// <summary>Adds rows given column by column, each <see cref="ChunkLength"/> long with the target last. Rows of zeros count for nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> chunk)
    {
        // Three columns at a time stay in the nearest cache while the others pass by. At the end the target fills up the three.
        Span<double> dots = stackalloc double[3];
        for (int first = 0; first <= columns; first += 3)
        {
            int last = Math.Min(first + 2, columns);
            for (int j = 0; j <= last; j++)
            {
                Dots(Column(chunk, first), Column(chunk, Math.Min(first + 1, last)), Column(chunk, last), Column(chunk, j), dots);
                for (int i = Math.Max(first, j); i <= last; i++)
                {
                    products[i][j] += dots[i - first];
                }
            }
        }
    }

    public void Add(LeastSquares other)
    {
        for (int i = 0; i <= columns; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                products[i][j] += other.products[i][j];
            }
        }
    }

    /// <summary>The Cholesky factor of the products, with a zero column for each regressor that adds nothing.</summary>
    public double[][] Factor()
    {
        double[][] factor = new double[columns + 1][];
        for (int i = 0; i <= columns; i++)
        {
            factor[i] = new double[i + 1];
            for (int j = 0; j <= i; j++)
            {
                double rest = products[i][j];
                for (int k = 0; k < j; k++)
                {
                    rest -= factor[i][k] * factor[j][k];
                }

                factor[i][j] = j < i ? (factor[j][j] == 0 ? 0 : rest / factor[j][j]) : rest > LeastNovelty * products[i][i] ? Math.Sqrt(rest) : 0;
            }
        }

        return factor;
    }

    public double[] Solve()
    {
        double[][] factor = Factor();
        double[] coefficients = new double[columns];
        for (int i = columns - 1; i >= 0; i--)
        {
            double rest = factor[columns][i];
            for (int k = i + 1; k < columns; k++)
            {
                rest -= factor[k][i] * coefficients[k];
            }

            coefficients[i] = factor[i][i] == 0 ? 0 : rest / factor[i][i];
        }

        return coefficients;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Sixteen> Column(ReadOnlySpan<double> chunk, int column) =>
        MemoryMarshal.Cast<double, Sixteen>(chunk.Slice(column * ChunkLength, ChunkLength));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Dots(ReadOnlySpan<Sixteen> x, ReadOnlySpan<Sixteen> y, ReadOnlySpan<Sixteen> z, ReadOnlySpan<Sixteen> other, Span<double> dots)
    {
        Sixteen byX = default, byY = default, byZ = default;
        for (int i = 0; i < ChunkLength / 16; i++)
        {
            Sixteen factor = other[i];
            byX = byX.PlusProduct(in x[i], factor);
            byY = byY.PlusProduct(in y[i], factor);
            byZ = byZ.PlusProduct(in z[i], factor);
        }

        (dots[0], dots[1], dots[2]) = (byX.Total(), byY.Total(), byZ.Total());
    }

    /// <summary>Sixteen neighbouring rows, or their running sums. The order of its additions decides the last bits of every fit.</summary>
    private readonly record struct Sixteen(Vector512<double> Low, Vector512<double> High)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Sixteen PlusProduct(in Sixteen x, Sixteen y) =>
            new(Vector512.FusedMultiplyAdd(x.Low, y.Low, Low), Vector512.FusedMultiplyAdd(x.High, y.High, High));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Total()
        {
            Vector256<double> four = Low.GetLower() + Low.GetUpper() + (High.GetLower() + High.GetUpper());
            return four[0] + four[1] + four[2] + four[3];
        }
    }
}
