using System.Text;

namespace Cliquet.Reports;

/// <summary>A file that is written whole or not at all: beside its final name first, then renamed.</summary>
internal sealed class OutputFile
{
    private readonly string name;
    private readonly string fullPath;

    /// <summary>Refuses a path that could not be written, so that no long run is spent before that shows.</summary>
    public OutputFile(string path, string currentFolder)
    {
        name = Wording.Printable(path);
        try
        {
            fullPath = Resolve(Path.GetFullPath(path, currentFolder));
            if (Directory.Exists(fullPath) || !Directory.Exists(Path.GetDirectoryName(fullPath)))
            {
                throw new InputException($"`{name}` cannot be written: {(Directory.Exists(fullPath) ? "it is a folder" : "its folder does not exist")}.");
            }

            new FileStream(DraftPath(), FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(CannotWrite(fault));
        }
    }

    /// <summary>In lower case, with its dot.</summary>
    public string Extension => Path.GetExtension(name).ToLowerInvariant();

    /// <summary>Refuses to replace a file that has content, which the user may have edited.</summary>
    public OutputFile RefuseIfPresent() => new FileInfo(fullPath) is { Exists: true, Length: > 0 }
        ? throw new InputException($"`{name}` exists already, and is left as it is. Name another file with `--output`.")
        : this;

    /// <summary>Refuses to stand in the place of any of these files.</summary>
    public void RefuseAmong(IEnumerable<string> inputPaths)
    {
        StringComparison comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        if (inputPaths.Any(input => Resolve(input).Equals(fullPath, comparison)))
        {
            throw new InputException($"`{name}` is an input of this run, and would be overwritten. Choose another name for the output.");
        }
    }

    /// <summary>Writes the file. If anything fails, an earlier file of that name stays as it was.</summary>
    /// <exception cref="IOException">The disk is full, or the like.</exception>
    public void Write(Action<Stream> write)
    {
        string draft = DraftPath();
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.ReadWrite))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            if (!OperatingSystem.IsWindows() && File.Exists(fullPath))
            {
                File.SetUnixFileMode(draft, File.GetUnixFileMode(fullPath));
            }

            File.Move(draft, fullPath, overwrite: true);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new IOException(CannotWrite(fault), fault);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    /// <summary>Writes text as UTF-8.</summary>
    public void Write(string text) => Write(stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    private string DraftPath() => $"{fullPath}.{Random.Shared.Next():x8}.part";

    private string CannotWrite(Exception fault) =>
        $"`{name}` cannot be written: {(fault is UnauthorizedAccessException ? "permission is denied." : Wording.Printable(fault.Message))}";

    // Follows links, in the file's name and in its folders', so that two paths to one file compare equal.
    private static string Resolve(string path)
    {
        if (Path.GetDirectoryName(path) is not { } folder)
        {
            return path;
        }

        var entry = new FileInfo(Path.Combine(Resolve(folder), Path.GetFileName(path)));
        return entry.LinkTarget is null ? entry.FullName : Resolve(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }
}
