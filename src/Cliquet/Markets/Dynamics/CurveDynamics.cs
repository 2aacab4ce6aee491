using Cliquet.Language.Graph;

namespace Cliquet.Markets.Dynamics;

/// <summary>Rates that follow today's forward curve.</summary>
internal sealed class CurveDynamics : RateDynamics
{
    private readonly Function curve;
    private readonly Series time;
    private readonly double jump;

    public CurveDynamics(Function logDiscount, Series time, double jump)
    {
        (curve, this.time, this.jump) = (logDiscount, time, jump);
        Interest = Series.Define("interest", null, _ => curve[time.Before] - curve[time.Now] + (jump * (time.Now - time.Before)));
        Discount = Series.Define("discount", 1, _ => Node.Exp(curve[time.Now] - (jump * time.Now)));
    }

    public override Series Interest { get; }

    public override Series Discount { get; }

    public override Node LogZeroPrice(Node step, Node years) =>
        curve[time[step] + years] - curve[time[step]] - (jump * years * Node.Less(0, step));
}
