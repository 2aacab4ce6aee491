namespace Cliquet.Files.Tests;

public sealed class InputFilesTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_file_is_read_and_parsed_once_under_any_of_its_paths()
    {
        var files = new InputFiles(folder.FullName);
        folder.Write("data/a.txt", "abc");
        object parsed = files.Read("data/a.txt").Parsed("form", _ => new object());
        folder.Write("data/a.txt", "changed");

        InputFile again = files.Read(@"..\data\a.txt", folder: folder.PathOf("jobs"));
        Assert.Same(parsed, again.Parsed("form", _ => new object()));
        Assert.NotSame(parsed, again.Parsed("another form", _ => new object()));

        // The example in FIPS 180-2.
        Assert.Equal("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad", again.Sha256);
    }

    [Theory]
    [InlineData("curv.csv", "the file `curv.csv` does not exist. Did you mean `curve.csv`?")]
    [InlineData("curve.xlsx", "Did you mean `curve.csv`?")]
    [InlineData("nowhere/curve.csv", "Nor does its folder.")]
    [InlineData("data", "`data` is a folder")]
    [InlineData("data/empty.csv", "is empty")]
    [InlineData(" ", "is not the name of a file")]
    public void What_cannot_be_read_is_refused_with_the_reason(string path, string expected)
    {
        folder.Write("curve.csv", "1,2");
        folder.Write("data/empty.csv", "");
        Assert.Contains(expected, Assert.Throws<InputException>(() => new InputFiles(folder.FullName).Read(path)).Message);
    }

    [Fact]
    public void A_file_past_its_limit_is_refused()
    {
        string path = folder.Write("big.yaml", new byte[InputFiles.LargestText + 1]);
        Assert.Contains("the limit for such a file is 1 MB", Assert.Throws<InputException>(() => JobFile.Read(path)).Message);
    }

    [Fact]
    public void Files_in_memory_give_no_way_to_the_disk()
    {
        var files = new InputFiles(new Dictionary<string, byte[]> { ["data/curve.csv"] = [1] });
        Assert.Equal([1], files.Read("./data/curve.csv").Bytes);
        Assert.Contains("was not supplied", Assert.Throws<InputException>(() => files.Read(folder.Write("other.txt", "text"))).Message);
    }
}
