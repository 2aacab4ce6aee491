using Cliquet.Language;
using Cliquet.Simulation;

namespace Cliquet.Valuation.Surrender;

/// <summary>Chooses a method for the right to surrender, and turns what it finds into results.</summary>
internal sealed class SurrenderValuation(Pricer pricer, double[] parameters, SurrenderSettings settings)
{
    public const string OptionName = "surrender_option";
    public const string TotalName = "value_with_surrender";

    public IEnumerable<SampledResult> Results(Sampled value, List<string> notes)
    {
        var problem = new SurrenderProblem(pricer, parameters);
        SurrenderOutcome outcome = new SurrenderRegression(problem).Solve();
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
        return
        [
            SampledResult.Named(OptionName, "+ Surrender option", option),
            SampledResult.Named(TotalName, "= Value with surrender", total),
            .. outcome.Extra,
            new SampledResult(new Result("surrender_probability", "Share who surrender, under the pricing measure", null, 0, new StepSpan(first, leaving.Length - 1)), first, leaving[first..]),
        ];
    }
}
