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
        Assert.All(CommandLine.Commands(), command =>
            Assert.Contains($"Examples:\n  cliquet {command.Name}", Run($"{command.Name} --help").Succeeded().Output));

    [Theory]
    [InlineData("valeu job.yaml", "`valeu` is not a command. Did you mean `value`?")]
    [InlineData("job.yaml", "Did you mean `cliquet value job.yaml`?")]
    [InlineData("value", "`value` needs its argument JOB.")]
    [InlineData("value --greks job.yaml", "has no option `--greks`. Did you mean `--greeks`?")]
    [InlineData("value job.yaml --fromat=json", "Did you mean `--format`?")]
    [InlineData("value job.yaml --set a=1 b=2", "Each setting needs its own `--set`.")]
    [InlineData("value job.yaml --set", "--set")]
    [InlineData("value examples/german-minimum.yaml --format jsno", "Did you mean `json`?")]
    [InlineData("value examples/german-minimum.yaml --threads 0", "--threads takes a whole number from 1")]
    [InlineData("explain examples/german-minimum.yaml --path first", "--path takes a whole number from 1")]
    [InlineData("value mine.cliquet", "`cliquet init mine.cliquet` writes one")]
    [InlineData("products german-smothed", "Did you mean `german-smoothed`?")]
    public void A_mistake_gets_exit_2_and_advice(string commandLine, string expected) => Run(commandLine).IsRefusal(expected);

    private static Outcome Run(string commandLine) => Outcome.Of(commandLine, Repository.Root);
}
