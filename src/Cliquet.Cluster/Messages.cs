using Cliquet.Simulation.Sharing;

namespace Cliquet.Cluster;

/// <summary>The first byte of what a coordinator sends to a worker.</summary>
internal enum Order : byte
{
    /// <summary>A packed job, to be read and cut into stages.</summary>
    Open,

    /// <summary>A finished piece, on which later stages depend.</summary>
    Learn,

    /// <summary>A piece to compute.</summary>
    Compute,
}

/// <summary>The first byte of what the worker sends back.</summary>
internal enum Answer : byte
{
    Done,

    /// <summary>The stage is not known without the results of earlier ones.</summary>
    NeedsResults,

    /// <summary>The job has failed, and would do so on any worker.</summary>
    Failed,
}

/// <summary>Pieces as bytes.</summary>
internal static class Messages
{
    public static void Write(BinaryWriter writer, Piece piece)
    {
        writer.Write(piece.Stage);
        writer.Write(piece.First);
        writer.Write(piece.Count);
    }

    public static void Write(BinaryWriter writer, DonePiece piece)
    {
        writer.Write(piece.Stage);
        writer.Write(piece.First);
        writer.WriteList(piece.Parts, writer.WriteBlock);
    }

    public static Piece ReadPiece(BinaryReader reader) => new(reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32());

    public static DonePiece ReadDonePiece(BinaryReader reader) => new(reader.ReadInt32(), reader.ReadInt32(), reader.ReadList(reader.ReadBlock));
}
