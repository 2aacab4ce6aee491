namespace Cliquet.Cli.Tests;

public class UsageTests
{
    [Fact]
    public void The_version_is_three_numbers() => Assert.Matches(@"^\d+\.\d+\.\d+\n$", Run("--version").Succeeded().Output);

    [Theory]
    [InlineData("")]
    [InlineData("help")]
    [InlineData("--help")]
    public void Help_lists_every_command(string commandLine)
    {
        string help = Run(commandLine).Succeeded().Output;
        Assert.Contains("Examples:", help);
        Assert.All(CommandLine.Commands(), command => Assert.Contains($"\n  {command.Name} ", help));
    }

    [Fact]
    public void Every_command_has_help_with_an_example_of_itself() =>
        Assert.All(CommandLine.Commands(), command => Assert.Contains($"Examples:\n  cliquet {command.Name}", Run($"{command.Name} --help").Succeeded().Output));

    private static Outcome Run(string commandLine) => Outcome.Of(commandLine, Repository.Root);
}
