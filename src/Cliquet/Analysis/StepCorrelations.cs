using System.Collections.Immutable;
using Cliquet.Markets;
using Cliquet.Numerics;

namespace Cliquet.Analysis;

/// <summary>
/// The correlations of what is new in each step, averaged over the steps. For an index that is the log return above the short
/// rate. For rates it is the part of the shortest zero rate that its value a step before does not explain.
/// </summary>
internal static class StepCorrelations
{
    private const double Slack = 0.01;

    // A variable that moves less than this in a step is not random, but rounded.
    private const double LeastDeviation = 1e-6;

    /// <summary>Each check's margin is its slack alone; the caller adds the sampling error.</summary>
    public static List<ScenarioCheck> Of(ScenarioSet set, ModelMoments model, CancellationToken cancellationToken)
    {
        string[] names = [.. set.Indices.Keys, .. set.ZeroRates.IsEmpty ? [] : new[] { Market.RatesName }];
        Pair[] pairs = [.. from i in Enumerable.Range(0, names.Length) from j in Enumerable.Range(0, i) select new Pair(j, i, new double[set.Count])];
        for (int k = 1; k <= set.Steps && pairs.Length > 0 && set.Count > 3; k++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            List<double[]?> news = [.. set.Indices.Values.Select(index => Standardised(ExcessReturns(set, index, k)))];
            if (!set.ZeroRates.IsEmpty)
            {
                news.Add(Standardised(RateNews(set, set.ZeroRates.Values.First(), k)));
            }

            foreach (Pair pair in pairs)
            {
                pair.Add(news[pair.First], news[pair.Second]);
            }
        }

        return [.. pairs.Where(pair => pair.Steps > 0).Select(pair => new ScenarioCheck(
            ScenarioCheckKind.Correlation,
            $"{names[pair.First]} and {names[pair.Second]}",
            set.Times[^1],
            pair.Sum / pair.Steps,
            Sample.StandardError(pair.Influence) / pair.Steps,
            Slack,
            model.StepCorrelation(names[pair.First], names[pair.Second], set.Times)))];
    }

    private static double[] ExcessReturns(ScenarioSet set, ImmutableArray<double> index, int step)
    {
        double[] returns = new double[set.Count];
        for (int s = 0, i = step * set.Count; s < set.Count; s++, i++)
        {
            returns[s] = PortableMath.Log(index[i] * set.Discount[i] / (index[i - set.Count] * set.Discount[i - set.Count]));
        }

        return returns;
    }

    private static double[] RateNews(ScenarioSet set, ImmutableArray<double> rates, int step)
    {
        double[] news = set.At(rates, step).ToArray();
        ReadOnlySpan<double> before = set.At(rates, step - 1);
        if (Sample.Variance(before) is > LeastDeviation * LeastDeviation and var variance)
        {
            double slope = Sample.Covariance(before, news) / variance;
            for (int s = 0; s < news.Length; s++)
            {
                news[s] -= slope * before[s];
            }
        }

        return news;
    }

    private static double[]? Standardised(double[] values)
    {
        (double mean, double deviation) = (Sample.Mean(values), Math.Sqrt(Sample.Variance(values)));
        return deviation > LeastDeviation ? Array.ConvertAll(values, value => (value - mean) / deviation) : null;
    }

    private sealed record Pair(int First, int Second, double[] Influence)
    {
        public int Steps { get; private set; }

        public double Sum { get; private set; }

        // A scenario's influence on a sample correlation ρ of standardised x and y is xy − ρ(x² + y²)/2.
        public void Add(double[]? x, double[]? y)
        {
            if (x is null || y is null)
            {
                return;
            }

            double correlation = Sample.Covariance(x, y);
            for (int s = 0; s < x.Length; s++)
            {
                Influence[s] += (x[s] * y[s]) - (correlation * ((x[s] * x[s]) + (y[s] * y[s])) / 2);
            }

            Sum += correlation;
            Steps++;
        }
    }
}
