using System.Collections.Immutable;
using Cliquet.Markets;
using Cliquet.Simulation.Paths;

namespace Cliquet.Analysis;

/// <summary>Tests that whatever can be bought today is worth its price when its discounted value is averaged over the scenarios.</summary>
internal static class MartingaleTests
{
    public const string DiscountName = "discount";

    // A basis point a year is let pass on top of the sampling error, for rounded files and the bias of a time step.
    private const double Slack = 1e-4;

    // The groups in which a simulation's quasi-random paths are independent: scenario s belongs to group s mod 16.
    private const int Replicates = PathPlan.Replicates;

    public static string BondName(double maturity) => "bond_" + Wording.Number(maturity);

    /// <summary>E D(t) = P(0, t), E D(t) P(t, t + m) = P(0, t + m) and E D(t) S(t) = 1, at every date.</summary>
    public static List<ScenarioCheck> ByDate(ScenarioSet set, Func<double, double> priceToday, CancellationToken cancellationToken)
    {
        List<ScenarioCheck> checks = [];
        double[] values = new double[set.Count];
        for (int k = 1; k <= set.Steps; k++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            double years = set.Times[k];
            if (priceToday(years) is > 0 and var price)
            {
                checks.Add(AgainstPrice(DiscountName, years, set.At(set.Discount, k), price));
            }

            foreach ((string name, ImmutableArray<double> index) in set.Indices)
            {
                checks.Add(AgainstPrice(name, years, set.DiscountedIndex(index, k, values), 1));
            }

            foreach (double maturity in set.ZeroRates.Keys)
            {
                if (priceToday(years + maturity) is > 0 and var bondPrice)
                {
                    checks.Add(AgainstPrice(BondName(maturity), years, set.DiscountedBond(maturity, k, values), bondPrice));
                }
                else if (set.StepAt(years + maturity) is { } end)
                {
                    checks.Add(AgainstRedemption(BondName(maturity), years, set.DiscountedBond(maturity, k, values), set.At(set.Discount, end)));
                }
            }
        }

        double critical = Sample.CriticalValue(set.Count, checks.Count);
        return [.. checks
            .Select(check => check with { Margin = (critical * check.StandardError) + (Slack * Math.Max(check.Years, 1)) })
            .GroupBy(check => check.Subject)
            .SelectMany(subject => subject)];
    }

    /// <summary>
    /// The returns of a discounted index from step to step have mean 0 and are uncorrelated, so their sum is nearly normal and
    /// shows a wrong drift with fewer scenarios than any one date does.
    /// </summary>
    public static IEnumerable<ScenarioCheck> Drifts(ScenarioSet set)
    {
        double horizon = set.Times[^1];
        foreach ((string name, ImmutableArray<double> index) in set.Indices)
        {
            double[] drifts = new double[set.Count];
            for (int i = set.Count; i < index.Length; i++)
            {
                drifts[i % set.Count] += ((index[i] * set.Discount[i] / (index[i - set.Count] * set.Discount[i - set.Count])) - 1) / horizon;
            }

            // Both bands are valid, and each is counted as a check. The second is the narrower for quasi-random sets.
            int checks = 2 * set.Indices.Count;
            double error = Sample.StandardError(drifts);
            double margin = Sample.CriticalValue(set.Count, checks) * error;
            if (set.Count >= 16 * Replicates)
            {
                double[] means = [.. Enumerable.Range(0, Replicates).Select(r => drifts.Where((_, s) => s % Replicates == r).Average())];
                double groupError = Sample.StandardError(means);
                double groupMargin = Sample.CriticalValue(Replicates, checks) * groupError;
                (error, margin) = groupMargin < margin ? (groupError, groupMargin) : (error, margin);
            }

            yield return new ScenarioCheck(ScenarioCheckKind.Drift, name, horizon, Sample.Mean(drifts), error, margin + Slack, 0);
        }
    }

    // A skewed sample that misses its few large values has both a low mean and a low variance, and would fail far too often.
    // So the variance is at least that of a lognormal variable with mean 1 and the sample's variance of logarithms.
    private static ScenarioCheck AgainstPrice(string subject, double years, ReadOnlySpan<double> values, double price)
    {
        double error = Math.Sqrt(Math.Max(Sample.Variance(values) / (price * price), Sample.LognormalSpread(values)) / values.Length);
        return new ScenarioCheck(ScenarioCheckKind.Martingale, subject, years, Sample.Mean(values) / price, error, 0, 1);
    }

    // Without a price today, a bond must still be worth what the same scenarios pay at its end.
    private static ScenarioCheck AgainstRedemption(string subject, double years, Span<double> values, ReadOnlySpan<double> redemptions)
    {
        double price = Sample.Mean(redemptions);
        for (int s = 0; s < values.Length; s++)
        {
            values[s] = (values[s] - redemptions[s]) / price;
        }

        return new ScenarioCheck(ScenarioCheckKind.Martingale, subject, years, 1 + Sample.Mean(values), Sample.StandardError(values), 0, 1);
    }
}
