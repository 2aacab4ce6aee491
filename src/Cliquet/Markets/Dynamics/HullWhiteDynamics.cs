using Cliquet.Language.Graph;
using Cliquet.Numerics;

namespace Cliquet.Markets.Dynamics;

/// <summary>
/// The exact law of <see cref="HullWhite"/> over a step of length h. With Y = ∫B(h − s) dW, which is jointly normal with ΔW,
/// x′ = e^(−ah) x + σ(ΔW − aY) and ∫x = B(h) x + σY. With V(τ) = σ²∫B², the curve is matched by
/// ∫φ = −Δ ln P(0, t) + ΔV(t)/2 (Brigo and Mercurio, 2006, section 3.3).
/// </summary>
internal sealed class HullWhiteDynamics : RateDynamics
{
    private readonly Series time;
    private readonly Series deviation;
    private readonly Function duration;
    private readonly Function halfVariance;
    private readonly Function curve;

    public HullWhiteDynamics(HullWhite model, Function logDiscount, Series time, double h, double jump, RiskFactors factors)
    {
        (double a, double sigma) = (model.MeanReversion, model.Volatility);
        (this.time, curve) = (time, logDiscount);
        duration = new Function("duration", years => model.Duration(years[0]));
        halfVariance = new Function("variance", years => sigma * sigma * MeanReversion.IntegratedSquaredDuration(a, years[0]) / 2);

        Shock = factors.Add()[0];
        Node residual = factors.Add()[0];
        double b = model.Duration(h);
        double covariance = MeanReversion.IntegratedDuration(a, h);
        double unexplained = Math.Sqrt(Math.Max(MeanReversion.IntegratedSquaredDuration(a, h) - (covariance * covariance / h), 0));
        Node premium = ByMeasure(0, model.RiskPremium);

        deviation = Series.Define("short rate deviation", 0, x =>
            (PortableMath.Exp(-a * h) * (x.Before + InFirstStep(jump))) + (premium * b)
            + Scaled(sigma * b / Math.Sqrt(h), Shock) + Scaled(-sigma * a * unexplained, residual));
        Interest = Series.Define("interest", null, _ =>
            Fit(time.Now) - Fit(time.Before) + (premium * covariance) + (b * (deviation.Before + InFirstStep(jump)))
            + Scaled(sigma * covariance / Math.Sqrt(h), Shock) + Scaled(sigma * unexplained, residual));
    }

    public override Series Interest { get; }

    public override Node Shock { get; }

    public override Node LogZeroPrice(Node step, Node years) =>
        Fit(time[step]) - Fit(time[step] + years) + halfVariance[years] - (duration[years] * deviation[step]);

    // ∫φ from today.
    private Node Fit(Node years) => halfVariance[years] - curve[years];
}
