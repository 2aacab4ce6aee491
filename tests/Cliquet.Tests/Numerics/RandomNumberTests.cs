using Cliquet.Numerics;
using MathNet.Numerics.Distributions;

namespace Cliquet.Tests.Numerics;

public class RandomNumberTests
{
    private static readonly SobolDimension[] Dimensions = SobolDimension.First(int.MaxValue);

    private static double Fraction(uint reversed) => Enumerable.Range(0, 32).Sum(bit => ((reversed >> bit) & 1) * Math.ScaleB(1, -1 - bit));

    // QLNet skips the origin and goes in Gray-code order.
    [Fact]
    public void Sobol_points_are_QLNets()
    {
        const int Compared = 40;
        var theirs = new QLNet.SobolRsg(Compared, 0, QLNet.SobolRsg.DirectionIntegers.JoeKuoD6);
        for (uint i = 1; i <= 600; i++)
        {
            Assert.Equal(theirs.nextSequence().value, Dimensions[..Compared].Select(dimension => Fraction(dimension.ReversedPoint(i ^ (i >> 1)))));
        }
    }

    [Fact]
    public void Scrambling_keeps_one_point_in_every_interval_and_any_block_is_reached_directly()
    {
        uint[] all = new uint[1024];
        uint[] part = new uint[64];
        foreach ((int number, SobolDimension dimension) in Dimensions.Index().Where(each => each.Index % 31 == 0))
        {
            ulong key = 0x9E3779B97F4A7C15 * (ulong)(number + 1);
            dimension.Scrambled(0, key, all);
            dimension.Scrambled(712, key, part);
            Assert.Equal(1024, all.Select(point => point >> 22).Distinct().Count());
            Assert.Equal(all[712..776], part);
        }
    }

    // The known answers of the Random123 distribution.
    [Fact]
    public void Philox_gives_its_authors_test_vectors()
    {
        Assert.Equal((0x6627e8d5u, 0xe169c58du, 0xbc57ac4cu, 0x9b00dbd8u), Philox.Words(0, 0, 0, 0, 0));
        Assert.Equal((0xd16cfe09u, 0x94fdccebu, 0x5001e420u, 0x24126ea1u), Philox.Words(0x299f31d0a4093822, 0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344));
        uint[] rows = new uint[64];
        Philox.Rows(77, 5, 16, 1, 2, 3, rows);
        Assert.Equal(Philox.Words(77, 5 + (16 * 11), 1, 2, 3), (rows[11], rows[27], rows[43], rows[59]));
    }

    [Fact]
    public void The_inverse_normal_is_within_its_stated_error_everywhere()
    {
        var random = new Random(1);
        uint[] bits = [0, uint.MaxValue, 104152956, 104152957, 1u << 31, 1, 2, 3,
            .. Enumerable.Range(0, 4000).Select(i => (uint)random.NextInt64(1L << 32) >> (i % 3 * 7))];
        double[] normals = new double[bits.Length];
        InverseNormal.Convert(bits, normals);
        Assert.All(bits.Zip(normals), pair => Assert.Equal(1, pair.Second / Normal.InvCDF(0, 1, (pair.First + 0.5) / 4294967296), 1.2e-9));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(30)]
    public void The_bridge_is_a_rotation_whose_first_number_sets_the_end_point(int steps)
    {
        // Lane k carries the k-th unit vector, so the rows end up as the bridge's matrix.
        var bridge = new BrownianBridge(steps);
        double[][] rows = [.. Enumerable.Range(0, steps).Select(_ => new double[32])];
        for (int k = 0; k < steps; k++)
        {
            bridge[k].Apply([.. Enumerable.Range(0, 32).Select(lane => lane == k ? 1.0 : 0)], rows[bridge[k].Left], rows[bridge[k].Right]);
        }

        Assert.All(rows, row => Assert.All(rows, other => Assert.Equal(row == other ? 1 : 0, row.Zip(other, (a, b) => a * b).Sum(), 1e-14)));
        Assert.Equal(Math.Sqrt(steps), rows.Sum(row => row[0]), 1e-14);
    }
}
