using System.Text.RegularExpressions;

namespace Cliquet.Tests;

public class LayerTests
{
    private static readonly string[] Folders = ["Numerics", "Language", "Products", "Markets", "Tables", "Simulation", "Valuation", "Analysis"];
    private static readonly string Core = Path.Combine(Repository.Root, "src", "Cliquet");

    // Files at the top, such as the exceptions, come before all folders.
    [Fact]
    public void A_folder_uses_only_those_before_it() => Assert.All(Directory.GetFiles(Core, "*.cs", SearchOption.AllDirectories), file =>
    {
        string[] path = Path.GetRelativePath(Core, file).Split(Path.DirectorySeparatorChar);
        int layer = path.Length == 1 ? -1 : Array.IndexOf(Folders, path[0]);
        Assert.True(path.Length == 1 || layer >= 0, $"{path[0]} has no place in the order of folders");
        string code = File.ReadAllText(file);
        Assert.Contains($"namespace {string.Join('.', ["Cliquet", .. path[..^1]])};", code);
        Assert.All(Folders[(layer + 1)..], later => Assert.DoesNotMatch($@"\bCliquet\.{later}\b", code));
    });

    [Fact]
    public void The_core_touches_neither_files_nor_the_console() => Assert.All(
        Directory.GetFiles(Core, "*.cs", SearchOption.AllDirectories),
        file => Assert.False(Regex.IsMatch(File.ReadAllText(file), @"\b(Console|File|Directory|Process)\.[A-Z]|\bFileStream\b"), file));
}
