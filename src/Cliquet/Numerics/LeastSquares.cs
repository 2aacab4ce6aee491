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
    public void Add(ReadOnlySpan<double> chunk)
    {
        for (int i = 0; i <= columns; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                products[i][j] += Dot(chunk.Slice(i * ChunkLength, ChunkLength), chunk.Slice(j * ChunkLength, ChunkLength));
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        ReadOnlySpan<Vector256<double>> a = MemoryMarshal.Cast<double, Vector256<double>>(left);
        ReadOnlySpan<Vector256<double>> b = MemoryMarshal.Cast<double, Vector256<double>>(right);
        Vector256<double> s0 = default, s1 = default, s2 = default, s3 = default;
        for (int i = 0; i + 3 < a.Length; i += 4)
        {
            s0 = Vector256.FusedMultiplyAdd(a[i], b[i], s0);
            s1 = Vector256.FusedMultiplyAdd(a[i + 1], b[i + 1], s1);
            s2 = Vector256.FusedMultiplyAdd(a[i + 2], b[i + 2], s2);
            s3 = Vector256.FusedMultiplyAdd(a[i + 3], b[i + 3], s3);
        }

        s0 = s0 + s1 + (s2 + s3);
        return s0[0] + s0[1] + s0[2] + s0[3];
    }
}
