using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Cliquet.Simulation.Sharing;

namespace Cliquet.Cluster.Shards;

/// <summary>Finished pieces of a job, as they are stored by <c>--shard</c> and <c>--checkpoint</c>.</summary>
/// <param name="Version">Of the Cliquet that computed them.</param>
/// <param name="Job">A hash of the command and its inputs.</param>
/// <param name="Number">Null in a checkpoint.</param>
/// <param name="Pieces">None if there are more shards than parts.</param>
internal sealed record Shard(string Version, string Job, ShardNumber? Number, DonePiece[] Pieces)
{
    public const int FormatVersion = 1;
    public const long MostBytes = 1L << 30;

    private const string Kind = "cliquet shard";

    // The most that System.Text.Json writes in one value is about 125 MB.
    private const int ChunkBytes = 3 << 20;

    /// <summary>The packed <see cref="JobPackage"/>, in the first shard only.</summary>
    public byte[] Inputs { get; init; } = [];

    public void Write(Stream stream)
    {
        if ((Inputs.Length + Pieces.Sum(piece => piece.Parts.Sum(part => part.Length + 16L))) * 4 / 3 > MostBytes - (1 << 20))
        {
            throw new InputException($"the shard would be over the limit of {Wording.Count(MostBytes >> 20)} MB. Use more shards.");
        }

        using var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" });
        json.WriteStartObject();
        json.WriteString("kind", Kind);
        json.WriteNumber("format_version", FormatVersion);
        json.WriteString("version", Version);
        json.WriteString("job", Job);
        json.WriteString("shard", Number?.ToString());
        json.WriteString("checksum", Checksum());
        json.WritePropertyName("inputs");
        WriteBytes(json, Inputs);
        json.WriteStartArray("pieces");
        foreach (DonePiece piece in Pieces)
        {
            json.WriteStartObject();
            json.WriteNumber("stage", piece.Stage);
            json.WriteNumber("first", piece.First);
            json.WriteStartArray("parts");
            Array.ForEach(piece.Parts, part => WriteBytes(json, part));
            json.WriteEndArray();
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    /// <summary>Refuses anything but a whole and unaltered shard.</summary>
    /// <param name="name">What messages call the file.</param>
    /// <param name="bytes">Its content.</param>
    public static Shard Read(string name, byte[] bytes)
    {
        // The kind comes first, so that a large file of anything else is refused without being parsed.
        ReadOnlyMemory<byte> text = bytes.AsMemory(bytes.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0);
        if (text.Span[..Math.Min(text.Length, 64)].IndexOf(Encoding.UTF8.GetBytes(Kind)) < 0)
        {
            throw new InputException($"`{name}` is not a shard. `--shard I/N --output FILE.json` writes one.");
        }

        try
        {
            var fields = new ShardFields(text.Span);
            fields.Text("kind");
            if (fields.Number("format_version") is not FormatVersion and var format)
            {
                throw new InputException($"`{name}` has format_version {format}, and this Cliquet reads only {FormatVersion}.");
            }

            (string version, string job) = (fields.Text("version") ?? "", fields.Text("job") ?? "");
            ShardNumber? number = fields.Text("shard") is { } written ? ShardNumber.Parse(written) ?? throw new FormatException() : null;
            string? checksum = fields.Text("checksum");
            byte[] inputs = fields.Bytes("inputs");
            var shard = new Shard(version, job, number, fields.Pieces()) { Inputs = inputs };
            return shard.Checksum() == checksum
                ? shard
                : throw new InputException($"`{name}` has been altered: its checksum does not match. Run that shard again.");
        }
        catch (Exception fault) when (fault is JsonException or FormatException or InvalidOperationException)
        {
            throw new InputException($"`{name}` is truncated or damaged. Run that shard again.");
        }
    }

    private static void WriteBytes(Utf8JsonWriter json, byte[] bytes)
    {
        int from = 0;
        do
        {
            int length = Math.Min(ChunkBytes, bytes.Length - from);
            json.WriteBase64StringSegment(bytes.AsSpan(from, length), isFinalSegment: from + length == bytes.Length);
            from += length;
            json.Flush();
        }
        while (from < bytes.Length);
    }

    // Of the content and not the text, so that a change of line endings on the way does no harm.
    private string Checksum()
    {
        using var hash = SHA256.Create();
        using (var writer = new BinaryWriter(new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write)))
        {
            writer.WriteList([Version, Job, Number?.ToString() ?? ""], (string text) => writer.Write(text));
            writer.WriteBlock(Inputs);
            writer.WriteList(Pieces, piece => Messages.Write(writer, piece));
        }

        return Convert.ToHexStringLower(hash.Hash!);
    }
}
