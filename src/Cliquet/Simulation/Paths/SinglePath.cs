using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Paths;

/// <summary>Runs the interpreter on one path of a source: the very path that the kernel computes under that number.</summary>
internal sealed class SinglePath : IInputRows
{
    private readonly Dictionary<Series, double[]> rows = [];

    public int Lanes => 8;

    /// <summary>Computes every series of a started interpreter. Paths count from 0 here, and from 1 in messages.</summary>
    public static void Run(Interpreter interpreter, PathSource source, long path)
    {
        List<Series> inputs = interpreter.Model.Series.FindAll(series => series.Input is not null);
        if (inputs.Count > 0)
        {
            var drawn = new SinglePath();
            inputs.ForEach(input => drawn.rows[input] = new double[(interpreter.Last + 1) * drawn.Lanes]);
            long point = path / PathPlan.Replicates;
            int lane = (int)(point % drawn.Lanes);
            source.Prepare(inputs, interpreter.Last)(new PathRange((int)(path % PathPlan.Replicates), point - lane, lane + 1), drawn);
            Load(interpreter, drawn, lane);
        }

        interpreter.Run(interpreter.Model.Series);
    }

    /// <summary>Copies one lane of a block's inputs into a started interpreter.</summary>
    public static void Load(Interpreter interpreter, IInputRows block, int lane)
    {
        foreach (Series input in interpreter.Model.Series.Where(series => series.Input is not null))
        {
            for (int t = 1; t <= interpreter.Last; t++)
            {
                interpreter[input][t] = block.Row(input, t)[lane];
            }
        }
    }

    public Span<double> Row(Series input, int step) => rows[input].AsSpan(step * Lanes, Lanes);
}
