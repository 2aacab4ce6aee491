using System.CommandLine;
using System.Net;
using System.Runtime.InteropServices;
using Cliquet.Cli.Sharing;
using Cliquet.Cluster;
using Cliquet.Cluster.Workers;
using Cliquet.Reports;

namespace Cliquet.Cli.Commands;

internal sealed class WorkerCommand : CliquetCommand
{
    public WorkerCommand()
        : base(
            "worker",
            "Join a cluster, and compute for the jobs that are run with the same --cluster until stopped.",
            "cliquet worker --cluster redis://127.0.0.1:6379",
            "cliquet worker --cluster redis://HOST:6379 --address IP --certificate cluster.pem")
    {
        SharingOptions.AddCluster(this, "The Redis server in which the cluster's workers list themselves.");
        Add(new Option<string>("--address")
        {
            HelpName = "IP",
            Description = "This machine's address, as the others reach it. By default 127.0.0.1.",
        });
        Add(new Option<string>("--port") { HelpName = "N", Description = "Listen on this port and the next. By default on two free ones." });
        Add(CommonOptions.Threads);
    }

    public override ExitCode Execute(Invocation invocation)
    {
        ClusterAccess access = SharingOptions.ReadCluster(invocation) ?? throw Needs("--cluster");
        Terminal terminal = invocation.Terminal;
        string[] threads = invocation.ThreadsArguments;
        ISharedJob Open(JobPackage package, CancellationToken leaving) =>
            TravellingJob.Open(package, terminal with { Output = Stream.Null, Error = TextWriter.Null, Interruption = leaving }, threads);

        var settings = new WorkerSettings(RunRecord.Version, invocation.Threads, Open, TextWriter.Synchronized(terminal.Error).WriteLine)
        {
            Address = ReadAddress(invocation.Text("--address")),
            Port = (int?)invocation.WholeNumber("--port", 1, IPEndPoint.MaxPort - 1),
        };

        // Schedulers and service managers stop a worker with SIGTERM.
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(terminal.Interruption);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal =>
        {
            signal.Cancel = true;
            stop.Cancel();
        });
        Task.Run(() => ClusterWorker.Run(access, settings, stop.Token)).GetAwaiter().GetResult();
        return terminal.Interruption.IsCancellationRequested ? ExitCode.Interrupted : ExitCode.Done;
    }

    private static IPAddress ReadAddress(string? text) => text is null or "localhost" ? IPAddress.Loopback
        : IPAddress.TryParse(text, out IPAddress? address) ? address
        : throw new InputException($"--address takes one of this machine's IP addresses, but was given {Wording.Quote(text)}.");
}
