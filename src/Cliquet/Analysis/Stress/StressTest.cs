using System.Collections.Immutable;
using Cliquet.Language;
using Cliquet.Simulation;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Analysis.Stress;

/// <summary>Revalues a job under shocks. All runs share their random numbers, so a change has a far smaller error than either value.</summary>
internal sealed class StressTest
{
    private const string BestEstimateName = "best_estimate";
    private const string LifeLossName = "life_loss";

    // A relative change below this is the rounding of floating-point sums.
    private const double Noise = 1e-12;

    private readonly StressPlan plan;
    private readonly Func<ValuationJob, ValuationResult> value;
    private readonly ValuationResult unshocked;
    private readonly string measure;
    private readonly Dictionary<string, double> solved = [];
    private readonly List<string> notes = [];
    private bool isPending;

    private StressTest(StressPlan plan, Func<ValuationJob, ValuationResult> value)
    {
        (this.plan, this.value) = (plan, value);
        unshocked = value(plan.Life is null ? plan.Job : ByPolicy(plan.Job));
        measure = plan.Measure ?? (unshocked.Names.Contains(BestEstimateName) ? BestEstimateName : ProductGraph.ValueName);
        if (!unshocked.Names.Contains(measure))
        {
            throw new InputException(
                $"the job has no result {Wording.Quote(measure)}. Name the one to stress under `stress.result`: {Wording.List(unshocked.Names)}.");
        }

        HoldSolvedParameters();
    }

    private int? AllRows => plan.Job.Portfolio?.Rows - unshocked.Portfolio?.Skipped.Length;

    /// <param name="plan">The job and its shocks.</param>
    /// <param name="value">Makes every valuation, one after another, in an order that depends on the plan alone.</param>
    public static StressResult Run(StressPlan plan, Func<ValuationJob, ValuationResult> value) => new StressTest(plan, value).Run();

    private static ValuationJob ByPolicy(ValuationJob job) =>
        job.Portfolio is { } book ? job with { Portfolio = book with { Detail = PortfolioDetail.ByPolicy } } : job;

    private StressResult Run()
    {
        ShockOutcome[] own = [.. plan.Shocks.Select(Revalue)];
        ShockOutcome[] interest = [.. plan.Interest.Select(Revalue)];
        LifeShock[] life = plan.Life is { } assumptions ? LifeModule.Shocks(plan.Job, assumptions) : [];
        ValuationResult?[] onAll = Array.ConvertAll(life, shock =>
            shock.Changes.IsEmpty ? null : Value(shock.Name, () => shock.Apply(shock.IsForAll ? plan.Job : ByPolicy(plan.Job), null)));

        // The runs that follow are chosen by the results so far.
        if (isPending || unshocked.IsPending)
        {
            return new StressResult(unshocked, measure, [], [], []);
        }

        ShockOutcome[] standard = [.. interest, .. life.Zip(onAll, Revalue)];
        Loss?[] risks = [.. LifeModule.Risks.Select(risk => Worst(risk, standard))];
        Loss? total = Array.TrueForAll(risks, risk => risk is null)
            ? null
            : new Loss(LifeLossName, "Life risks, correlated", Overflow.Checked(LifeModule.Total([.. risks.Select(risk => risk?.Amount ?? 0)]), LifeLossName));
        if (plan.Job.Surrender is not null && measure == ProductGraph.ValueName)
        {
            notes.Add("The losses leave out the option to surrender. To include it, set `stress.result` to `value_with_surrender`.");
        }

        if (standard.Length > 0)
        {
            notes.Add($"These are changes in the value of liabilities ({measure}), not a capital requirement: today's assets keep their value, "
                + "and there is no other risk module, no risk margin and no tax.");
        }

        if (standard.Where(shock => shock.Changes.Count == 0).Select(shock => shock.Name).ToArray() is { Length: > 0 } missing)
        {
            notes.Add($"Not applicable, and so in no total: {string.Join(", ", missing)}.");
        }

        Loss?[] losses = [Worst("interest", standard), .. risks, total];
        return new StressResult(unshocked, measure, [.. own, .. standard], [.. losses.OfType<Loss>()], [.. notes]);
    }

    private Loss? Worst(string risk, ShockOutcome[] shocks)
    {
        ShockOutcome[] candidates = Array.FindAll(shocks, shock => shock.Name.Split('_')[0] == risk && shock.Change(measure) is not null);
        if (candidates.MaxBy(shock => shock.Change(measure)!.Value) is not { } worst)
        {
            return null;
        }

        bool isLoss = worst.Change(measure)!.Value > 0;
        string description = isLoss && worst.Name != risk ? $"{risk}: {worst.Name[(risk.Length + 1)..]} is worst" : risk;
        return new Loss(risk + "_loss", char.ToUpperInvariant(description[0]) + description[1..], isLoss ? worst.Change(measure)! : 0);
    }

