using System.CommandLine;
using Cliquet.Files.Jobs;
using Cliquet.Workbench;

namespace Cliquet.Cli.Commands;

internal sealed class ServeCommand : CliquetCommand
{
    private readonly Argument<string?> path = new("JOB")
    {
        Description = $"The job to start from. By default the one that `init` writes for {InitCommand.DefaultProduct}.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public ServeCommand()
        : base(
            "serve",
            "Open the workbench: a local page where values and charts follow sliders and formulas.",
            "cliquet serve",
            "cliquet serve job.yaml --port 8080")
    {
        Add(path);
        Add(new Option<string>("--port") { HelpName = "N", Description = "On 127.0.0.1. By default any that is free." });
        Add(CommonOptions.Set | CommonOptions.Threads);
    }

    public override ExitCode Execute(Invocation invocation)
    {
        var settings = new WorkbenchSettings { Port = (int)(invocation.WholeNumber("--port", 0, ushort.MaxValue) ?? 0), Threads = invocation.Threads };
        JobReading reading = invocation.Parsed.GetValue(path) is { } job
            ? invocation.OpenJob(job)
            : invocation.Open(
                Workspace.Template(InitCommand.DefaultProduct) with { Files = invocation.Files, Folder = invocation.Files.CurrentFolder });
        _ = JobReader.Read(reading);

        IWorkbench workbench = WorkbenchHost.StartAsync(new Workspace(reading), settings).GetAwaiter().GetResult();
        invocation.Terminal.Print(output => output.WriteLine(workbench.Address));
        invocation.Terminal.Error.WriteLine("Open this address in a browser. Ctrl-C stops the workbench.");
        invocation.Terminal.Interruption.WaitHandle.WaitOne();
        workbench.DisposeAsync().AsTask().GetAwaiter().GetResult();
        return ExitCode.Done;
    }
}
