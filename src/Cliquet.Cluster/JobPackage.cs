using System.IO.Compression;
using Cliquet.Simulation.Sharing;

namespace Cliquet.Cluster;

/// <summary>A file that a job has read.</summary>
/// <param name="Path">From the package's folder.</param>
/// <param name="Name">What messages call it.</param>
/// <param name="Bytes">Its content.</param>
internal sealed record PackedFile(string Path, string Name, byte[] Bytes);

/// <summary>All that another machine needs to run a job.</summary>
/// <param name="Folder">Where the command was typed. It need not exist there.</param>
/// <param name="Arguments">The command and those of its arguments that bear on the results.</param>
/// <param name="Files">In the order in which they were read.</param>
internal sealed record JobPackage(string Folder, string[] Arguments, PackedFile[] Files)
{
    public const int MostBytes = 1 << 30;

    public byte[] Pack()
    {
        if (Files.Sum(file => (long)file.Bytes.Length) > MostBytes)
        {
            throw new InputException($"the job's files are too large to travel with it: the limit is {Wording.Count(MostBytes >> 20)} MB in all.");
        }

        using var packed = new MemoryStream();
        using (var writer = new BinaryWriter(new ZLibStream(packed, CompressionLevel.Fastest)))
        {
            writer.Write(Folder);
            writer.WriteList(Arguments, writer.Write);
            writer.WriteList(Files, file =>
            {
                writer.Write(file.Path);
                writer.Write(file.Name);
                writer.WriteBlock(file.Bytes);
            });
        }

        return packed.ToArray();
    }

    public static JobPackage Unpack(byte[] packed)
    {
        // Measured first, so that a small file which would inflate past the limit takes no memory.
        byte[] bytes = new byte[InflatedLength(packed)];
        using var stream = new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress);
        stream.ReadExactly(bytes);
        return PartBytes.Read(bytes, reader => new JobPackage(
            reader.ReadString(),
            reader.ReadList(reader.ReadString),
            reader.ReadList(() => new PackedFile(reader.ReadString(), reader.ReadString(), reader.ReadBlock()))));
    }

    private static long InflatedLength(byte[] packed)
    {
        const long RoomForNames = 1 << 20;
        using var stream = new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress);
        byte[] buffer = new byte[1 << 16];
        long length = 0;
        try
        {
            for (int read; length <= MostBytes + RoomForNames && (read = stream.Read(buffer)) > 0;)
            {
                length += read;
            }
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException)
        {
            throw new InputException("the job's inputs are damaged.");
        }

        return length <= MostBytes + RoomForNames
            ? length
            : throw new InputException($"the job's inputs are over the limit of {Wording.Count(MostBytes >> 20)} MB.");
    }
}
