using System.Text;
using System.Text.Unicode;

namespace Cliquet.Files.Tabular;

/// <summary>Turns a file's bytes into text, in whichever encoding an editor or a spreadsheet saved it.</summary>
internal static class TextDecoding
{
    private const int SampleBytes = 4096;

    /// <summary>The whole text, with every line ending as <c>\n</c>.</summary>
    /// <param name="name">The file as messages call it.</param>
    /// <param name="bytes">Its content.</param>
    public static string Decode(string name, ReadOnlySpan<byte> bytes)
    {
        (Encoding encoding, int start) = Detect(name, bytes);
        return encoding.GetString(bytes[start..]).Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    }

    /// <summary>The text as a stream, for large files. Line endings stay as they are.</summary>
    public static TextReader Open(string name, byte[] bytes)
    {
        (Encoding encoding, int start) = Detect(name, bytes);
        var stream = new MemoryStream(bytes, start, bytes.Length - start, writable: false);
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 15);
    }

    private static (Encoding Encoding, int Start) Detect(string name, ReadOnlySpan<byte> bytes)
    {
        (Encoding encoding, int start) = bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (EightBit(bytes[3..]), 3),
            [0xFF, 0xFE, 0, 0, ..] => (Utf32(bigEndian: false), 4),
            [0, 0, 0xFE, 0xFF, ..] => (Utf32(bigEndian: true), 4),
            [0xFF, 0xFE, ..] => (Utf16(bigEndian: false), 2),
            [0xFE, 0xFF, ..] => (Utf16(bigEndian: true), 2),
            [not 0, 0, 0, 0, ..] => (Utf32(bigEndian: false), 0),
            [0, 0, 0, not 0, ..] => (Utf32(bigEndian: true), 0),
            _ => (Unmarked(bytes), 0),
        };

        string sample = encoding.GetString(bytes.Slice(start, Math.Min(bytes.Length - start, SampleBytes)));
        int controls = sample.Count(c => c < ' ' && c is not ('\t' or '\n' or '\r' or '\f' or '\u001A'));
        if (sample.Contains('\0', StringComparison.Ordinal) || controls > 1 + (sample.Length / 20) || bytes.StartsWith("%PDF-"u8))
        {
            throw new InputException($"this is {Describe(bytes)}, not text.", new Place(name));
        }

        return (encoding, start);
    }

    // UTF-16 shows itself by a zero in every other byte, because digits and separators are ASCII.
    private static Encoding Unmarked(ReadOnlySpan<byte> bytes)
    {
        int pairs = Math.Min(bytes.Length, SampleBytes) / 2;
        int firstIsZero = 0;
        int secondIsZero = 0;
        for (int i = 0; i < pairs; i++)
        {
            firstIsZero += bytes[2 * i] == 0 ? 1 : 0;
            secondIsZero += bytes[(2 * i) + 1] == 0 ? 1 : 0;
        }

        return 2 * Math.Abs(firstIsZero - secondIsZero) > pairs ? Utf16(bigEndian: firstIsZero > secondIsZero) : EightBit(bytes);
    }

    private static Encoding EightBit(ReadOnlySpan<byte> bytes) =>
        Utf8.IsValid(bytes) ? new UTF8Encoding(false)
        : StrayBytes.AreFewIn(bytes) ? Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new StrayBytes())
        : StrayBytes.Windows1252;

    private static UnicodeEncoding Utf16(bool bigEndian) => new(bigEndian, byteOrderMark: false);

    private static UTF32Encoding Utf32(bool bigEndian) => new(bigEndian, byteOrderMark: false);

    private static string Describe(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0x50, 0x4B, ..] => "a workbook or a zip archive",
        [0xD0, 0xCF, ..] => "an Office document",
        [0x1F, 0x8B, ..] => "a gzip archive",
        _ when bytes.StartsWith("PAR1"u8) => "a Parquet file",
        _ when bytes.StartsWith("%PDF-"u8) => "a PDF document",
        _ => "a binary file",
    };
}
