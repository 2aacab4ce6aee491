using System.Collections.Immutable;
using Cliquet.Markets;
using MathNet.Numerics.Distributions;

namespace Cliquet.Analysis;

/// <summary>
/// Prices puts struck at the forward on a scenario set, and turns them into Black volatilities. Per unit of the underlying's
/// price today such a put is worth 2Φ(σ√T/2) − 1. For a zero bond with m years to run, σ/m is the normal volatility of its rate.
/// </summary>
internal static class ImpliedVolatilities
{
    private const double RelativeSlack = 0.01;
    private const double AbsoluteSlack = 1e-5;

    // Far out, a few scenarios carry all the weight of the discount factors, and the sample no longer shows its own error.
    private const double FewestEffectiveScenarios = 100;

    private static readonly double[] Expiries = [1, 2, 3, 5, 10, 15, 20, 30, 40, 50];

    /// <summary>Each check's margin is its slack alone; the caller adds the sampling error.</summary>
    public static List<ScenarioCheck> Of(ScenarioSet set, ModelMoments model, List<string> notes, CancellationToken cancellationToken)
    {
        int[] steps = [.. Expiries.Select(set.StepAt).OfType<int>().Append(set.Steps).Distinct()];
        double[] values = new double[set.Count];
        List<ScenarioCheck> checks = [];
        int unjudged = 0;
        foreach ((string name, ImmutableArray<double> index) in set.Indices)
        {
            checks.AddRange(steps.Select(k => Check(name, k, set.DiscountedIndex(index, k, values), null, model.IndexVolatility(name, set.Times[k]))));
        }

        foreach (double maturity in set.ZeroRates.Keys)
        {
            checks.AddRange(steps.Select(k => Check(
                ScenarioSet.ZeroRateName(maturity),
                k,
                set.DiscountedBond(maturity, k, values),
                maturity,
                model.RateVolatility(maturity, set.Times[k]))));
        }

        if (unjudged > 0)
        {
            notes.Add($"{unjudged} of the implied volatilities rest on too few scenarios to be judged.");
        }

        return checks;

        ScenarioCheck Check(string subject, int step, ReadOnlySpan<double> underlying, double? bondMaturity, double? expected)
        {
            cancellationToken.ThrowIfCancellationRequested();
            double spread = Math.Max(Sample.LognormalSpread(set.At(set.Discount, step)), bondMaturity is null ? 0 : Sample.LognormalSpread(underlying));
            if (expected is not null && set.Count / (1 + spread) < FewestEffectiveScenarios)
            {
                (expected, unjudged) = (null, unjudged + 1);
            }

            (double price, double error) = Put(set.At(set.Discount, step), underlying, priceIsOne: bondMaturity is null);
            double half = Normal.InvCDF(0, 1, (1 + Math.Min(price, 1 - 1e-12)) / 2);
            double perUnit = 2 / (Math.Sqrt(set.Times[step]) * (bondMaturity ?? 1));
            double slack = (RelativeSlack * (expected ?? 0)) + AbsoluteSlack;
            double volatilityError = perUnit * error / (2 * Normal.PDF(0, 1, half));
            return new ScenarioCheck(ScenarioCheckKind.Volatility, subject, set.Times[step], perUnit * half, volatilityError, slack, expected);
        }
    }

    // The strike and a bond's price are taken from the sample too, and their errors enter by the delta method.
    private static (double Price, double Error) Put(ReadOnlySpan<double> discount, ReadOnlySpan<double> underlying, bool priceIsOne)
    {
        int count = discount.Length;
        double meanDiscount = Sample.Mean(discount);
        double meanUnderlying = priceIsOne ? 1 : Sample.Mean(underlying);
        (double received, double delivered) = (0, 0);
        for (int s = 0; s < count; s++)
        {
            (double strike, double asset) = (discount[s] / meanDiscount, underlying[s] / meanUnderlying);
            if (strike > asset)
            {
                received += strike / count;
                delivered += asset / count;
            }
        }

        double[] influence = new double[count];
        for (int s = 0; s < count; s++)
        {
            (double strike, double asset) = (discount[s] / meanDiscount, underlying[s] / meanUnderlying);
            influence[s] = Math.Max(strike - asset, 0) - (received * strike) + (priceIsOne ? 0 : delivered * asset);
        }

        return (Math.Max(received - delivered, 0), Sample.StandardError(influence));
    }
}
