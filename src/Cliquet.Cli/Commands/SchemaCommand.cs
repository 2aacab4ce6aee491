using System.CommandLine;
using Cliquet.Files.Jobs;

namespace Cliquet.Cli.Commands;

internal sealed class SchemaCommand : CliquetCommand
{
    public SchemaCommand()
        : base("schema", "Print the JSON Schema from which editors complete job files.", "cliquet schema", $"cliquet schema --output {JobSchema.FileName}") =>
        Add(new Option<string>("--output", "-o") { HelpName = "FILE", Description = "Write it to a .json file instead." });

    public override ExitCode Execute(Invocation invocation)
    {
        if (invocation.Text("--output") is not { } path)
        {
            invocation.Terminal.Print(output => output.Write(JobSchema.Text()));
        }
        else if (path.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
        {
            invocation.OpenFile(path).Write(JobSchema.Text());
        }
        else
        {
            throw new InputException($"the schema is JSON, so --output takes a name such as `{JobSchema.FileName}`, not {Wording.Quote(path)}.");
        }

        return ExitCode.Done;
    }
}
