using System.Text.Json;
using Cliquet.Simulation.Sharing;

namespace Cliquet.Cluster.Shards;

/// <summary>Reads a shard's fields in the order in which they are written, and stops at the first thing that is out of place.</summary>
internal ref struct ShardFields
{
    private const int MostParts = 1 << 20;

    private Utf8JsonReader json;
    private int parts;

    public ShardFields(ReadOnlySpan<byte> text)
    {
        json = new Utf8JsonReader(text);
        Expect(JsonTokenType.StartObject);
    }

    public string? Text(string name)
    {
        Find(name);
        return json.GetString();
    }

    public int Number(string name)
    {
        Find(name);
        return json.GetInt32() is >= 0 and <= MostParts and var number ? number : throw new FormatException();
    }

    public byte[] Bytes(string name)
    {
        Find(name);
        return json.GetBytesFromBase64();
    }

    /// <summary>The last field.</summary>
    public DonePiece[] Pieces()
    {
        List<DonePiece> pieces = [];
        Find("pieces");
        Require(json.TokenType == JsonTokenType.StartArray);
        while (Next() == JsonTokenType.StartObject)
        {
            pieces.Add(new DonePiece(Number("stage"), Number("first"), Parts()));
            Expect(JsonTokenType.EndObject);
        }

        Require(json.TokenType == JsonTokenType.EndArray);
        Expect(JsonTokenType.EndObject);
        Require(!json.Read());
        return [.. pieces];
    }

    private static void Require(bool condition)
    {
        if (!condition)
        {
            throw new FormatException();
        }
    }

    private byte[][] Parts()
    {
        List<byte[]> found = [];
        Find("parts");
        Require(json.TokenType == JsonTokenType.StartArray);
        while (Next() != JsonTokenType.EndArray)
        {
            Require(++parts <= MostParts);
            found.Add(json.GetBytesFromBase64());
        }

        Require(found.Count > 0);
        return [.. found];
    }

    private void Find(string name)
    {
        Expect(JsonTokenType.PropertyName);
        Require(json.ValueTextEquals(name));
        Next();
    }

    private void Expect(JsonTokenType token) => Require(Next() == token);

    private JsonTokenType Next() => json.Read() ? json.TokenType : throw new FormatException();
}
