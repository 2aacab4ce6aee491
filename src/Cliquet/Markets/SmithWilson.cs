using Cliquet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Cliquet.Markets;

/// <summary>
/// Smith and Wilson's curve, as EIOPA builds it: P(t) = e^(−ωt) (1 + Σ H(t, uⱼ) zⱼ) over the payment dates uⱼ, with ω = ln(1 + UFR) and
/// H(t, u) = α min(t, u) − e^(−α max(t, u)) sinh(α min(t, u)). The weights z make it price every instrument exactly.
/// </summary>
internal sealed class SmithWilson
{
    private const int MostDates = 400;

    // Alpha is sought in millionths, as EIOPA states it.
    private const int LeastAlpha = 50_000;
    private const int GreatestAlpha = 1_000_000;
    private const int AlphaStep = 50_000;
    private const double ConvergenceTolerance = 1e-4;

    private readonly double ultimateIntensity;
    private readonly double[] dates;
    private readonly Matrix<double> payments;
    private readonly Vector<double> priceGaps;

    private SmithWilson(Instrument[] instruments, double ultimateForwardRate, double? alpha)
    {
        ultimateIntensity = YieldCurve.Intensity(Guard.Rate(ultimateForwardRate, -0.05, 0.2, "ultimate_forward_rate"), Compounding.Annual);
        dates = [.. instruments.SelectMany(instrument => instrument.Payments.Keys).Distinct().Order()];
        if (dates.Length > MostDates)
        {
            throw new InputException(
                $"Smith-Wilson takes up to {MostDates} payment dates, but these quotes have {Wording.Count(dates.Length)}. Use fewer maturities.");
        }

        payments = Matrix<double>.Build.Dense(
            instruments.Length,
            dates.Length,
            (i, j) => instruments[i].Payments.GetValueOrDefault(dates[j]) * PortableMath.Exp(-ultimateIntensity * dates[j]));
        priceGaps = Vector<double>.Build.Dense([.. instruments.Select(instrument => instrument.Price)]) - payments.RowSums();
        Alpha = alpha is { } given ? Guard.Between(given, 0.001, 1, "alpha") : SolveAlpha();
        double[] weights = Weights(Alpha);
        Curve = YieldCurve.FromFormula([.. instruments.Select(instrument => instrument.Payments.Keys.Max())], years =>
            Correction(years, weights, Alpha) is > 0 and var correction
                ? PortableMath.Log(correction) - (ultimateIntensity * years)
                : throw new InputException(
                    $"Smith-Wilson gives a negative discount factor at {Wording.Number(years)} years. Raise `alpha`, or check the quotes."));
    }

    /// <summary>The speed at which forward rates approach the ultimate one.</summary>
    public double Alpha { get; }

    public YieldCurve Curve { get; }

    /// <summary>Through par swaps with annual payments. A null <paramref name="alpha"/> is solved.</summary>
    public static SmithWilson ThroughSwaps(IEnumerable<KeyValuePair<double, double>> swapRates, double ultimateForwardRate, double? alpha) => new(
        [.. YieldCurve.CheckQuotes(swapRates, "a swap rate").Select(swap => new Instrument(
            1, ParSwaps.Periods(swap.Key).ToDictionary(period => period.End, period => (swap.Value * period.Length) + (period.End == swap.Key ? 1 : 0))))],
        ultimateForwardRate,
        alpha);

    /// <summary>Through a curve's zero rates at its own maturities.</summary>
    public static SmithWilson ThroughZeroRates(YieldCurve curve, double ultimateForwardRate, double? alpha) =>
        new([.. curve.Maturities.Select(years => new Instrument(curve.Discount(years), new() { [years] = 1 }))], ultimateForwardRate, alpha);

    private static double Kernel(double t, double u, double alpha) => (alpha * Math.Min(t, u)) - DampedSinh(t, u, alpha);

    private static double DampedSinh(double t, double u, double alpha) =>
        (PortableMath.Exp(-alpha * Math.Abs(t - u)) - PortableMath.Exp(-alpha * (t + u))) / 2;

    private double[] Weights(double alpha)
    {
        Matrix<double> kernel = Matrix<double>.Build.Dense(dates.Length, dates.Length, (i, j) => Kernel(dates[i], dates[j], alpha));
        return [.. payments.TransposeThisAndMultiply((payments * kernel).TransposeAndMultiply(payments).LU().Solve(priceGaps))];
    }

    private double Correction(double years, double[] weights, double alpha) => 1 + dates.Select((date, j) => weights[j] * Kernel(years, date, alpha)).Sum();

    // The least alpha at which the forward intensity is within 1 bp of ω at the convergence point.
    private double SolveAlpha()
    {
        double point = Math.Max(dates[^1] + 40, 60);
        bool Converges(int millionths)
        {
            double alpha = millionths / 1e6;
            double[] weights = Weights(alpha);
            double slope = alpha * dates.Select((date, j) => weights[j] * DampedSinh(point, date, alpha)).Sum();
            return Math.Abs(slope) <= ConvergenceTolerance * Correction(point, weights, alpha);
        }

        int enough = LeastAlpha;
        while (!Converges(enough))
        {
            enough = enough < GreatestAlpha
                ? enough + AlphaStep
                : throw new InputException(
                    $"no alpha up to 1 brings the forward rate to the ultimate one by {Wording.Number(point)} years. Check the quotes.");
        }

        for (int tooLittle = Math.Max(enough - AlphaStep, LeastAlpha); enough - tooLittle > 1;)
        {
            int middle = (tooLittle + enough) / 2;
            (tooLittle, enough) = Converges(middle) ? (tooLittle, middle) : (middle, enough);
        }

        return enough / 1e6;
    }

    private sealed record Instrument(double Price, Dictionary<double, double> Payments);
}
