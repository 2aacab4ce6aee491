using System.CommandLine;
using System.CommandLine.Help;
using Cliquet.Cli.Commands;
using Cliquet.Files;
using Cliquet.Reports;

namespace Cliquet.Cli;

/// <summary>The <c>cliquet</c> command: picks the subcommand, and turns each kind of failure into a message and an exit code.</summary>
internal static class CommandLine
{
    /// <summary>In the order that help lists them.</summary>
    public static CliquetCommand[] Commands() =>
    [
        new ValueCommand(),
        new SolveCommand(),
        new SweepCommand(),
        new OptimizeCommand(),
        new SensitivitiesCommand(),
        new ExplainCommand(),
        new StressCommand(),
        new CurveCommand(),
        new CalibrateCommand(),
        new TableCommand(),
        new ScenariosCommand(),
        new MergeCommand(),
        new WorkerCommand(),
        new RerunCommand(),
        new ProductsCommand(),
        new InitCommand(),
        new VerifyCommand(),
        new SchemaCommand(),
        new ServeCommand(),
    ];

    /// <summary>Takes each word as it stands: <c>-ab</c> is not two options, and <c>@name</c> is not a file of arguments.</summary>
    public static ParserConfiguration Parsing() => new() { EnablePosixBundling = false, ResponseFileTokenReplacer = null };

    public static int Run(string[] arguments, Terminal terminal)
    {
        try
        {
            return (int)Dispatch(arguments, terminal);
        }
        catch (Exception fault)
        {
            (ExitCode code, string message) = Describe(fault);
            terminal.Error.WriteLine(message);
            return (int)code;
        }
    }

    private static ExitCode Dispatch(string[] arguments, Terminal terminal)
    {
        var version = new Option<bool>("--version") { Description = "Show the version." };
        var root = new Command("cliquet", "Market-consistent valuation of life insurance contracts that are written as formulas.")
        {
            new HelpOption("--help", "-h") { Description = "Show help, with examples.", Recursive = true },
            version,
        };
        Array.ForEach(Commands(), root.Subcommands.Add);

        ParseResult parsed = root.Parse(arguments switch { [] => ["--help"], ["help", .. var topic] => [.. topic, "--help"], _ => arguments }, Parsing());
        if (parsed.Action is HelpAction)
        {
            terminal.Print(output => Usage.WriteHelp(parsed, output, terminal.Width()));
            return ExitCode.Done;
        }

        if (parsed.GetResult(version) is { Implicit: false })
        {
            terminal.Print(output => output.WriteLine(RunRecord.Version));
            return ExitCode.Done;
        }

        Usage.RefuseMistakes(parsed);
        var command = (CliquetCommand)parsed.CommandResult.Command;
        return command.Execute(new Invocation(command, parsed, terminal, new InputFiles(terminal.CurrentFolder)));
    }

    private static (ExitCode Code, string Message) Describe(Exception fault) => fault switch
    {
        InputException => (ExitCode.BadInput, $"error: {fault.Message}"),
        ValuationException or IOException => (ExitCode.Failed, $"error: {fault.Message}"),
        OperationCanceledException => (ExitCode.Interrupted, "Interrupted."),
        OutOfMemoryException => (ExitCode.Failed, "error: the run needs more memory than there is. Try fewer paths or steps."),
        AggregateException { InnerException: { } first } => Describe(first),
        _ => (ExitCode.Failed, $"error: {Wording.Printable(fault.Message)} "
            + $"This is a fault in Cliquet {RunRecord.Version} ({fault.GetType().Name}); please report it with the job."),
    };
}
