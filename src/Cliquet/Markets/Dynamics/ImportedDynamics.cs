using System.Collections.Immutable;
using Cliquet.Language.Graph;

namespace Cliquet.Markets.Dynamics;

/// <summary>Another generator's scenarios. Bond prices between its maturities have constant forward rates, as on a curve.</summary>
internal sealed class ImportedDynamics : MarketDynamics
{
    private readonly ScenarioSet scenarios;
    private readonly double rateJump;
    private readonly Dictionary<string, Series> indices = [];
    private readonly double[] maturities;
    private readonly Series[] zeroRates;

    public ImportedDynamics(Market market, ScenarioSet scenarios, double stepsPerYear, MarketVariation variation)
        : base(market, stepsPerYear)
    {
        (this.scenarios, rateJump) = (scenarios, variation.RateJump);
        Discount = Level("discount", scenarios.Discount, Node.Exp(-rateJump * Time.Now));
        foreach ((string name, ImmutableArray<double> values) in scenarios.Indices)
        {
            indices[name] = Level(name, values, (1 + JumpOf(name, variation)) * Node.Exp(rateJump * Time.Now));
        }

        maturities = [0, .. scenarios.ZeroRates.Keys];
        zeroRates = [.. scenarios.ZeroRates.Values.Select(values => new Series("zero rate") { Input = new ScenarioColumn(values) })];
    }

    public override Series Discount { get; }

    /// <summary>The shortest, middle and longest zero rate; without any, the last step's discounting.</summary>
    public override IEnumerable<Node> HiddenState => zeroRates.Length == 0
        ? [Discount.Growth!.Now]
        : new[] { zeroRates[0], zeroRates[zeroRates.Length / 2], zeroRates[^1] }.Distinct().Select(rate => rate.Now);

    public override Series? Index(string name) => indices.GetValueOrDefault(name);

    protected override Node LogZeroPrice(Node step, Node years)
    {
        if (zeroRates.Length == 0)
        {
            return Node.Missing($"this needs bond prices after step 0, but {Wording.Quote(scenarios.Name)} has no zero rates by maturity.");
        }

        var weight = new Function("weight", arguments => Weight((int)arguments[0], arguments[1]));
        List<Node> terms = [-rateJump * years];
        for (int i = 1; i < maturities.Length; i++)
        {
            bool isKnown = years.IsNumber && years.Number <= maturities[^1];
            terms.Add((isKnown ? Weight(i, years.Number) : weight[i, years]) * zeroRates[i - 1][step]);
        }

        // Pairwise, so that a set with many maturities does not make a deep formula.
        while (terms.Count > 1)
        {
            terms = [.. terms.Chunk(2).Select(pair => pair.Length == 1 ? pair[0] : pair[0] + pair[1])];
        }

        return Node.If(Node.Equal(step, 0), Curve[years], terms[0]);
    }

    // What the zero rate at the i-th maturity contributes to ln P(years).
    private double Weight(int i, double years)
    {
        if (years > maturities[^1] + 1e-9)
        {
            throw new InputException(
                $"this needs a zero rate for {Wording.Number(years)} years, "
                + $"but those of {Wording.Quote(scenarios.Name)} end at {Wording.Number(maturities[^1])}.");
        }

        int neighbour = years <= maturities[i] || i == maturities.Length - 1 ? i - 1 : i + 1;
        return -maturities[i] * Math.Clamp((years - maturities[neighbour]) / (maturities[i] - maturities[neighbour]), 0, 1);
    }

    private static Series Level(string name, ImmutableArray<double> values, Node change)
    {
        var given = new Series(name) { Input = new ScenarioColumn(values) };
        var level = Series.Define(name, 1, _ => given.Now * change);
        level.Growth = Series.Define($"{name} growth", null, _ => level.Now / level.Before);
        return level;
    }
}
