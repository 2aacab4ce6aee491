using System.CommandLine;

namespace Cliquet.Cli;

/// <summary>A subcommand. It reports failure by throwing, and <see cref="CommandLine"/> picks the exit code.</summary>
/// <param name="name">What the user types.</param>
/// <param name="description">A sentence for help.</param>
/// <param name="examples">Whole command lines, the simplest first.</param>
internal abstract class CliquetCommand(string name, string description, params string[] examples) : Command(name, description)
{
    public IReadOnlyList<string> Examples => examples;

    public abstract ExitCode Execute(Invocation invocation);

    public bool Takes(string option) => Options.Any(known => known.Name == option);

    /// <summary>The refusal of a command line that lacks an option.</summary>
    protected InputException Needs(string what) => new($"`{Name}` needs {what}.\nFor example: {Examples[0]}");

    /// <summary>Adds the common options that this command takes, after its own.</summary>
    protected void Add(CommonOptions options)
    {
        if (options.HasFlag(CommonOptions.Set))
        {
            Add(new Option<string[]>("--set")
            {
                HelpName = "KEY=VALUE",
                Description = "Change a key of the job by its dotted path. Repeatable.",
                Arity = ArgumentArity.OneOrMore,
            });
        }

        if (options.HasFlag(CommonOptions.SkipInvalid))
        {
            Add(new Option<bool>("--skip-invalid") { Description = "Leave out a portfolio's invalid rows, and say how many." });
        }

        if (options.HasFlag(CommonOptions.Report))
        {
            Add(new Option<string>("--format") { HelpName = string.Join('|', ReportOutput.Formats), Description = "What to print. By default a table." });
            Add(new Option<string>("--output", "-o") { HelpName = "FILE", Description = "Also write a file, in the format that its extension names." });
        }

        if (options.HasFlag(CommonOptions.Threads))
        {
            Add(new Option<string>("--threads") { HelpName = "N", Description = "By default all cores. The results do not depend on it." });
        }
    }
}

/// <summary>The options that mean the same in every command that has them. <see cref="Invocation"/> reads them.</summary>
[Flags]
internal enum CommonOptions
{
    /// <summary><c>--set</c>.</summary>
    Set = 1,

    /// <summary><c>--format</c> and <c>--output</c>.</summary>
    Report = 2,

    /// <summary><c>--threads</c>.</summary>
    Threads = 4,

    /// <summary><c>--skip-invalid</c>, for a command that values portfolios.</summary>
    SkipInvalid = 8,

    All = Set | Report | Threads,
}
