using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Markets;
using Cliquet.Markets.Dynamics;
using Cliquet.Simulation;
using Cliquet.Simulation.Paths;

namespace Cliquet.Valuation;

/// <summary>Writes down the paths that a valuation in this market runs on.</summary>
internal static class ScenarioGenerator
{
    public static ScenarioSet Generate(
        Engine engine, Market market, SimulationSettings settings, double years, double stepsPerYear, IReadOnlyList<double> maturities)
    {
        if (market.Rates is Black or Bachelier)
        {
            throw new InputException("the models `black` and `bachelier` have no scenarios. Choose `hull-white` or `cir`, or leave `market.rates` out.");
        }

        int steps = Grid.CountSteps(years, stepsPerYear);
        var last = new Constant("last") { Definition = steps };
        var dynamics = MarketDynamics.Of(market, stepsPerYear, MarketVariation.None);
        string[] names = [.. market.AllIndices.Select(index => index.Name)];
        Node[] variables =
        [
            dynamics.Discount.Now,
            .. names.Select(name => dynamics.Index(name)!.Now),
            .. maturities.Select(maturity => -Node.Log(dynamics.ZeroPrice(Node.Step, maturity)) / maturity),
        ];
        var measure = new MeasureChoice();
        Result[] results = [.. variables.Select(variable => new Result("scenario", null, null, measure.Rewrite(Node.Mean(variable)), new StepSpan(0, steps)))];
        var source = new RandomPaths(settings, settings.Paths ?? SimulationSettings.DefaultPaths, dynamics.FactorCount);
        ImmutableArray<double>[] columns = Array.ConvertAll(engine.Sample(new Model(results, [], last, _ => false), [], source), Join);
        return new ScenarioSet(
            "the generated scenarios",
            (int)source.Paths,
            [.. Enumerable.Range(0, steps + 1).Select(step => step / stepsPerYear)],
            columns[0],
            names.Index().ToImmutableSortedDictionary(name => name.Item, name => columns[1 + name.Index], StringComparer.Ordinal),
            maturities.Index().ToImmutableSortedDictionary(maturity => maturity.Item, maturity => columns[1 + names.Length + maturity.Index]));
    }

    private static ImmutableArray<double> Join(double[][] byStep)
    {
        double[] all = new double[byStep.Length * byStep[0].Length];
        for (int step = 0; step < byStep.Length; step++)
        {
            byStep[step].CopyTo(all, step * byStep[0].Length);
        }

        return ImmutableCollectionsMarshal.AsImmutableArray(all);
    }
}
