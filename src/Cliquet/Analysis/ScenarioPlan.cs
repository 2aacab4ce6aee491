using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Markets;
using Cliquet.Markets.Dynamics;
using Cliquet.Simulation;
using Cliquet.Valuation;

namespace Cliquet.Analysis;

/// <summary>The dates and zero rates of a set that is to be generated.</summary>
/// <param name="Years">The horizon.</param>
/// <param name="StepsPerYear">The grid.</param>
/// <param name="Maturities">Of the zero rates. Null if nothing asks for any in particular.</param>
internal sealed record ScenarioPlan(double Years, double StepsPerYear, IReadOnlyList<double>? Maturities)
{
    /// <summary>For a job without a product.</summary>
    public static ScenarioPlan Default { get; } = new(30, 1, null);

    /// <summary>What it takes to value the job's product on the set.</summary>
    public static ScenarioPlan For(ValuationJob job)
    {
        var contract = new Contract(job, MarketVariation.None);
        double Evaluate(Node formula)
        {
            Node lowered = contract.Lower(formula);
            var interpreter = new Interpreter(new Model([new Result("", null, null, lowered)], [], contract.Last, _ => true));
            interpreter.Start(contract.Parameters);
            return interpreter.Evaluate(lowered);
        }

        double term = Evaluate(Node.Of(contract.Product.Grid.Term));
        var maturities = new SortedSet<double>();
        foreach (Node bond in new Reach(contract.Product.Results.SelectMany(result => result.Formulas)).Nodes
            .Where(node => node.Operation is Operation.ZeroPrice or Operation.ParRate or Operation.Swaption))
        {
            // Coupons fall yearly back from the end. Where the years to run vary, every whole year of the term stands in.
            bool isFixed = bond[1].FreeCounters().Count == 0
                && new Reach([bond[1]]).Nodes.TrueForAll(node => node.Operation < Operation.Function && node.Operation != Operation.Read);
            double longest = Math.Min(isFixed ? Evaluate(bond[1]) : Math.Ceiling(term), LanguageLimits.TermInYears);
            for (double years = longest; years > Grid.WholeTolerance; years = isFixed && bond.Operation == Operation.ZeroPrice ? 0 : years - 1)
            {
                maturities.Add(years);
            }
        }

        return new ScenarioPlan(term, contract.StepsPerYear, maturities.Count > 0 ? [.. maturities] : null);
    }

    public ScenarioSet Generate(
        Valuer valuer, Market market, SimulationSettings settings, Action<string> note, CancellationToken cancellationToken = default)
    {
        IReadOnlyList<double> maturities = Maturities ?? (market.Rates is null ? [] : [1, 5, 10]);
        if (market.Curve is { } curve && Years <= curve.LastMaturity && Years + maturities.DefaultIfEmpty().Max() > curve.LastMaturity)
        {
            market = market with { Curve = curve.WithLastForwardHeld() };
            note($"Zero rates that reach past the curve's end at {Wording.Number(curve.LastMaturity)} years continue its last forward rate.");
        }

        long perScenario = (Grid.CountSteps(Years, StepsPerYear) + 1L) * (1 + market.AllIndices.Count() + maturities.Count);
        long paths = settings.Paths ?? SimulationSettings.DefaultPaths;
        return paths * perScenario <= ScenarioSet.MostValues
            ? valuer.Scenarios(market, settings, Years, StepsPerYear, maturities, cancellationToken)
            : throw new InputException(
                $"{Wording.Count(paths)} scenarios of {Wording.Count(perScenario)} numbers each are more than "
                + $"the limit of {Wording.Count(ScenarioSet.MostValues)} numbers. "
                + $"Set `simulation.paths` to {Wording.Count(ScenarioSet.MostValues / perScenario)} or fewer.");
    }
}
