using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Cliquet.Numerics;
using Cliquet.Simulation;

namespace Cliquet.Valuation.Regression;

/// <summary>A target regressed on the state at one step, over some of the paths.</summary>
internal sealed class PolynomialFit
{
    private const int Length = LeastSquares.ChunkLength;
    private const int CacheLineBytes = 64;

    // Fixed, so that the sums do not depend on the number of threads.
    private const int Parts = 8;

    private readonly PolynomialBasis basis;
    private readonly double[][] state;
    private readonly Workers workers;

    /// <param name="basis">The functions to fit.</param>
    /// <param name="state">By variable, then path.</param>
    /// <param name="target">By path.</param>
    /// <param name="paths">The paths to fit on; at least one.</param>
    /// <param name="workers">The threads.</param>
    public PolynomialFit(PolynomialBasis basis, double[][] state, double[] target, ReadOnlyMemory<int> paths, Workers workers)
    {
        (this.basis, this.state, this.workers) = (basis, state, paths.Length < 16 * Length ? workers with { Threads = 1 } : workers);
        Numbers = new double[basis.StandardisingCount + basis.Count];
        Standardise(paths);

        // With few paths, a straight line is all that the data can bear.
        int used = paths.Length >= 20 * basis.Count ? basis.Count : paths.Length >= 5 * (1 + basis.States) ? 1 + basis.States : 1;
        LeastSquares sums = Accumulate(used, paths, (chunk, rows) =>
        {
            Terms(chunk, rows.Span);
            Gather(target, rows.Span, 0, Column(chunk, used));
        });
        sums.Solve().CopyTo(Numbers, basis.StandardisingCount);
    }

    /// <summary>What <see cref="PolynomialBasis.Formula"/> needs.</summary>
    public double[] Numbers { get; }

    /// <summary>Sets the fitted value of each of these paths, in an array by path.</summary>
    public void Predict(ReadOnlyMemory<int> paths, double[] fitted) => ForEachChunk(paths, (_, chunk, rows) =>
    {
        Terms(chunk, rows.Span);
        Span<double> sum = Column(chunk, basis.Count);
        sum.Clear();
        for (int term = 0; term < basis.Count; term++)
        {
            AddMultiple(Column(chunk, term), Numbers[basis.StandardisingCount + term], sum);
        }

        Scatter(sum, rows.Span, fitted);
    });

    // The Cholesky factor L of the products of (1, state) turns the state into z = L⁻¹ (1, state) √n, which has mean 0 and no correlation.
    private void Standardise(ReadOnlyMemory<int> paths)
    {
        int count = basis.States;
        double[] origin = Array.ConvertAll(state, values => values[paths.Span[0]]);
        double[][] factor = Accumulate(count, paths, (chunk, rows) =>
        {
            Column(chunk, 0).Fill(1);
            for (int i = 0; i < count; i++)
            {
                Gather(state[i], rows.Span, origin[i], Column(chunk, 1 + i));
            }
        }).Factor();

        double[][] inverse = new double[count + 1][];
        for (int i = 0, next = 0; i <= count; i++)
        {
            // A variable that differs between paths by rounding alone is a constant.
            bool counts = i == 0 || factor[i][i] > 1e-11 * Math.Abs(origin[i - 1]) * factor[0][0];
            inverse[i] = new double[i + 1];
            for (int j = 0; j <= i && counts; j++)
            {
                double rest = j == i ? factor[0][0] : 0;
                for (int k = j; k < i; k++)
                {
                    rest -= factor[i][k] * inverse[k][j];
                }

                inverse[i][j] = rest / factor[i][i];
            }

            if (i > 0)
            {
                inverse[i].CopyTo(Numbers, next);
                for (int j = 1; j <= i; j++)
                {
                    Numbers[next] -= inverse[i][j] * origin[j - 1];
                }

                next += i + 1;
            }
        }
    }

