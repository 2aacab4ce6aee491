using System.Text.RegularExpressions;

namespace Cliquet.Cli.Tests;

/// <summary>Keeps the manual true: its commands run, and the files and code that it shows are the ones in the repository.</summary>
public partial class DocumentationTests
{
    public static TheoryData<string> Pages => ["README.md", .. FilesIn("docs", "*.md")];

    public static TheoryData<string> Jobs => [.. FilesIn("examples", "*.yaml")];

    [Theory]
    [MemberData(nameof(Pages))]
    public void The_commands_on_a_page_run_in_order(string page)
    {
        using var folder = new TemporaryFolder();
        foreach (string example in FilesIn("examples", "*"))
        {
            folder.Write(example, File.ReadAllBytes(Path.Combine(Repository.Root, example)));
        }

        IEnumerable<string> lines = Blocks(page, "sh").SelectMany(block => block.Replace("\\\n", " ").Split('\n'));
        foreach (Match command in lines.Select(line => CommandPattern().Match(line)).Where(match => match.Success))
        {
            // The workbench runs until Ctrl-C.
            var interruption = new CancellationToken(canceled: command.Groups["arguments"].Value.StartsWith("serve", StringComparison.Ordinal));
            Outcome outcome = Outcome.Of(command.Groups["arguments"].Value.Replace('\'', '"'), folder.FullName, interruption);
            Assert.True(outcome.Code == 0, $"{command.Value}\nexit {outcome.Code}: {outcome.Error}");
            if (command.Groups["file"].Success)
            {
                folder.Write(command.Groups["file"].Value, outcome.Output);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void The_links_on_a_page_lead_to_files(string page) => Assert.All(
        LinkPattern().Matches(Read(page)).Select(link => link.Groups[1].Value),
        target => Assert.True(Path.Exists(Path.Combine(Repository.Root, Path.GetDirectoryName(page), target)), $"{page} links to {target}"));

    [Theory]
    [MemberData(nameof(Jobs))]
    public void An_example_job_runs(string job)
    {
        string[] keys = [.. Read(job).Split('\n').Select(line => line.Split(':')[0].Trim())];
        string command = keys.Contains("product") ? "value" : keys.Contains("tables") ? "table" : keys.Contains("scenarios") ? "scenarios" : "curve";
        string fewPaths = keys.Contains("simulation") ? "--set \"simulation={ paths: 1024 }\"" : "";
        Assert.NotEmpty(Outcome.Of($"{command} {job} {fewPaths}", Repository.Root).Succeeded().Output);
    }

    [Fact]
    public void The_readme_lists_every_page() => Assert.All(FilesIn("docs", "*.md"), page => Assert.Contains($"({page})", Read("README.md")));

    [Fact]
    public void The_readme_shows_what_its_job_prints() =>
        Assert.Contains(Outcome.Of("value examples/german-smoothed.yaml", Repository.Root).Succeeded().Output, Blocks("README.md", "text"));

    [Fact]
    public void The_tutorial_shows_its_product_file() => Assert.Contains(Read("examples/ratchet.cliquet"), Blocks("docs/tutorial.md", "cliquet"));

    [Fact]
    public void The_readme_code_is_the_library_example_which_runs()
    {
        string[] source = [.. Read("tests/Cliquet.Cli.Tests/LibraryExample.cs").Split('\n').Select(line => line.Trim())];
        string[] shown = [.. Assert.Single(Blocks("README.md", "csharp")).Split('\n').Select(line => line.Trim()).Where(line => line.Length > 0)];
        string[] imports = [.. shown.TakeWhile(line => line.StartsWith("using ", StringComparison.Ordinal))];
        Assert.Equal(imports, source[..imports.Length]);
        Assert.Contains(string.Join('\n', shown[imports.Length..]), string.Join('\n', source));

        // Table 2 of Bauer, Kiesel, Kling and Ruß (2006) prints 10,919.09, which is within 1.4 of the true value.
        Assert.Equal(10919.09, LibraryExample.Run().Value, tolerance: 3);
    }

    private static IEnumerable<string> FilesIn(string folder, string pattern) =>
        Directory.GetFiles(Path.Combine(Repository.Root, folder), pattern, SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Repository.Root, path).Replace('\\', '/'))
            .Order(StringComparer.Ordinal);

    private static string Read(string path) => File.ReadAllText(Path.Combine(Repository.Root, path));

    private static IEnumerable<string> Blocks(string page, string language) =>
        BlockPattern().Matches(Read(page)).Where(block => block.Groups[1].Value == language).Select(block => block.Groups[2].Value);

    [GeneratedRegex(@"^```(\w*)\n(.*?)^```$", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex BlockPattern();

    [GeneratedRegex(@"^(cliquet|dotnet run --project src/Cliquet\.Cli --) (?<arguments>.*?)( +> *(?<file>\S+))?( +#.*)?$")]
    private static partial Regex CommandPattern();

    [GeneratedRegex(@"\]\((?!\w+:)([^)#\s]+)[^)]*\)")]
    private static partial Regex LinkPattern();
}
