using Cliquet.Language;
using Cliquet.Language.Graph;

namespace Cliquet.Markets.Dynamics;

/// <summary>A market on one grid, as series and formulas that a product's reads of the market are replaced by.</summary>
internal abstract class MarketDynamics
{
    private static readonly Function YearsToRun = new("years", years =>
        years[0] >= -1e-9 ? Math.Max(years[0], 0) : throw new InputException($"a bond cannot have {Wording.Number(years[0])} years to run."));

    private static readonly Function Coupons = new("coupons", years => years[0] is > 1e-9 and <= 1000
        ? Math.Ceiling(years[0] - 1e-9)
        : throw new InputException($"a par bond or swap must run for above 0 and at most 1000 years, not {Wording.Number(years[0])}."));

    protected MarketDynamics(Market market, double stepsPerYear)
    {
        Curve = new Function("curve", years => market.InitialLogDiscount(years[0])) { ReadsCurve = true };
        Time = Series.Define("time", 0, _ => Node.Step / stepsPerYear);
    }

    /// <summary>Years from today. Reading it also checks that a step is on the grid.</summary>
    public Series Time { get; }

    public abstract Series Discount { get; }

    /// <summary>The number of independent Brownian motions.</summary>
    public virtual int FactorCount => 0;

    /// <summary>Formulas in t that stand in for a state which the market's own formulas do not show.</summary>
    public virtual IEnumerable<Node> HiddenState => [];

    /// <summary>ln P(0, years).</summary>
    protected Function Curve { get; }

    public static MarketDynamics Of(Market market, double stepsPerYear, MarketVariation variation) =>
        market.Scenarios is { } scenarios && !variation.IsCertain
            ? new ImportedDynamics(market, scenarios, stepsPerYear, variation)
            : new ModelledDynamics(market, stepsPerYear, variation);

    /// <summary>The total-return index of that name; null if the market has none.</summary>
    public abstract Series? Index(string name);

    /// <summary>The standard Brownian motion that drives that index; null if there is none.</summary>
    public virtual Series? Motion(string name) => null;

    public Node ZeroPrice(Node step, Node years)
    {
        Node toRun = years.IsNumber && years.Number >= 0 ? years : YearsToRun[years];
        return Node.Exp(step.Is(0) ? Curve[toRun] : LogZeroPrice(step, toRun));
    }

    /// <summary>The price of 1 a year, paid yearly back from the end; only the first period can be short.</summary>
    public Node Annuity(Node step, Node years) =>
        Node.Sum(0, Coupons[years] - 1, earlier => Node.Min(years - earlier, 1) * ZeroPrice(step, years - earlier));

    public Node ParRate(Node step, Node years) => (1 - ZeroPrice(step, years)) / Annuity(step, years);

    protected abstract Node LogZeroPrice(Node step, Node years);

    protected static double JumpOf(string index, MarketVariation variation) => index == Names.Equity ? variation.EquityJump : 0;
}
