using Cliquet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Cliquet.Markets;

/// <summary>European payer swaptions in closed form. Legs are annual, and one curve both projects and discounts.</summary>
internal static class SwaptionFormulas
{
    private const double SqrtTwoPi = 2.5066282746310002;

    /// <summary>Black (1976), per unit of annuity: F Φ(d₁) − K Φ(d₂).</summary>
    public static double Black(double forward, double strike, double volatility, double expiryYears)
    {
        if (!(forward > 0 && strike > 0))
        {
            string culprit = forward > 0 ? $"the strike is {Wording.Percent(strike)}" : $"the forward swap rate is {Wording.Percent(forward)}";
            throw new InputException($"Black's model needs positive rates, but {culprit}. Use `model: bachelier` with a normal volatility.");
        }

        double deviation = volatility * Math.Sqrt(expiryYears);
        if (deviation == 0)
        {
            return Math.Max(forward - strike, 0);
        }

        double d1 = (PortableMath.Log(forward / strike) / deviation) + (deviation / 2);
        return (forward * PortableMath.NormalCdf(d1)) - (strike * PortableMath.NormalCdf(d1 - deviation));
    }

    /// <summary>The normal model, per unit of annuity: (F − K) Φ(d) + s φ(d), with s = σ√T and d = (F − K)/s.</summary>
    public static double Bachelier(double forward, double strike, double volatility, double expiryYears)
    {
        double deviation = volatility * Math.Sqrt(expiryYears);
        if (deviation == 0)
        {
            return Math.Max(forward - strike, 0);
        }

        double d = (forward - strike) / deviation;
        return ((forward - strike) * PortableMath.NormalCdf(d)) + (deviation * PortableMath.Exp(-d * d / 2) / SqrtTwoPi);
    }

    /// <summary>The volatility at which <see cref="Bachelier"/> gives this value; zero if it has no time value.</summary>
    public static double ImpliedNormalVolatility(double value, double forward, double strike, double expiryYears)
    {
        double timeValue = value - Math.Max(forward - strike, 0);
        if (timeValue <= 0 || expiryYears == 0)
        {
            return 0;
        }

        // Time value is greatest at the money, and falls by at most half the distance from it.
        double lowest = timeValue * SqrtTwoPi / Math.Sqrt(expiryYears);
        double highest = (timeValue + Math.Abs(forward - strike)) * SqrtTwoPi / Math.Sqrt(expiryYears);
        return forward != strike
            && Brent.TryFindRoot(
                volatility => Bachelier(forward, strike, volatility, expiryYears) - value, lowest / 2, highest * 2, 1e-15, 200, out double root)
            ? root
            : lowest;
    }

    /// <summary>The price today of 1 at the end of each year of a swap that starts later.</summary>
    public static double Annuity(YieldCurve curve, double startYears, int tenorYears) =>
        Enumerable.Range(1, tenorYears).Sum(year => curve.Discount(startYears + year));

    /// <summary>The fixed rate at which that swap is worth nothing.</summary>
    public static double ForwardSwapRate(YieldCurve curve, double startYears, int tenorYears) =>
        (curve.Discount(startYears) - curve.Discount(startYears + tenorYears)) / Annuity(curve, startYears, tenorYears);

    /// <summary>
    /// Jamshidian (1989): the value today under Hull-White, per unit of notional. The swaption is a put on a coupon bond, and is
    /// exercised where one standard normal z exceeds z*. With sᵢ the deviation of the log price of payment i at expiry T,
    /// it is worth P(T) Φ(−z*) − Σ cᵢ P(Tᵢ) Φ(−z* − sᵢ).
    /// </summary>
    public static double Jamshidian(HullWhite model, YieldCurve curve, double strike, double expiryYears, int tenorYears)
    {
        double start = curve.Discount(expiryYears);
        double rateDeviation = Math.Sqrt(model.RateVariance(expiryYears));
        double[] payments = new double[tenorYears];
        double[] deviations = new double[tenorYears];
        for (int i = 0; i < tenorYears; i++)
        {
            payments[i] = (strike + (i == tenorYears - 1 ? 1 : 0)) * curve.Discount(expiryYears + i + 1);
            deviations[i] = rateDeviation * model.Duration(i + 1);
        }

        if (rateDeviation == 0)
        {
            return Math.Max(start - payments.Sum(), 0);
        }

        double boundary = ExerciseBoundary(start, payments, deviations);
        double value = start * PortableMath.NormalCdf(-boundary);
        for (int i = 0; i < tenorYears; i++)
        {
            value -= payments[i] * PortableMath.NormalCdf(-boundary - deviations[i]);
        }

        return Math.Max(value, 0);
    }

    // Solves Σ pᵢ exp(−sᵢz − sᵢ²/2) = P(T). Its terms change sign once, even for a negative strike, so there is one root (Descartes).
    // The logarithm of the positive terms over the negative ones is nearly linear in z, which suits Newton's method.
    private static double ExerciseBoundary(double start, double[] payments, double[] deviations)
    {
        double below = -40 - deviations[^1];
        double above = 40;
        double z = 0;
        for (int attempt = 0; attempt < 200; attempt++)
        {
            double largest = Math.Max(0, deviations.Max(s => -s * (z + (s / 2))));
            (double received, double receivedSlope, double paid, double paidSlope) = (0, 0, start * PortableMath.Exp(-largest), 0);
            for (int i = 0; i < payments.Length; i++)
            {
                double term = payments[i] * PortableMath.Exp((-deviations[i] * (z + (deviations[i] / 2))) - largest);
                (received, receivedSlope) = term > 0 ? (received + term, receivedSlope + (deviations[i] * term)) : (received, receivedSlope);
                (paid, paidSlope) = term < 0 ? (paid - term, paidSlope - (deviations[i] * term)) : (paid, paidSlope);
            }

            (below, above) = received > paid ? (z, above) : (below, z);
            double next = z + (PortableMath.Log(received / paid) / ((receivedSlope / received) - (paidSlope / paid)));
            next = next >= below && next <= above ? next : (below + above) / 2;

            // The value is stationary at the boundary, so this error enters it squared.
            if (Math.Abs(next - z) < 1e-9)
            {
                return next;
            }

            z = next;
        }

        return z;
    }
}
