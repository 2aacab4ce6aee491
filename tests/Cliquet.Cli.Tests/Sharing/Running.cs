using System.Diagnostics;
using System.Text;

namespace Cliquet.Cli.Tests.Sharing;

/// <summary>A process that a test has started, and that ends with it.</summary>
internal sealed class Running : IDisposable
{
    // Only a broken run waits this long.
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(4);

    private readonly Process process;
    private readonly StringBuilder log = new();

    public Running(string program, IEnumerable<string> arguments, string folder)
    {
        process = Process.Start(
            new ProcessStartInfo(program, arguments) { WorkingDirectory = folder, RedirectStandardOutput = true, RedirectStandardError = true });
        process.OutputDataReceived += Note;
        process.ErrorDataReceived += Note;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>Both of its outputs so far.</summary>
    public string Log
    {
        get
        {
            lock (log)
            {
                return log.ToString();
            }
        }
    }

    public static Running Cliquet(string commandLine, string folder, string installedIn = null) =>
        new("dotnet", [Path.Combine(installedIn ?? AppContext.BaseDirectory, "Cliquet.Cli.dll"),
            .. System.CommandLine.Parsing.CommandLineParser.SplitCommandLine(commandLine)], folder);

    /// <summary>Fails if the process ends first.</summary>
    public Running Until(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(20))
        {
            Assert.True(!process.HasExited && clock.Elapsed < Patience, $"waited in vain for a process that said: {Log}");
        }

        return this;
    }

    public Running UntilItSays(string words) => Until(() => Log.Contains(words, StringComparison.Ordinal));

    public int ExitCode()
    {
        Assert.True(process.WaitForExit(Patience), $"a process does not end. It said: {Log}");
        process.WaitForExit();
        return process.ExitCode;
    }

    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    private void Note(object sender, DataReceivedEventArgs line)
    {
        lock (log)
        {
            log.Append(line.Data).Append('\n');
        }
    }
}
