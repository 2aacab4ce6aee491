using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Cliquet.Valuation.Surrender.Lattice;

/// <summary>The nodes of one dimension, and how to interpolate: by the cubic through four nodes, and in a straight line beyond the ends.</summary>
internal sealed class Axis
{
    // A neighbour much closer than the interval is wide would magnify small errors, and is left out.
    private const double ClosestNeighbour = 0.2;

    // For each piece, the weights of its four nodes as cubics in the distance from its origin. Piece i ends at node i.
    private readonly Vector256<double>[] coefficients;

    /// <param name="nodes">Rising; at least one.</param>
    public Axis(double[] nodes)
    {
        Nodes = nodes;
        coefficients = new Vector256<double>[4 * (nodes.Length + 1)];
        for (int piece = 0; piece <= nodes.Length; piece++)
        {
            Fit(piece);
        }
    }

    public double[] Nodes { get; }

    /// <summary>The nodes and one spare place before and two after, so that every piece has four.</summary>
    public int PaddedLength => Nodes.Length + 3;

    /// <summary>For each point, the first of the four padded places that it takes its value from, and their weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Locate(ReadOnlySpan<double> points, Span<int> places, Span<Vector256<double>> weights)
    {
        // All points bisect side by side and without branches, since one search alone would mostly wait for memory.
        double[] nodes = Nodes;
        places = places[..points.Length];
        places.Clear();
        for (int length = nodes.Length; length > 1; length -= length >> 1)
        {
            int half = length >> 1;
            for (int i = 0; i < points.Length; i++)
            {
                places[i] += half & -(nodes[places[i] + half] <= points[i] ? 1 : 0);
            }
        }

        for (int i = 0; i < points.Length; i++)
        {
            var distance = Vector256.Create(points[i] - nodes[places[i]]);
            ReadOnlySpan<Vector256<double>> c = coefficients.AsSpan(4 * (places[i] + (points[i] < nodes[0] ? 0 : 1)), 4);
            weights[i] = (((((c[3] * distance) + c[2]) * distance) + c[1]) * distance) + c[0];
        }
    }

    // Lagrange's polynomials, multiplied out.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fit(int piece)
    {
        int origin = Math.Max(piece - 1, 0);
        (int from, int to) = (Math.Max(Math.Min(origin, Nodes.Length - 2), 0), Math.Min(origin + 1, Nodes.Length - 1));
        if (piece > 0 && piece < Nodes.Length)
        {
            double least = ClosestNeighbour * (Nodes[to] - Nodes[from]);
            from -= from > 0 && Nodes[from] - Nodes[from - 1] > least ? 1 : 0;
            to += to + 1 < Nodes.Length && Nodes[to + 1] - Nodes[to] > least ? 1 : 0;
        }

        Span<double> byPower = stackalloc double[16];
        for (int node = from; node <= to; node++)
        {
            (double c0, double c1, double c2, double c3) = (1, 0, 0, 0);
            for (int other = from; other <= to; other++)
            {
                if (other != node)
                {
                    (double root, double gap) = (Nodes[other] - Nodes[origin], Nodes[node] - Nodes[other]);
                    (c0, c1, c2, c3) = (-root * c0 / gap, (c0 - (root * c1)) / gap, (c1 - (root * c2)) / gap, (c2 - (root * c3)) / gap);
                }
            }

            int place = node - origin + 1;
            (byPower[place], byPower[4 + place], byPower[8 + place], byPower[12 + place]) = (c0, c1, c2, c3);
        }

        for (int power = 0; power < 4; power++)
        {
            coefficients[(4 * piece) + power] = Vector256.Create<double>(byPower[(4 * power)..]);
        }
    }
}