    private LeastSquares Accumulate(int columns, ReadOnlyMemory<int> paths, Action<Span<double>, ReadOnlyMemory<int>> fill)
    {
        LeastSquares[] parts = [.. Enumerable.Range(0, Parts).Select(_ => new LeastSquares(columns))];
        ForEachChunk(paths, (part, chunk, rows) =>
        {
            fill(chunk, rows);
            for (int column = 0; rows.Length < Length && column <= columns; column++)
            {
                Column(chunk, column)[rows.Length..].Clear();
            }

            parts[part].Add(chunk);
        });
        Array.ForEach(parts[1..], parts[0].Add);
        return parts[0];
    }

    private unsafe void ForEachChunk(ReadOnlyMemory<int> paths, Action<int, Span<double>, ReadOnlyMemory<int>> work)
    {
        int chunks = (paths.Length + Length - 1) / Length;
        workers.ForEach(Parts, () =>
        {
            double[] room = new double[((basis.Count + 1 + basis.States) * Length) + (CacheLineBytes / sizeof(double))];
            return part =>
            {
                fixed (double* start = room)
                {
                    // A vector that straddles two cache lines takes twice as long to load.
                    Span<double> chunk = room.AsSpan((int)(-(nint)start & (CacheLineBytes - 1)) / sizeof(double));
                    for (int i = chunks * part / Parts; i < chunks * (part + 1) / Parts; i++)
                    {
                        work(part, chunk, paths.Slice(i * Length, Math.Min(Length, paths.Length - (i * Length))));
                    }
                }
            };
        });
    }

    // Fills the basis's columns. The spare ones after the target hold first the raw state and then the cut one.
    private void Terms(Span<double> chunk, ReadOnlySpan<int> rows)
    {
        int spare = basis.Count + 1;
        Column(chunk, 0).Fill(1);
        for (int i = 0, next = 0; i < basis.States; i++)
        {
            Gather(state[i], rows, 0, Column(chunk, spare + i));
            Column(chunk, 1 + i).Fill(Numbers[next++]);
            for (int j = 0; j <= i; j++)
            {
                AddMultiple(Column(chunk, spare + j), Numbers[next++], Column(chunk, 1 + i));
            }
        }

        for (int i = 0; i < basis.States; i++)
        {
            Cut(Column(chunk, 1 + i), Column(chunk, spare + i));
        }

        int first = 1 + basis.States;
        for (int i = 0; i < basis.Products.Length; i++)
        {
            PolynomialBasis.Term term = basis.Products[i];
            int earlier = term.Earlier < 0 ? spare - 1 - term.Earlier : first + term.Earlier;
            Multiply(Column(chunk, earlier), Column(chunk, spare + term.State), Column(chunk, first + i));
        }
    }

    private static Span<double> Column(Span<double> chunk, int column) => chunk.Slice(column * Length, Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(double[] values, ReadOnlySpan<int> rows, double origin, Span<double> column)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            column[i] = values[rows[i]] - origin;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(Span<double> column, ReadOnlySpan<int> rows, double[] values)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            values[rows[i]] = column[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddMultiple(Span<double> x, double factor, Span<double> sum)
    {
        Span<Vector256<double>> xs = Vectors(x), sums = Vectors(sum);
        for (int i = 0; i < xs.Length; i++)
        {
            sums[i] += xs[i] * factor;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(Span<double> x, Span<double> y, Span<double> product)
    {
        Span<Vector256<double>> xs = Vectors(x), ys = Vectors(y), products = Vectors(product);
        for (int i = 0; i < xs.Length; i++)
        {
            products[i] = xs[i] * ys[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Cut(Span<double> x, Span<double> cut)
    {
        Span<Vector256<double>> xs = Vectors(x), cuts = Vectors(cut);
        for (int i = 0; i < xs.Length; i++)
        {
            cuts[i] = Vector256.ClampNative(xs[i], Vector256.Create(-PolynomialBasis.Cutoff), Vector256.Create(PolynomialBasis.Cutoff));
        }
    }

    private static Span<Vector256<double>> Vectors(Span<double> column) => MemoryMarshal.Cast<double, Vector256<double>>(column);
}
