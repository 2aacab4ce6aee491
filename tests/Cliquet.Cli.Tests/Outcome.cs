using System.Text;
using System.Text.Json;

namespace Cliquet.Cli.Tests;

/// <summary>What a command line gave, run in this process.</summary>
internal sealed record Outcome(int Code, string Output, string Error)
{
    public JsonElement Json => JsonDocument.Parse(Succeeded().Output).RootElement;

    /// <summary>Runs <c>cliquet</c> in a folder. Double quotes keep an argument with spaces together.</summary>
    public static Outcome Of(string commandLine, string folder, CancellationToken interruption = default)
    {
        using var output = new MemoryStream();
        using var error = new StringWriter { NewLine = "\n" };
        string[] arguments = [.. System.CommandLine.Parsing.CommandLineParser.SplitCommandLine(commandLine)];
        int code = CommandLine.Run(arguments, new Terminal(output, error, folder) { Interruption = interruption });
        return new Outcome(code, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }

    public static Outcome Of(string commandLine, TemporaryFolder folder) => Of(commandLine, folder.FullName);

    public double Estimate(string result) => Json.GetProperty("results").GetProperty(result).GetProperty("estimate").GetDouble();

    public Outcome Succeeded()
    {
        Assert.True(Code == 0, $"exit {Code}: {Error}");
        return this;
    }

    /// <summary>Asserts exit 2, no results, and a message with each of these parts.</summary>
    public void IsRefusal(params string[] parts)
    {
        Assert.True(Code == 2, $"exit {Code}: {Error}");
        Assert.Empty(Output);
        Assert.All(parts, part => Assert.True(Error.Contains(part, StringComparison.Ordinal), $"no \"{part}\" in: {Error}"));
    }
}
