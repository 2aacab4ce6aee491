using System.Collections.Concurrent;
using System.Security.Cryptography;
using Cliquet.Files.Tabular;

namespace Cliquet.Files;

/// <summary>The bytes of one of the user's files, as they were when first read, and what has been parsed from them.</summary>
/// <param name="name">What messages call the file.</param>
/// <param name="bytes">Its content, which nobody may change.</param>
internal sealed class InputFile(string name, byte[] bytes)
{
    private readonly ConcurrentDictionary<object, Lazy<object?>> forms = new();

    public string Name { get; } = name;

    public byte[] Bytes { get; } = bytes;

    /// <summary>In lower case, with its dot.</summary>
    public string Extension => Path.GetExtension(Name).ToLowerInvariant();

    public string Sha256 => field ??= Convert.ToHexStringLower(SHA256.HashData(Bytes));

    /// <summary>The file as delimited text, a workbook or Parquet.</summary>
    public TableFile Table => Parsed("table", _ => new TableFile(Name, Bytes));

    /// <summary>The whole of a small table.</summary>
    public Grid ReadGrid(string? sheet) => Parsed(("grid", sheet), _ => Table.ReadGrid(sheet));

    /// <summary>Parses the file once, however often a job is read again with other settings.</summary>
    /// <param name="options">All that <paramref name="parse"/> depends on besides the file, compared by value: a string, a tuple or a record.</param>
    /// <param name="parse">Gives something immutable.</param>
    public T Parsed<T>(object options, Func<InputFile, T> parse) =>
        (T)forms.GetOrAdd(Tuple.Create(typeof(T), options), _ => new Lazy<object?>(() => parse(this))).Value!;
}
