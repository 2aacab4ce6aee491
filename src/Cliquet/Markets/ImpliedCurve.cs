using System.Collections.Immutable;
using Cliquet.Numerics;

namespace Cliquet.Markets;

/// <summary>
/// Today's curve as a scenario set implies it: its zero rates at time 0 as far as they reach, then its mean discount factors,
/// and past its horizon the mean discounted prices of the bonds that it has there.
/// </summary>
internal static class ImpliedCurve
{
    public static double LogDiscount(ScenarioSet scenarios, double years)
    {
        (double Years, double Log) before = (0, 0);
        foreach ((double maturity, ImmutableArray<double> rates) in scenarios.ZeroRates)
        {
            if (double.IsNaN(rates[0]))
            {
                break;
            }

            if (years <= maturity + 1e-9)
            {
                return Between(before, (maturity, -maturity * rates[0]), years);
            }

            before = (maturity, -maturity * rates[0]);
        }

        ImmutableArray<double> times = scenarios.Times;
        int found = times.BinarySearch(years - 1e-6);
        int after = Math.Max(found >= 0 ? found : ~found, 1);
        if (after < times.Length)
        {
            return Between(AtStep(after - 1), AtStep(after), years);
        }

        before = AtStep(scenarios.Steps);
        foreach (double maturity in scenarios.ZeroRates.Keys)
        {
            (double Years, double Log) bond = (times[^1] + maturity, LogMean(scenarios.DiscountedBond(maturity, scenarios.Steps, new double[scenarios.Count])));
            if (years <= bond.Years + 1e-9)
            {
                return Between(before, bond, years);
            }

            before = bond;
        }

        throw new InputException(
            $"the scenarios of {Wording.Quote(scenarios.Name)} end at {Wording.Number(times[^1])} years, but are needed at {Wording.Number(years)}.");

        (double Years, double Log) AtStep(int step) => (times[step], LogMean(scenarios.At(scenarios.Discount, step)));
    }

    private static double LogMean(ReadOnlySpan<double> values) => PortableMath.Log(Moments.Of(values, withSquares: false).Mean);

    private static double Between((double Years, double Log) left, (double Years, double Log) right, double years) =>
        left.Log + ((right.Log - left.Log) * (years - left.Years) / (right.Years - left.Years));
}
