using Cliquet.Language.Graph;
using Cliquet.Numerics;

namespace Cliquet.Simulation;

/// <summary>
/// Estimates results and their errors from the segments' moments. Every result is computed once from all paths and once
/// without each group of them. For a mean that gives the usual error of the replicates; it also serves for any formula over
/// statistics, with their correlations.
/// </summary>
internal sealed class Jackknife
{
    private readonly Interpreter interpreter;
    private readonly Func<Node, int> columnOf;
    private readonly Tallies tallies;
    private readonly Moments[][] groups;
    private readonly Moments[] totals;
    private readonly SortedSample?[] sorted;

    /// <param name="interpreter">Started, and with the series computed that are the same on all paths.</param>
    /// <param name="tallies">Of all segments.</param>
    /// <param name="columnOf">The column of a statistic, at the interpreter's present counters.</param>
    public Jackknife(Interpreter interpreter, Tallies tallies, Func<Node, int> columnOf)
    {
        (this.interpreter, this.tallies, this.columnOf) = (interpreter, tallies, columnOf);
        groups = new Moments[tallies.Plan.Groups][];
        totals = new Moments[tallies.Samples.Length];
        sorted = new SortedSample?[totals.Length];
        for (int segment = 0; segment < tallies.Moments.Length; segment++)
        {
            Moments[] group = groups[tallies.Plan.GroupOf(segment)] ??= new Moments[totals.Length];
            for (int column = 0; column < totals.Length; column++)
            {
                group[column] = group[column].Plus(tallies.Moments[segment][column]);
                totals[column] = totals[column].Plus(tallies.Moments[segment][column]);
            }
        }
    }

    /// <summary>The same for a single mean, from the moments of its groups.</summary>
    public static (double Mean, double StandardError) OfMean(ReadOnlySpan<Moments> groups)
    {
        Moments all = default;
        foreach (Moments group in groups)
        {
            all = all.Plus(group);
        }

        double squares = 0;
        foreach (Moments group in groups)
        {
            double deviation = (group.Mean - all.Mean) * group.Count / all.Count;
            squares += deviation * deviation;
        }

        return (all.Mean, groups.Length == 1 ? 0 : Math.Sqrt(squares * groups.Length / (groups.Length - 1)));
    }

    /// <summary>The results in their usual shape, with NaN for whatever needs a statistic.</summary>
    public static SampledResult[] Pending(Interpreter interpreter)
    {
        (interpreter.Statistic, interpreter.IsPending) = (_ => double.NaN, true);
        return [.. interpreter.Results().Select((result, i) =>
            new SampledResult(interpreter.Model.Results[i], result.FirstStep, Array.ConvertAll(result.Values, value => (Sampled)value)))];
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
            int column = columnOf(statistic);
            Moments moments = group is { } left ? totals[column].Without(groups[left][column]) : totals[column];
            return statistic.Operation switch
            {
                Operation.Mean => moments.Mean,
                Operation.StandardDeviation => moments.StandardDeviation,
                _ => (sorted[column] ??= new SortedSample(tallies.Samples[column]!, tallies.Plan))
                    .Quantile(interpreter.QuantileProbability(statistic), moments.Count, group),
            };
        };
        return interpreter.Results();
    }
}
