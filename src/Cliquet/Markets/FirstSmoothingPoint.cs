using Cliquet.Numerics;

namespace Cliquet.Markets;

/// <summary>
/// Solvency II's extrapolation from 30 January 2027. Up to the first smoothing point F the market's curve holds. Beyond it, in continuous
/// rates, f(F, F + h) = u + (LLFR − u)(1 − e^(−ah))/(ah), with u = ln(1 + UFR) and the last liquid forward rate
/// LLFR = w_F f(F − 1, F) + Σ w_t f(F, t).
/// </summary>
internal static class FirstSmoothingPoint
{
    /// <param name="market">Reaches at least to the last weight.</param>
    /// <param name="ultimateForwardRate">Annual.</param>
    /// <param name="convergence">The speed a.</param>
    /// <param name="weights">By maturity. The shortest is F.</param>
    public static YieldCurve Extrapolate(
        YieldCurve market, double ultimateForwardRate, double convergence, IReadOnlyList<KeyValuePair<double, double>> weights)
    {
        double ultimate = YieldCurve.Intensity(Guard.Rate(ultimateForwardRate, -0.05, 0.2, "ultimate_forward_rate"), Compounding.Annual);
        Guard.Rate(convergence, 0, 1, "convergence");
        double total = weights.Sum(weight => Guard.Between(weight.Value, 0, 1, "weights"));
        if (Math.Abs(total - 1) > 1e-6)
        {
            throw new InputException($"weights must add up to 1, but add up to {Wording.Number(total)}.");
        }

        double point = weights.Min(weight => weight.Key);
        if (point < 1 || weights.Max(weight => weight.Key) > market.LastMaturity)
        {
            throw new InputException($"weights must stand at maturities from 1 to the last quoted one, {Wording.Number(market.LastMaturity)} years.");
        }

        double lastLiquid = weights.OrderBy(weight => weight.Key)
            .Sum(weight => weight.Value * market.ForwardRate(weight.Key == point ? point - 1 : point, weight.Key, Compounding.Continuous));
        double Forward(double horizon) => ultimate + ((lastLiquid - ultimate) * PortableMath.AverageDecay(convergence * horizon));
        return YieldCurve.FromFormula(
            market.Maturities, years => years <= point ? market.LogDiscount(years) : market.LogDiscount(point) - ((years - point) * Forward(years - point)));
    }
}
