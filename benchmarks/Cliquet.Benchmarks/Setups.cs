using Cliquet.Markets;
using Cliquet.Products;
using Cliquet.Simulation;
using Cliquet.Valuation;
using QLNet;

namespace Cliquet.Benchmarks;

/// <summary>The same market for Cliquet and for QLNet.</summary>
internal static class Setups
{
    public static Market Flat { get; } = new()
    {
        Curve = Markets.YieldCurve.Flat(SmoothedRule.Rate, Markets.Compounding.Continuous),
        Equity = new LognormalIndex(SmoothedRule.Volatility),
    };

    public static Handle<YieldTermStructure> Curve(double rate) => new(new FlatForward(0, new NullCalendar(), rate, new Actual365Fixed()));

    public static BlackScholesMertonProcess Equity() => new(
        new Handle<Quote>(new SimpleQuote(1)),
        Curve(0),
        Curve(SmoothedRule.Rate),
        new Handle<BlackVolTermStructure>(new BlackConstantVol(0, new NullCalendar(), SmoothedRule.Volatility, new Actual365Fixed())));

    public static IRNG Sobol(int dimensions) => new LowDiscrepancy().make_sequence_generator(dimensions, 1);

    public static ValuationJob Job(Product product, long paths, Market? market = null) =>
        new(product, market ?? Flat) { Simulation = new SimulationSettings { Paths = paths } };
}
