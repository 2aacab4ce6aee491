using System.Buffers;
using System.Text;

namespace Cliquet.Files.Tabular;

/// <summary>Reads as Windows-1252 the bytes that are not UTF-8, in a file that two programs have written to.</summary>
internal sealed class StrayBytes : DecoderFallback
{
    public static Encoding Windows1252 => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public override int MaxCharCount => 1;

    /// <summary>Whether more characters beyond ASCII are UTF-8 than are not. Windows-1252 text hardly ever forms one by chance.</summary>
    public static bool AreFewIn(ReadOnlySpan<byte> bytes)
    {
        int lead = 0;
        while (bytes.IndexOfAnyExceptInRange((byte)0, (byte)127) is >= 0 and var next)
        {
            lead += Rune.DecodeFromUtf8(bytes[next..], out _, out int length) == OperationStatus.Done ? 1 : -1;
            bytes = bytes[(next + length)..];
        }

        return lead > 0;
    }

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer();

    private sealed class Buffer : DecoderFallbackBuffer
    {
        private string text = "";
        private int next;

        public override int Remaining => text.Length - next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            (text, next) = (Windows1252.GetString(bytesUnknown), 0);
            return true;
        }

        public override char GetNextChar() => next < text.Length ? text[next++] : '\0';

        public override bool MovePrevious() => next > 0 && next-- > 0;
    }
}
