using System.Collections.Concurrent;
using Cliquet.Files.Jobs;
using Cliquet.Products;

namespace Cliquet.Files;

/// <summary>The one way to the user's files. Each is read once, so that its hash is of the bytes that were used.</summary>
internal sealed class InputFiles
{
    public const long Megabyte = 1 << 20;

    /// <summary>The limit on a job or a product, which people write by hand.</summary>
    public const long LargestText = Megabyte;

    /// <summary>The limit on a file of data whose reader sets no other.</summary>
    public const long LargestData = 64 * Megabyte;

    private readonly Dictionary<string, InputFile> opened = [];
    private readonly ConcurrentDictionary<string, Product> builtInProducts = new();
    private readonly bool isOnDisk;

    /// <summary>Files on disk.</summary>
    public InputFiles(string currentFolder)
    {
        CurrentFolder = Path.GetFullPath(currentFolder);
        isOnDisk = true;
    }

    /// <summary>These files and no others, by relative path. Nothing on disk can be reached.</summary>
    public InputFiles(IReadOnlyDictionary<string, byte[]> contents)
    {
        CurrentFolder = Path.GetFullPath("/cliquet/inputs");
        foreach ((string path, byte[] bytes) in contents)
        {
            opened[Locate(path)] = new InputFile(path, bytes);
        }
    }

    /// <summary>The files that a run has read on another machine, by their paths from its current folder. Nothing on disk can be reached.</summary>
    public InputFiles(string currentFolder, IEnumerable<(string Path, InputFile File)> files)
    {
        CurrentFolder = Locate(currentFolder, Path.GetFullPath("/"));
        foreach ((string path, InputFile file) in files)
        {
            opened[Locate(path)] = file;
        }
    }

    private InputFiles(InputFiles others, InputFile file)
    {
        (CurrentFolder, Fits, builtInProducts) = (others.CurrentFolder, others.Fits, others.builtInProducts);
        opened = new(others.opened) { [Locate(file.Name)] = file };
    }

    /// <summary>What paths on the command line, and names in messages, are relative to.</summary>
    public string CurrentFolder { get; }

    /// <summary>The curves and models that were last fitted to the input.</summary>
    public RecentResults Fits { get; } = new();

    /// <summary>When a stored run is repeated, its settings, which take the place of the job file.</summary>
    public MapSetting? RecordedJob { get; init; }

    /// <summary>The built-in products that have been asked for, by name.</summary>
    public IEnumerable<Product> BuiltInProducts => builtInProducts.Values.OrderBy(product => product.Name, StringComparer.Ordinal);

    /// <summary>The full paths of the files read so far.</summary>
    public IReadOnlyList<string> Paths
    {
        get
        {
            lock (opened)
            {
                return [.. opened.Keys];
            }
        }
    }

    /// <summary>The full path that a user's path stands for. Either slash separates folders, since jobs travel between systems.</summary>
    public string Locate(string path, string? folder = null) =>
        string.IsNullOrWhiteSpace(path) || path.Contains('\0', StringComparison.Ordinal)
            ? throw new InputException($"{Wording.Quote(path)} is not the name of a file.")
            : Path.GetFullPath(path.Replace('\\', '/'), folder ?? CurrentFolder);

    /// <summary>Reads a file, or refuses it without a place.</summary>
    /// <param name="path">As the user wrote it.</param>
    /// <param name="largest">The most bytes that a file of this kind may have.</param>
    /// <param name="folder">What the path is relative to, if not the current folder.</param>
    public InputFile Read(string path, long largest = LargestData, string? folder = null)
    {
        string fullPath = Locate(path, folder);
        lock (opened)
        {
            if (!opened.TryGetValue(fullPath, out InputFile? file))
            {
                string name = Wording.Printable(NameOf(fullPath, path));
                file = isOnDisk
                    ? new InputFile(name, ReadFromDisk(fullPath, name, largest))
                    : throw new InputException(
                        $"the file `{name}` was not supplied.{Wording.DidYouMean(name, opened.Values.Select(other => other.Name))}");
                opened[fullPath] = file;
            }

            CheckSize(file.Bytes.Length, largest, file.Name);
            return file;
        }
    }

    /// <summary>The files read so far and one more, with all that has been parsed and fitted. Nothing on disk can be reached.</summary>
    public InputFiles With(InputFile file)
    {
        lock (opened)
        {
            return new InputFiles(this, file);
        }
    }

    /// <summary>Parsed once, like a file.</summary>
    public Product BuiltInProduct(string name) => builtInProducts.GetOrAdd(name, Product.BuiltIn);

    private string NameOf(string fullPath, string written)
    {
        string relative = Path.GetRelativePath(CurrentFolder, fullPath);
        return Path.IsPathRooted(written) || relative.Length > fullPath.Length ? fullPath : relative;
    }

    private static byte[] ReadFromDisk(string fullPath, string name, long largest)
    {
        try
        {
            if (Directory.Exists(fullPath))
            {
                throw new InputException($"`{name}` is a folder, where a file is needed.");
            }

            var file = new FileInfo(fullPath);
            if (!file.Exists)
            {
                throw new InputException($"the file `{name}` does not exist.{SuggestNeighbour(file)}");
            }

            // Devices and pipes report no length. Opening one could block, and reading it might never end.
            if ((file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true)) is not FileInfo { Exists: true, Length: > 0 } target)
            {
                throw new InputException($"`{name}` is empty, or is not an ordinary file.");
            }

            CheckSize(target.Length, largest, name);

            // Excel keeps a workbook open for writing while it shows it.
            using var stream = new FileStream(fullPath, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            byte[] bytes = new byte[target.Length];
            stream.ReadExactly(bytes);
            return bytes;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"`{name}` cannot be read: {(fault is IOException ? Wording.Printable(fault.Message) : "permission is denied.")}");
        }
    }

    private static void CheckSize(long length, long largest, string name)
    {
        if (length > largest)
        {
            throw new InputException(
                $"`{name}` has {Wording.Count(length)} bytes, and the limit for such a file is {Wording.Count(largest / Megabyte)} MB.");
        }
    }

    private static string SuggestNeighbour(FileInfo missing)
    {
        const int MostNeighbours = 2000;
        if (missing.Directory is not { Exists: true } folder)
        {
            return " Nor does its folder.";
        }

        string[] names = [.. folder.EnumerateFiles().Take(MostNeighbours).Select(file => file.Name).Order(StringComparer.Ordinal)];
        string stem = Path.GetFileNameWithoutExtension(missing.Name);
        string? meant = Wording.Closest(missing.Name, names) ?? names.FirstOrDefault(name => Path.GetFileNameWithoutExtension(name) == stem);
        return meant is null ? "" : $" Did you mean {Wording.Quote(meant)}?";
    }
}
