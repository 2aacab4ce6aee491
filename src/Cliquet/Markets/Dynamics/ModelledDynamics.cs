using Cliquet.Language.Graph;

namespace Cliquet.Markets.Dynamics;

/// <summary>A rate model with lognormal indices on top. Each grows by exp(∫r − ½∫σ² + ∫σ dW), an exact martingale once discounted.</summary>
internal sealed class ModelledDynamics : MarketDynamics
{
    private readonly RiskFactors factors = new();
    private readonly RateDynamics rates;
    private readonly Dictionary<string, Series> indices = [];
    private readonly Dictionary<string, Series> motions = [];

    public ModelledDynamics(Market market, double stepsPerYear, MarketVariation variation)
        : base(market, stepsPerYear)
    {
        double h = 1 / stepsPerYear;
        rates = (variation.IsCertain ? null : market.Rates) switch
        {
            HullWhite model => new HullWhiteDynamics(model, Curve, Time, h, variation.RateJump, factors),
            CoxIngersollRoss model => new CirDynamics(model, market.Curve, Time, h, variation.RateJump, factors),
            _ => new CurveDynamics(Curve, Time, variation.RateJump),
        };

        if (variation.IsCertain)
        {
            Node nothing = variation.IsCompiled ? RateDynamics.Scaled(0, factors.Add()[0]) : 0;
            foreach (string name in market.Scenarios?.Indices.Keys ?? market.AllIndices.Select(index => index.Name))
            {
                indices[name] = RateDynamics.Accumulate(name, Node.Exp(rates.Interest.Now) + nothing);
            }

            return;
        }

        var correlations = new CorrelationMatrix(market, withRates: rates.Shock is not null);
        List<Node> independent = rates.Shock is null ? [] : [rates.Shock];
        foreach ((string name, LognormalIndex index) in market.AllIndices)
        {
            independent.Add(factors.Add()[0]);
            double[] weights = correlations.Weights(independent.Count - 1);
            motions[name] = Series.Define("Brownian motion", 0, motion => Plus(motion.Before, Math.Sqrt(h), weights, independent));
            Node growth = Growth(name, index, h, weights, independent);
            indices[name] = RateDynamics.Accumulate(name, growth * (1 + RateDynamics.InFirstStep(JumpOf(name, variation))));
        }
    }

    public override Series Discount => rates.Discount;

    public override int FactorCount => factors.Count;

    public override Series? Index(string name) => indices.GetValueOrDefault(name);

    public override Series? Motion(string name) => motions.GetValueOrDefault(name);

    protected override Node LogZeroPrice(Node step, Node years) => rates.LogZeroPrice(step, years);

    private Node Growth(string name, LognormalIndex index, double h, double[] weights, List<Node> independent)
    {
        var accumulated = new Function("variance", years => index.Variance(years[0]));
        Node variance = index.HasTermStructure ? Node.Max(accumulated[Time.Now] - accumulated[Time.Before], 0) : index.Variance(h);
        string key = name == Market.EquityName ? "market.equity" : $"market.indices.{name}";
        Node realWorld = index.Drift is { } drift
            ? drift * h
            : Node.Missing($"a real-world result needs the expected return `{key}.drift`, which the job does not give.");
        return Node.Exp(Plus(Node.Apply(Operation.ByMeasure, rates.Interest.Now, realWorld) - (0.5 * variance), Node.Sqrt(variance), weights, independent));
    }

    // A sum with a correlated shock of that standard deviation added.
    private static Node Plus(Node sum, Node deviation, double[] weights, List<Node> independent)
    {
        for (int i = 0; i < weights.Length; i++)
        {
            sum += weights[i] == 0 ? 0 : RateDynamics.Scaled(deviation * weights[i], independent[i]);
        }

        return sum;
    }
}
