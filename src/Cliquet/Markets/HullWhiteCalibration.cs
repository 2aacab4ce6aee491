using System.Collections.Immutable;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Cliquet.Markets;

/// <summary>The Hull-White model with the least root mean square error in the normal volatilities of at-the-money swaptions.</summary>
internal sealed class HullWhiteCalibration
{
    private const int MostQuotes = 2000;
    private const double LowestReversion = -0.3;
    private const double HighestReversion = 3;
    private const double HighestVolatility = 0.1;

    private readonly YieldCurve curve;
    private readonly Target[] targets;

    /// <param name="curve">Reaches to the end of the longest swap.</param>
    /// <param name="quotes">All count equally.</param>
    /// <param name="meanReversion">Null to fit it too.</param>
    public HullWhiteCalibration(YieldCurve curve, IReadOnlyList<SwaptionQuote> quotes, double? meanReversion = null)
    {
        if (quotes.Count < (meanReversion is null ? 2 : 1) || quotes.Count > MostQuotes)
        {
            throw new InputException(
                $"a calibration takes 2 to {Wording.Count(MostQuotes)} quotes, or 1 if `mean_reversion` is given, "
                    + $"but there are {Wording.Count(quotes.Count)}.");
        }

        this.curve = curve;
        targets = [.. quotes.Select(quote => InputException.At(quote.Place, () => TargetOf(quote)))];
        Model = Minimise(meanReversion);
        double[] fitted = Volatilities(Model);
        Fits = [.. targets.Select((target, i) => new QuoteFit(quotes[i], target.Forward, target.Volatility, fitted[i]))];
        RmsError = RootMeanSquare(fitted);
        if (!double.IsFinite(RmsError) || Model.Volatility > 0.999 * HighestVolatility
            || (meanReversion is null && Model.MeanReversion is < 0.999 * LowestReversion or > 0.999 * HighestReversion))
        {
            throw new ValuationException(
                $"Hull-White cannot be fitted to these quotes with a mean reversion in {Wording.Number(LowestReversion)}..{Wording.Number(HighestReversion)} "
                + $"and a volatility below {Wording.Percent(HighestVolatility)}. Check their `unit` and `kind`, or fix `mean_reversion`.");
        }
    }

    public HullWhite Model { get; }

    public double RmsError { get; }

    /// <summary>In the order of the quotes.</summary>
    public ImmutableArray<QuoteFit> Fits { get; }

    private Target TargetOf(SwaptionQuote quote)
    {
        double forward = SwaptionFormulas.ForwardSwapRate(curve, quote.Expiry, quote.Tenor);
        if (quote.IsLognormal && forward <= 0)
        {
            throw new InputException(
                $"a lognormal volatility needs a positive forward swap rate, but this one is {Wording.Percent(Math.Round(forward, 6))}. "
                    + "Use normal volatilities.");
        }

        double normal = quote.IsLognormal
            ? SwaptionFormulas.ImpliedNormalVolatility(
                SwaptionFormulas.Black(forward, forward, quote.Volatility, quote.Expiry), forward, forward, quote.Expiry)
            : quote.Volatility;
        return new Target(quote.Expiry, quote.Tenor, forward, SwaptionFormulas.Annuity(curve, quote.Expiry, quote.Tenor), normal);
    }

    private double[] Volatilities(HullWhite model) => Array.ConvertAll(targets, target =>
    {
        double price = SwaptionFormulas.Jamshidian(model, curve, target.Forward, target.Expiry, target.Tenor);
        return SwaptionFormulas.ImpliedNormalVolatility(price / target.Annuity, target.Forward, target.Forward, target.Expiry);
    });

    private double RootMeanSquare(double[] volatilities) =>
        Math.Sqrt(targets.Select((target, i) => (volatilities[i] - target.Volatility) * (volatilities[i] - target.Volatility)).Average());

    // While σ is tiny the model's volatilities are proportional to it, so the best σ for a mean reversion is near a regression slope.
    private HullWhite Start(double meanReversion)
    {
        const double Tiny = 1e-7;
        double[] unit = Volatilities(new HullWhite(meanReversion, Tiny));
        double slope = targets.Select((target, i) => target.Volatility * unit[i]).Sum() / unit.Sum(volatility => volatility * volatility);
        return new HullWhite(meanReversion, Math.Min(Tiny * slope, 0.9 * HighestVolatility));
    }

    private HullWhite Minimise(double? meanReversion)
    {
        double[] trials = meanReversion is { } given ? [given] : [-0.1, -0.03, 0.01, 0.05, 0.15, 0.5];
        HullWhite start = trials.Select(Start).MinBy(model => RootMeanSquare(Volatilities(model)))!;

        // The unknowns are σ as a multiple of its start, and the change in mean reversion plus 1: both near 1, as numerical derivatives need.
        HullWhite ModelAt(Vector<double> unknowns) => new(
            meanReversion ?? Math.Clamp(start.MeanReversion + unknowns[1] - 1, LowestReversion, HighestReversion),
            Math.Clamp(start.Volatility * Math.Abs(unknowns[0]), 0, HighestVolatility));
        VectorBuilder<double> vectors = Vector<double>.Build;
        IObjectiveModel errors = ObjectiveFunction.NonlinearModel(
            (unknowns, _) => vectors.Dense(Volatilities(ModelAt(unknowns))) * 100,
            vectors.Dense(targets.Length),
            vectors.Dense([.. targets.Select(target => target.Volatility * 100)]),
            accuracyOrder: 2);
        var minimiser = new LevenbergMarquardtMinimizer(gradientTolerance: 1e-12, stepTolerance: 1e-9, functionTolerance: 1e-20, maximumIterations: 200);
        NonlinearMinimizationResult result = minimiser.FindMinimum(errors, vectors.Dense(meanReversion is null ? 2 : 1, 1));
        return result.ReasonForExit is ExitCondition.InvalidValues or ExitCondition.ExceedIterations
            ? throw new ValuationException("the calibration does not converge on these quotes. Check their `unit` and `kind`, or fix `mean_reversion`.")
            : ModelAt(result.MinimizingPoint);
    }

    private sealed record Target(double Expiry, int Tenor, double Forward, double Annuity, double Volatility);
}
