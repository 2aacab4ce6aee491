using Cliquet.Language;
using Cliquet.Simulation;
using Cliquet.Simulation.Sharing;

namespace Cliquet.Valuation;

/// <summary>Valuations that do not depend on each other, such as a sweep's points, as one stage. Each is run whole on one machine.</summary>
internal static class SharedValuations
{
    private const int MostParts = 4096;

    /// <summary>
    /// A function that gives each valuation's results or throws its fault, or null while they are pending. A portfolio's breakdowns are not
    /// kept.
    /// </summary>
    public static Func<int, ValuationResult>? Of(Ledger ledger, int count, Func<int, ValuationResult> value)
    {
        int partCount = Math.Min(count, MostParts);
        int FirstOf(int part) => (int)((long)part * count / partCount);
        int[] ItemsOf(int part) => [.. Enumerable.Range(FirstOf(part), FirstOf(part + 1) - FirstOf(part))];
        byte[] Compute(int part) => PartBytes.Of(writer => Array.ForEach(ItemsOf(part), item => Write(writer, () => value(item))));

        if (ledger.Share(partCount, range => [.. Enumerable.Range(0, partCount).Take(range).Select(Compute)]) is not { } parts)
        {
            return null;
        }

        object[] outcomes =
            [.. parts.SelectMany((bytes, part) => PartBytes.Read(bytes, reader => Array.ConvertAll(ItemsOf(part), _ => Read(reader))))];
        return item => outcomes[item] as ValuationResult ?? throw (Exception)outcomes[item];
    }

    private static void Write(BinaryWriter writer, Func<ValuationResult> value)
    {
        ValuationResult result;
        try
        {
            result = value();
        }
        catch (Exception fault) when (fault is InputException or ValuationException)
        {
            writer.Write(false);
            writer.WriteFault(fault);
            return;
        }

        writer.Write(true);
        writer.WriteList(result.Sampled, each =>
        {
            writer.Write(each.Result.Name);
            writer.WriteOptional(each.Result.Description);
            writer.Write(each.Result.Steps is not null);
            writer.Write(each.FirstStep);
            writer.WriteList(each.Values, sampled =>
            {
                writer.Write(sampled.Value);
                writer.WriteList(sampled.Deviations, writer.Write);
            });
        });
        writer.Write(result.Paths);
        writer.Write(result.StepsPerYear);
        writer.WriteList(result.Notes, writer.Write);
    }

    private static object Read(BinaryReader reader)
    {
        SampledResult ReadResult()
        {
            var result = new Result(reader.ReadString(), reader.ReadOptional(), null, 0, reader.ReadBoolean() ? new StepSpan(0, 0) : null);
            var read = new SampledResult(result, reader.ReadInt32(), reader.ReadList(() => new Sampled(Number(), reader.ReadList(Number))));
            return result.Steps is not null || read.Values.Length == 1 ? read : throw new FormatException();
        }

        double Number() => reader.ReadDouble() is var number && double.IsFinite(number) ? number : throw new FormatException();

        return reader.ReadBoolean()
            ? ValuationResult.Of(reader.ReadList(ReadResult), reader.ReadInt64(), Number(), reader.ReadList(reader.ReadString))
            : reader.ReadFault();
    }
}
