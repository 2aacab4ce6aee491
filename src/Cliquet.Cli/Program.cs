using System.Runtime.InteropServices;
using Cliquet.Cli;

WarmUp.Start(args);
using var interruption = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
{
    // The first Ctrl-C asks the run to stop; a second is left to end the process.
    signal.Cancel = !interruption.IsCancellationRequested;
    interruption.Cancel();
});

return CommandLine.Run(args, Terminal.OfThisProcess(interruption.Token));
