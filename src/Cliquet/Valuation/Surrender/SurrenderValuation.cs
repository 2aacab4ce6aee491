using Cliquet.Language;
using Cliquet.Simulation;
using Cliquet.Valuation.Surrender.Lattice;

namespace Cliquet.Valuation.Surrender;

/// <summary>Chooses a method for the right to surrender, and turns what it finds into results.</summary>
internal sealed class SurrenderValuation(Pricer pricer, double[] parameters, SurrenderSettings settings)
{
    public const string OptionName = "surrender_option";
    public const string TotalName = "value_with_surrender";
    public const string SharesName = "surrender_probability";

    // Beyond this many steps in two dimensions, a lattice is slow, and its grid coarse beside one step's moves.
    private const int MostPlanesByChoice = 150;

    public IEnumerable<SampledResult> Results(Sampled value, List<string> notes)
    {
        var problem = new SurrenderProblem(pricer, parameters);
        SurrenderOutcome outcome = Solve(problem, value);
        notes.Add(outcome.Note);
        (Sampled option, Sampled total) = (outcome.Option, outcome.Total ?? value + outcome.Option);
        Sampled[] leaving = [0, .. outcome.Leaving];
        if (settings.AtStart && problem.ValueOfLeavingAtOnce() is double atOnce && atOnce > total.Value)
        {
            (option, total) = (atOnce - (total - option), atOnce);
            leaving = [1, .. outcome.Leaving.Select(_ => (Sampled)0)];
            notes.Add("The holder does best to walk away at the start.");
        }

        int first = settings.AtStart ? 0 : 1;
        var shares = new Result(SharesName, "Share who surrender, under the pricing measure", null, 0, new StepSpan(first, leaving.Length - 1));
        return
        [
            SampledResult.Named(OptionName, "+ Surrender option", option),
            SampledResult.Named(TotalName, "= Value with surrender", total),
            .. outcome.Extra,
            new SampledResult(shares, first, leaving[first..]),
        ];
    }

    /// <summary>Shares by step added up by year. An anniversary belongs to the year that it ends, and the start to the first.</summary>
    public static IEnumerable<Sampled> ByYear(SampledResult shares, double stepsPerYear) => Enumerable.Range(0, shares.Values.Length)
        .GroupBy(i => Math.Max((int)Math.Ceiling(((shares.FirstStep + i) / stepsPerYear) - Grid.WholeTolerance), 1), i => shares.Values[i])
        .Select(year => year.Aggregate((sum, share) => sum + share));

    private SurrenderOutcome Solve(SurrenderProblem problem, Sampled value)
    {
        if (settings.Method == SurrenderMethod.Regression)
        {
            return new SurrenderRegression(problem).Solve();
        }

        string reason;
        try
        {
            var lattice = new SurrenderLattice(problem);
            if (settings.Method == SurrenderMethod.Lattice || lattice.Planes <= MostPlanesByChoice)
            {
                return pricer.Contract.Job.Only is OptionName or TotalName ? lattice.Solve() : lattice.SolveAndCheck(value);
            }

            reason = $"The lattice would be slow on this contract: it needs two dimensions at {Wording.Count(lattice.Planes)} steps.";
        }
        catch (LatticeRefusalException refusal)
        {
            reason = settings.Method == SurrenderMethod.Auto
                ? $"The lattice cannot take this contract: {refusal.Message}."
                : throw new InputException($"the lattice cannot take this contract: {refusal.Message}. Set `surrender.method` to `regression` or `auto`.");
        }

        SurrenderOutcome outcome = new SurrenderRegression(problem).Solve();
        return outcome with { Note = $"{outcome.Note} {reason}" };
    }
}
