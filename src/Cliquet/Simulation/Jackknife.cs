using Cliquet.Language.Graph;
using Cliquet.Numerics;
using Cliquet.Simulation.Kernel;
using Cliquet.Simulation.Paths;

namespace Cliquet.Simulation;

/// <summary>
/// Estimates results and their errors from the segments' moments. Every result is computed once from all paths and once
/// without each group of them. For a mean that gives the usual error of the replicates; it also serves for any formula over
/// statistics, with their correlations.
/// </summary>
internal sealed class Jackknife
{
    private readonly Interpreter interpreter;
    private readonly Dictionary<Column, int> positions = [];
    private readonly Dictionary<Node, List<Counter>> counters = [];
    private readonly Moments[][] groups;
    private readonly Moments[] totals;
    private readonly SortedSample?[] sorted;

    /// <param name="interpreter">Started, and with the series computed that are the same on all paths.</param>
    /// <param name="columns">What the moments are of.</param>
    /// <param name="plan">The segments.</param>
    /// <param name="moments">By segment, then column.</param>
    /// <param name="areIndependent">Whether each segment is a group of its own. More groups make the error itself more precise.</param>
    /// <param name="samples">By column, then path, for the columns of quantiles.</param>
    public Jackknife(Interpreter interpreter, IReadOnlyList<Column> columns, PathPlan plan, Moments[][] moments, bool areIndependent, double[]?[] samples)
    {
        this.interpreter = interpreter;
        int GroupOf(int segment) => areIndependent ? segment : plan.Segments[segment].Replicate;
        groups = new Moments[GroupOf(moments.Length - 1) + 1][];
        totals = new Moments[columns.Count];
        for (int segment = 0; segment < moments.Length; segment++)
        {
            Moments[] group = groups[GroupOf(segment)] ??= new Moments[columns.Count];
            for (int column = 0; column < columns.Count; column++)
            {
                group[column] = group[column].Plus(moments[segment][column]);
                totals[column] = totals[column].Plus(moments[segment][column]);
            }
        }

        sorted = Array.ConvertAll(samples, sample => sample is null ? null : new SortedSample(sample, plan, GroupOf));
        for (int column = 0; column < columns.Count; column++)
        {
            positions.TryAdd(columns[column], column);
        }
    }

    public SampledResult[] Estimate()
    {
        ResultValues[] all = Without(null);
        int count = totals.Length == 0 || groups.Length == 1 ? 0 : groups.Length;
        Sampled[][] estimates = Array.ConvertAll(all, result => Array.ConvertAll(result.Values, value => new Sampled(value, new double[count])));
        interpreter.Whereabouts += " once a part of the paths is left out to find its standard error (use more paths)";
        for (int group = 0; group < count; group++)
        {
            double scale = (1 - ((double)groups[group][0].Count / totals[0].Count)) * Math.Sqrt(count / (count - 1.0));
            ResultValues[] rest = Without(group);
            for (int result = 0; result < all.Length; result++)
            {
                for (int i = 0; i < all[result].Values.Length; i++)
                {
                    estimates[result][i].Deviations[group] = scale * (all[result].Values[i] - rest[result].Values[i]);
                }
            }
        }

        return [.. all.Select((result, i) => new SampledResult(interpreter.Model.Results[i], result.FirstStep, estimates[i]))];
    }

    private ResultValues[] Without(int? group)
    {
        interpreter.Statistic = statistic =>
        {
            List<Counter> free = counters.GetValueOrDefault(statistic) ?? (counters[statistic] = statistic.FreeCounters());
            int column = positions[Column.At(statistic, free, interpreter)];
            Moments moments = group is { } left ? totals[column].Without(groups[left][column]) : totals[column];
            return statistic.Operation switch
            {
                Operation.Mean => moments.Mean,
                Operation.StandardDeviation => moments.StandardDeviation,
                _ => sorted[column]!.Quantile(interpreter.QuantileProbability(statistic), moments.Count, group),
            };
        };
        return interpreter.Results();
    }
}
