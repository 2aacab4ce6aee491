namespace Cliquet.Cli.Tests;

public class ProgressTests
{
    [Fact]
    public void A_short_run_shows_nothing() => Assert.Empty(Shown(seconds: 0.9, isInteractive: true));

    [Fact]
    public void A_log_gets_a_few_lines() =>
        Assert.Matches(@"^2% done, about 98 s left\n(\d+% done, about \d+ s left\n){4}$", Shown(seconds: 100, isInteractive: false));

    [Fact]
    public void A_terminal_gets_a_bar_that_is_wiped_at_the_end() =>
        Assert.Matches(@"\r\[#{15} {15}\] 50% done, about 50 s left *\r[^\n]*\r +\r$", Shown(seconds: 100, isInteractive: true));

    [Fact]
    public void A_second_pass_is_timed_from_its_own_start()
    {
        using var error = new StringWriter { NewLine = "\n" };
        var clock = new SteppedClock();
        using var progress = new ProgressDisplay(new Terminal(Stream.Null, error, ""), clock);
        foreach ((long seconds, double done) in new[] { (60, 1), (60, 0.0), (70, 0.5) })
        {
            clock.Milliseconds = 1000 * seconds;
            progress.Report(done);
        }

        Assert.Equal("50% done, about 10 s left\n", error.ToString());
    }

    private static string Shown(double seconds, bool isInteractive)
    {
        using var error = new StringWriter { NewLine = "\n" };
        var clock = new SteppedClock();
        using (var progress = new ProgressDisplay(new Terminal(Stream.Null, error, "") { IsInteractive = isInteractive }, clock))
        {
            for (int percent = 1; percent <= 100; percent++)
            {
                clock.Milliseconds = (long)(10 * percent * seconds);
                progress.Report(percent / 100.0);
            }
        }

        return error.ToString();
    }

    private sealed class SteppedClock : TimeProvider
    {
        public long Milliseconds { get; set; }

        public override long TimestampFrequency => 1000;

        public override long GetTimestamp() => Milliseconds;
    }
}
