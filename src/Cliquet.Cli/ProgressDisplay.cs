namespace Cliquet.Cli;

/// <summary>Progress on standard error: nothing for a short run, then a bar on a terminal and an occasional line in a log.</summary>
internal sealed class ProgressDisplay(Terminal terminal, TimeProvider clock) : IProgress<double>, IDisposable
{
    private const int BarWidth = 30;
    private const int LineWidth = 64;

    private readonly long start = clock.GetTimestamp();
    private readonly Lock gate = new();
    private double dueSeconds = terminal.IsInteractive ? 1 : 2;
    private double passStartSeconds;
    private double highest;
    private bool isDrawn;

    /// <summary>Takes the share of the work that is done, from any thread.</summary>
    public void Report(double value)
    {
        double seconds = clock.GetElapsedTime(start).TotalSeconds;
        lock (gate)
        {
            // Threads report a little out of order, but a long step back means that another pass has begun.
            passStartSeconds = value < highest / 2 ? seconds : passStartSeconds;
            highest = value < highest / 2 ? value : Math.Max(highest, value);
            if (seconds < dueSeconds || !(value is > 0 and < 1))
            {
                return;
            }

            double secondsLeft = (seconds - passStartSeconds) * (1 - value) / value;
            string status = FormattableString.Invariant($"{Math.Floor(100 * value)}% done, about {Duration(secondsLeft)} left");
            if (terminal.IsInteractive)
            {
                terminal.Error.Write($"\r[{new string('#', (int)(BarWidth * value)),-BarWidth}] {status}".PadRight(LineWidth + 1));
                isDrawn = true;
                dueSeconds = seconds + 0.1;
            }
            else
            {
                terminal.Error.WriteLine(status);
                dueSeconds = seconds + Math.Clamp(seconds, 5, 300);
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            dueSeconds = double.PositiveInfinity;
            if (isDrawn)
            {
                terminal.Error.Write($"\r{new string(' ', LineWidth)}\r");
            }
        }
    }

    private static string Duration(double seconds) => seconds switch
    {
        < 100 => $"{Wording.Count((long)Math.Ceiling(seconds))} s",
        < 6000 => $"{Wording.Count((long)Math.Round(seconds / 60))} min",
        _ => $"{Wording.Count((long)Math.Round(seconds / 3600))} h",
    };
}
