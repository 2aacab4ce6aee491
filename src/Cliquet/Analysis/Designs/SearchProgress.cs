namespace Cliquet.Analysis.Designs;

/// <summary>Turns the progress of each of many valuations into that of the whole search. It never falls back.</summary>
internal sealed class SearchProgress(IProgress<double>? whole) : IProgress<double>
{
    private const double ShareOfExpected = 0.9;

    private readonly Lock gate = new();
    private (double From, double To, double Expected) stage = (0, 1, 1);
    private int valuations;
    private double reported;

    /// <summary>Begins one of so many equal stages, which will take about so many valuations.</summary>
    public void Begin(int index, int count, double expectedValuations)
    {
        lock (gate)
        {
            (stage, valuations) = (((double)index / count, (index + 1.0) / count, expectedValuations), 0);
        }
    }

    public void CountValuation()
    {
        Interlocked.Increment(ref valuations);
        Report(0);
    }

    /// <summary>Takes the share of the current valuation that is done. A stage that takes longer than expected creeps towards its end.</summary>
    public void Report(double value)
    {
        lock (gate)
        {
            double work = (valuations + value) / stage.Expected;
            double done = stage.From + ((stage.To - stage.From) * (work <= 1 ? ShareOfExpected * work : 1 - ((1 - ShareOfExpected) / work)));
            if (done > reported)
            {
                whole?.Report(reported = done);
            }
        }
    }
}