    // A premium that was solved for is a term of the contract, and would otherwise absorb every shock.
    private void HoldSolvedParameters()
    {
        foreach (string name in AssumptionChange.ProductsOf(plan.Job).SelectMany(product => product.Parameters)
            .Where(parameter => parameter.Equation is not null).Select(parameter => parameter.Name).Distinct()
            .Where(name => !plan.Job.Parameters.ContainsKey(name) && plan.Job.Portfolio?.Columns.Any(column => column.Parameter == name) != true))
        {
            if (plan.Job.Portfolio is null && unshocked.Names.Contains(name))
            {
                solved[name] = unshocked[name].Value;
            }
            else
            {
                notes.Add($"`{name}` is solved again under each shock. Give it a value in the job to hold it.");
            }
        }

        if (solved.Count > 0)
        {
            notes.Add($"Held at the values solved with no shock: {string.Join(", ", solved.Keys)}.");
        }
    }

    private ShockOutcome Revalue(JobShock shock) => shock.Job is null
        ? ShockOutcome.NotApplicable(shock.Name, shock.Description)
        : Outcome(shock.Name, shock.Description, Value(shock.Name, () => shock.Job));

    // Articles 137 to 143 shock only the policies whose provisions rise. One run on all of them shows which those are.
    private ShockOutcome Revalue(LifeShock shock, ValuationResult? all)
    {
        if (all is null)
        {
            return ShockOutcome.NotApplicable(shock.Name, shock.Description);
        }

        if (shock.IsForAll)
        {
            return Outcome(shock.Name, shock.Description, all) with { Rows = AllRows };
        }

        double[] before = Liabilities(unshocked), after = Liabilities(all);
        bool[] rises = [.. before.Select((liability, row) => after[row] - liability > Noise * Math.Abs(liability))];
        bool anyFalls = before.Where((liability, row) => liability - after[row] > Noise * Math.Abs(liability)).Any();
        int rows = rises.Count(rise => rise);
        if (rows == 0 && !anyFalls)
        {
            string advice = shock.Name == "catastrophe" ? " (it raises the rate at the age in `stress.age`, which must be the age today)" : "";
            return ShockOutcome.NotApplicable(shock.Name, $"{shock.Description} changes no policy's liability{advice}");
        }

        ValuationResult chosen = rows == 0 ? unshocked : anyFalls ? Value(shock.Name, () => shock.Apply(plan.Job, rises)) : all;

        // Through a fund, a policy also feels the shock to the others, so the choice can miss. It must not do worse than no choice at all.
        bool allIsWorse = all[measure].Value - chosen[measure].Value > Noise * Math.Abs(all[measure].Value);
        ShockOutcome outcome = Outcome(shock.Name, shock.Description, allIsWorse ? all : chosen);
        return outcome with
        {
            Description = rows == 0 ? $"{shock.Description}: raises no policy's liability"
                : outcome.Change(measure)!.Value < 0 ? $"{shock.Description}: lowers the total, through the fund"
                : outcome.Description,
            Rows = allIsWorse ? AllRows : plan.Job.Portfolio is null ? null : rows,
        };
    }

    private double[] Liabilities(ValuationResult result) => plan.Job.Portfolio is null
        ? [result[measure].Value]
        : result.Portfolio!.ByPolicy.FirstOrDefault(each => each.Name == measure)?.Values
            ?? throw new InputException($"the life shocks look at each policy, but `{measure}` is not a result of a policy. Name one under `stress.result`.");

    private ValuationResult Value(string shock, Func<ValuationJob> shocked)
    {
        try
        {
            ValuationJob job = shocked();
            IEnumerable<KeyValuePair<string, double>> held = solved.Where(term =>
                !job.Parameters.ContainsKey(term.Key) && job.Product.Parameters.Any(parameter => parameter.Name == term.Key));

            // A tolerance would give each run its own number of paths.
            bool fixesPaths = job.Simulation.Tolerance is not null && unshocked.Paths > 0 && job.Market.Scenarios is null;
            ValuationResult result = value(job with
            {
                Parameters = job.Parameters.Concat(held).ToDictionary(),
                Simulation = fixesPaths ? job.Simulation with { Paths = unshocked.Paths, Tolerance = null } : job.Simulation,
            });
            isPending |= result.IsPending;
            return isPending || unshocked.IsPending || RowsLeftOut(job, result) == RowsLeftOut(plan.Job, unshocked)
                ? result
                : throw new InputException("other rows are invalid than with no shock, so the totals cannot be compared. Correct or remove those rows.");
        }
        catch (InputException refusal)
        {
            throw new InputException($"under the shock {Wording.Quote(shock)}, {refusal.Cause}", refusal.Place);
        }
    }

    private static int RowsLeftOut(ValuationJob job, ValuationResult result) =>
        (job.Portfolio?.Origin?.RowsLeftOut ?? 0) + (result.Portfolio?.Skipped.Length ?? 0);

    private ShockOutcome Outcome(string name, string description, ValuationResult shocked)
    {
        Dictionary<string, Sampled> changes = [];
        foreach (SampledResult before in unshocked.Sampled.Where(each => each.Result.Steps is null))
        {
            // A shock may name another product, whose results differ.
            string result = before.Result.Name;
            if (shocked.Sampled.FirstOrDefault(each => each.Result.Name == result && each.Result.Steps is null) is { } after)
            {
                changes[result] = Overflow.Checked(after.Single - before.Single, $"{result} under {name}");
            }
        }

        return new ShockOutcome(name, changes.Values.All(change => change.Value == 0) ? $"{description}: changes no result" : description, changes);
    }
}
