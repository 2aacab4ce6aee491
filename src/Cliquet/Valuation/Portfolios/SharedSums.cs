using Cliquet.Simulation.Paths;
using Cliquet.Simulation.Sharing;

namespace Cliquet.Valuation.Portfolios;

/// <summary>
/// A portfolio's simulation as a stage. Its parts are the segments; with results by policy they are whole groups of paths, so that a
/// policy's result takes one number a group and not one a segment.
/// </summary>
internal static class SharedSums
{
    // 1 GB.
    private const long MostPolicyMeans = 1L << 27;

    /// <summary>Fills <paramref name="sums"/> from the ledger. False while they are pending.</summary>
    /// <param name="ledger">Lists the stage.</param>
    /// <param name="sums">Still empty.</param>
    /// <param name="simulate">Gives new sums, with <see cref="PortfolioSums.GroupMeans"/>, in which these segments are filled.</param>
    public static bool Fill(Ledger ledger, PortfolioSums sums, Func<Range, PortfolioSums> simulate)
    {
        PathPlan plan = sums.Tallies.Plan;
        int means = sums.ByPolicy.Sum(breakdown => breakdown.Values.Length);
        if ((long)means * plan.Groups > MostPolicyMeans)
        {
            throw new InputException(
                $"results by policy, which the life shocks need too, would here share {Wording.Count((long)means * plan.Groups)} "
                + $"numbers between machines; the limit is {Wording.Count(MostPolicyMeans)}. Split the portfolio.");
        }

        int[][] segmentsOf = [.. Enumerable.Range(0, plan.Segments.Length).GroupBy(segment => means > 0 ? plan.GroupOf(segment) : segment)
            .Select(part => part.ToArray())];
        if (ledger.Share(segmentsOf.Length, range => Compute(segmentsOf[range], simulate)) is not { } parts)
        {
            return false;
        }

        sums.FinishPolicies([.. parts.Select((bytes, part) => PartBytes.Read(bytes, reader =>
        {
            Array.ForEach(segmentsOf[part], segment => SharedTallies.Read(sums.Tallies, segment, reader));
            return Enumerable.Range(0, means).Select(_ => reader.ReadDouble()).ToArray();
        }))]);
        return true;
    }

    private static byte[][] Compute(int[][] parts, Func<Range, PortfolioSums> simulate)
    {
        PortfolioSums sums = simulate(parts[0][0]..(parts[^1][^1] + 1));
        return Array.ConvertAll(parts, segments => PartBytes.Of(writer =>
        {
            Array.ForEach(segments, segment => SharedTallies.Write(sums.Tallies, segment, writer));
            Array.ForEach(sums.GroupMeans![sums.Tallies.Plan.GroupOf(segments[0])], writer.Write);
        }));
    }
}
