using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;

namespace Cliquet.Cli;

/// <summary>Help, and what to say of a command line that is not understood.</summary>
internal static class Usage
{
    private static readonly string[] FirstSteps = ["cliquet init german-smoothed", "cliquet value job.yaml", "cliquet value --help"];

    public static void WriteHelp(ParseResult parsed, TextWriter output, int width)
    {
        Command command = parsed.CommandResult.Command;
        if (parsed.Action is HelpAction help)
        {
            help.MaxWidth = width;
        }

        parsed.Invoke(new InvocationConfiguration { Output = output });
        output.WriteLine("Examples:");
        foreach (string example in (command as CliquetCommand)?.Examples ?? FirstSteps)
        {
            output.WriteLine($"  {example}");
        }
    }

    public static void RefuseMistakes(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        if (command is not CliquetCommand chosen)
        {
            string[] names = [.. command.Subcommands.Select(subcommand => subcommand.Name)];
            string word = parsed.UnmatchedTokens.Count > 0 ? parsed.UnmatchedTokens[0] : "";
            string advice = Wording.DidYouMean(word, [.. names, "--help", "--version"]) is { Length: > 0 } meant ? meant
                : Path.GetExtension(word) is ".yaml" or ".yml" ? $" Did you mean {Wording.Quote("cliquet value " + word)}?"
                : $" The commands are {Wording.List(names, "and")}.";
            throw new InputException($"{Wording.Quote(word)} is not a command.{advice}");
        }

        // The parser takes an unknown option for the command's argument if that is still to come.
        IEnumerable<string> strays = chosen.Arguments
            .SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? [])
            .Select(token => token.Value)
            .Concat(parsed.UnmatchedTokens);
        string seeHelp = $"\nFor example: {chosen.Examples[0]}\nSee `cliquet {chosen.Name} --help`.";
        if (strays.FirstOrDefault(token => token.StartsWith('-')) is { } option)
        {
            string name = option.Split('=')[0];
            throw new InputException(
                $"`{chosen.Name}` has no option {Wording.Quote(name)}.{Wording.DidYouMean(name, chosen.Options.Select(known => known.Name))}{seeHelp}");
        }

        if (parsed.UnmatchedTokens is [var extra, ..])
        {
            string advice = extra.Contains('=', StringComparison.Ordinal)
                ? " Each setting needs its own `--set`."
                : " Put a path or a value that has spaces in quotes.";
            throw new InputException($"`{chosen.Name}` does not expect {Wording.Quote(extra)}.{advice}{seeHelp}");
        }

        if (parsed.Errors is [var error, ..])
        {
            throw new InputException(error.SymbolResult is ArgumentResult { Tokens.Count: 0, Parent: CommandResult } missing
                ? $"`{chosen.Name}` needs its argument {missing.Argument.Name}.{seeHelp}"
                : Wording.Printable(error.Message) + seeHelp);
        }
    }
}
