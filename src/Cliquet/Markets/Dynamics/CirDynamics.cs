using Cliquet.Language.Graph;
using Cliquet.Numerics;

namespace Cliquet.Markets.Dynamics;

/// <summary>
/// <see cref="CoxIngersollRoss"/> by Andersen's (2008) quadratic-exponential scheme, which matches the mean and variance of
/// each substep and never floors the rate. The integral over a substep has its exact mean given the starting rate.
/// </summary>
internal sealed class CirDynamics : RateDynamics
{
    // Andersen's switch from the quadratic to the exponential form, in variance over squared mean.
    private const double Switch = 1.5;

    private readonly CoxIngersollRoss model;
    private readonly Series time;
    private readonly Series rate;
    private readonly Function shift;
    private readonly Function level;
    private readonly Function duration;

    public CirDynamics(CoxIngersollRoss model, YieldCurve? curve, Series time, double h, double jump, RiskFactors factors)
    {
        (this.model, this.time) = (model, time);
        shift = new Function("shift", years => curve is null ? 0 : model.LogDiscount(years[0]) - curve.LogDiscount(years[0])) { ReadsCurve = true };
        level = new Function("level", years => model.Bond(years[0]).LogLevel);
        duration = new Function("duration", years => model.Bond(years[0]).Duration);

        int substeps = (int)Math.Ceiling((h * (model.MeetsFeller ? 4 : 12)) - 1e-9);
        Node[] shocks = factors.Add(substeps);
        rate = new Series("short rate") { Start = new Constant("short rate[0]") { Definition = model.InitialRate } };
        Node current = rate.Before + InFirstStep(jump);
        Node integral = shift[time.Now] - shift[time.Before];
        Node sum = 0;
        foreach (Node shock in shocks)
        {
            (current, integral) = Advance(current, integral, shock, h / substeps);
            sum += shock;
        }

        rate.Rule = current;
        Interest = Series.Define("interest", null, _ => integral);
        Shock = Series.Define("rate shock", null, _ => sum * (1 / Math.Sqrt(substeps))).Now;
    }

    public override Series Interest { get; }

    public override Node Shock { get; }

    public override Node LogZeroPrice(Node step, Node years) =>
        shift[time[step]] - shift[time[step] + years] + level[years] - (duration[years] * rate[step]);

    private (Node Rate, Node Integral) Advance(Node current, Node integral, Node shock, double h)
    {
        double pull = model.MeanReversion * model.LongRunRate;
        double sigma2 = model.Volatility * model.Volatility;
        Node BySpeed(Func<double, double> of) => ByMeasure(of(model.MeanReversion), of(model.MeanReversion + model.RiskPremium));
        Node decay = BySpeed(k => PortableMath.Exp(-k * h));
        Node b = BySpeed(k => MeanReversion.Duration(k, h));

        Node mean = Named(Scaled(decay, current) + (pull * b));
        Node variance = Named(Scaled(sigma2 * decay * b, current) + (sigma2 * pull / 2 * b * b));
        Node next = Quadratic(mean, variance, shock);
        if (sigma2 > 2 * Switch * pull)
        {
            next = Node.If(Node.Less(Switch * mean * mean, variance), Exponential(mean, variance, shock), next);
        }

        next = Named(next);

        // Given both ends the integral still has variance σ²rh³/12; half of it comes off, as e^(−∫r) is convex.
        Node expected = ((b - (sigma2 * h * h * h / 24)) * current) + (pull * BySpeed(k => MeanReversion.IntegratedDuration(k, h)));
        return (next, Named(integral + expected + (b / (1 + decay) * (next - mean))));
    }

    // (√root + √(mean − root) z)², a scaled non-central χ² with the given mean and variance.
    private static Node Quadratic(Node mean, Node variance, Node z)
    {
        Node root = Named(Node.Sqrt(Node.Max((mean * mean) - (0.5 * variance), 0)));
        Node rest = Named(Node.Max(mean - root, 0));
        return Node.Max(root + (z * ((2 * Node.Sqrt(rest * root)) + (rest * z))), 0);
    }

    // Zero with probability 1 − mass, else exponential.
    private static Node Exponential(Node mean, Node variance, Node z)
    {
        Node mass = 2 * mean * mean / (variance + (mean * mean));
        Node above = Node.Apply(Operation.NormalCdf, -z);
        return Node.If(Node.Less(above, mass), mean / mass * Node.Log(mass / above), 0);
    }

    // Naming each stage keeps the formulas small, however many substeps there are.
    private static Node Named(Node formula) => Series.Define("short rate", null, _ => formula).Now;
}
