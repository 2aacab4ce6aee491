using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Paths;

/// <summary>Runs the interpreter on one path of a source: the very path that the kernel computes under that number.</summary>
internal static class SinglePath
{
    /// <summary>Computes every series of a started interpreter. Paths count from 0 here, and from 1 in messages.</summary>
    public static void Run(Interpreter interpreter, PathSource source, long path)
    {
        var drawn = new OnePath(source, path).Drawn(interpreter.Model.Series.FindAll(series => series.Input is not null), interpreter.Last);
        Load(interpreter, drawn.Rows, drawn.Lane);
        interpreter.Run(interpreter.Model.Series);
    }

    /// <summary>Copies one lane of a block's inputs into a started interpreter.</summary>
    public static void Load(Interpreter interpreter, IInputRows block, int lane)
    {
        foreach (Series input in interpreter.Model.Series.Where(series => series.Input is not null || series.IsTotal))
        {
            for (int t = 1; t <= interpreter.Last; t++)
            {
                interpreter[input][t] = block.Row(input, t)[lane];
            }
        }
    }
}

/// <summary>A source cut down to one of its paths. Without a source, all inputs stay 0.</summary>
internal sealed record OnePath(PathSource? Source, long Path) : PathSource
{
    private const int Width = 8;

    public override long Paths => 1;

    public override Action<PathRange, IInputRows> Prepare(IReadOnlyList<Series> inputs, int last)
    {
        (IInputRows drawn, int lane) = Drawn(inputs, last);
        return (_, rows) =>
        {
            foreach (Series input in inputs)
            {
                for (int t = 1; t <= last; t++)
                {
                    rows.Row(input, t)[0] = drawn.Row(input, t)[lane];
                }
            }
        };
    }

    /// <summary>The vector of neighbouring paths in which this one is drawn, and its lane there.</summary>
    public (IInputRows Rows, int Lane) Drawn(IReadOnlyList<Series> inputs, int last)
    {
        int steps = Math.Max(last, Source?.Horizon ?? 0);
        var rows = new Rows(inputs.ToDictionary(input => input, _ => new double[(steps + 1) * Width]));
        long point = Path / PathPlan.Replicates;
        int lane = (int)(point % Width);
        if (inputs.Count > 0)
        {
            Source?.Prepare(inputs, steps)(new PathRange((int)(Path % PathPlan.Replicates), point - lane, lane + 1), rows);
        }

        return (rows, lane);
    }

    private sealed class Rows(Dictionary<Series, double[]> values) : IInputRows
    {
        public int Lanes => Width;

        public Span<double> Row(Series input, int step) => values[input].AsSpan(step * Width, Width);
    }
}
