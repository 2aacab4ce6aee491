using System.Text;

namespace Cliquet.Cli;

/// <summary>All that a command knows of the process that it runs in.</summary>
/// <param name="Output">Standard output, for results.</param>
/// <param name="Error">Standard error, for progress, warnings and errors.</param>
/// <param name="CurrentFolder">What paths on the command line are relative to.</param>
internal sealed record Terminal(Stream Output, TextWriter Error, string CurrentFolder)
{
    private const int DefaultWidth = 120;

    /// <summary>Whether a person watches standard error, so that a line can be redrawn.</summary>
    public bool IsInteractive { get; init; }

    /// <summary>The characters in a line. Asking a real terminal is slow, so this is called only for tables that may need splitting.</summary>
    public Func<int> Width { get; init; } = () => DefaultWidth;

    /// <summary>Set by Ctrl-C.</summary>
    public CancellationToken Interruption { get; init; }

    public static Terminal OfThisProcess(CancellationToken interruption)
    {
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = Encoding.UTF8;
        }

        return new(Console.OpenStandardOutput(), TextOn(Console.OpenStandardError(), autoFlush: true), Environment.CurrentDirectory)
        {
            IsInteractive = !Console.IsErrorRedirected,
            Width = () => Console.IsOutputRedirected || Console.WindowWidth < 40 ? DefaultWidth : Console.WindowWidth - 1,
            Interruption = interruption,
        };
    }

    /// <summary>Writes text to standard output.</summary>
    public void Print(Action<TextWriter> write)
    {
        using StreamWriter writer = TextOn(Output, autoFlush: false);
        write(writer);
    }

    private static StreamWriter TextOn(Stream stream, bool autoFlush) =>
        new(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n", AutoFlush = autoFlush };
}
