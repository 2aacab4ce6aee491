using Cliquet.Numerics;
using Cliquet.Simulation.Paths;

namespace Cliquet.Simulation.Sharing;

/// <summary>A simulation as a stage whose parts are its segments.</summary>
internal static class SharedTallies
{
    /// <summary>The tallies of all segments, or null while they are pending.</summary>
    /// <param name="ledger">Lists the stage.</param>
    /// <param name="plan">The segments.</param>
    /// <param name="simulate">Gives new tallies in which these segments are filled.</param>
    public static Tallies? Of(Ledger ledger, PathPlan plan, Func<Range, Tallies> simulate)
    {
        byte[][]? parts = ledger.Share(plan.Segments.Length, range =>
        {
            Tallies filled = simulate(range);
            return [.. Enumerable.Range(0, plan.Segments.Length).Take(range)
                .Select(segment => PartBytes.Of(writer => Write(filled, segment, writer)))];
        });
        if (parts is null)
        {
            return null;
        }

        Tallies tallies = simulate(..0);
        for (int segment = 0; segment < parts.Length; segment++)
        {
            PartBytes.Read(parts[segment], reader => Read(tallies, segment, reader));
        }

        return tallies;
    }

    public static void Write(Tallies tallies, int segment, BinaryWriter writer)
    {
        PathRange paths = tallies.Plan.Segments[segment];
        for (int column = 0; column < tallies.Samples.Length; column++)
        {
            writer.Write(tallies.Moments[segment][column].Mean);
            writer.Write(tallies.Moments[segment][column].Squares);
            for (long point = 0; tallies.Samples[column] is { } samples && point < paths.Count; point++)
            {
                writer.Write(samples[paths.Path(point)]);
            }
        }
    }

    public static Tallies Read(Tallies tallies, int segment, BinaryReader reader)
    {
        PathRange paths = tallies.Plan.Segments[segment];
        for (int column = 0; column < tallies.Samples.Length; column++)
        {
            tallies.Moments[segment][column] = new Moments(paths.Count, reader.ReadDouble(), reader.ReadDouble());
            for (long point = 0; tallies.Samples[column] is { } samples && point < paths.Count; point++)
            {
                samples[paths.Path(point)] = reader.ReadDouble();
            }
        }

        return tallies;
    }
}
