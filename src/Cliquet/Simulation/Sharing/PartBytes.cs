namespace Cliquet.Simulation.Sharing;

/// <summary>Writes and reads what travels between machines. The bytes may come from a file, so no count in them is trusted.</summary>
internal static class PartBytes
{
    public static byte[] Of(Action<BinaryWriter> write)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        write(writer);
        return stream.ToArray();
    }

    /// <summary>Refuses bytes that are too few, too many or malformed.</summary>
    public static T Read<T>(byte[] bytes, Func<BinaryReader, T> read)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        try
        {
            T value = read(reader);
            return reader.BaseStream.Position == bytes.Length ? value : throw new FormatException();
        }
        catch (Exception fault) when (fault is IOException or FormatException)
        {
            throw new InputException("the partial results do not fit this job. They must come from the same build of Cliquet.");
        }
    }

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        foreach (T item in items)
        {
            write(item);
        }
    }

    public static T[] ReadList<T>(this BinaryReader reader, Func<T> read) => [.. Enumerable.Range(0, reader.ReadCount()).Select(_ => read())];

    public static void WriteBlock(this BinaryWriter writer, byte[] bytes)
    {
        writer.Write(bytes.Length);
        writer.Write(bytes);
    }

    public static byte[] ReadBlock(this BinaryReader reader) => reader.ReadBytes(reader.ReadCount());

    public static void WriteOptional(this BinaryWriter writer, string? text) => writer.WriteList<string>(text is null ? [] : [text], writer.Write);

    public static string? ReadOptional(this BinaryReader reader) => reader.ReadList(reader.ReadString).FirstOrDefault();

    /// <summary>A refusal or a failure with its place. Any other fault becomes a failure.</summary>
    public static void WriteFault(this BinaryWriter writer, Exception fault)
    {
        (string cause, Place? place) = fault switch
        {
            InputException refusal => (refusal.Cause, refusal.Place),
            ValuationException failure => (failure.Cause, failure.Place),
            _ => ($"{fault.Message} ({fault.GetType().Name})", null),
        };
        writer.Write(fault is InputException);
        writer.Write(cause);
        writer.WriteList<Place>(place is null ? [] : [place], at =>
        {
            writer.Write(at.Label);
            writer.WriteOptional(at.Line);
            writer.Write(at.Column);
            writer.Write(at.Length);
        });
    }

    public static Exception ReadFault(this BinaryReader reader)
    {
        (bool isRefusal, string cause) = (reader.ReadBoolean(), string.Join('\n', reader.ReadString().Split('\n').Select(Wording.Printable)));
        Place? place = reader.ReadList(() => new Place(Wording.Printable(reader.ReadString()))
        {
            Line = reader.ReadOptional(),
            Column = reader.ReadInt32(),
            Length = reader.ReadInt32(),
        }).FirstOrDefault();
        return isRefusal ? new InputException(cause, place) : new ValuationException(cause, place);
    }

    // Every item takes at least a byte.
    private static int ReadCount(this BinaryReader reader) =>
        reader.ReadInt32() is var count && count >= 0 && count <= reader.BaseStream.Length - reader.BaseStream.Position
            ? count
            : throw new FormatException();
}
