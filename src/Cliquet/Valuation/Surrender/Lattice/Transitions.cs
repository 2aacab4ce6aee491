using Cliquet.Language.Graph;
using Cliquet.Markets.Dynamics;

namespace Cliquet.Valuation.Surrender.Lattice;

/// <summary>Finds the steps of a contract, and checks that they have one shock and at most two state variables.</summary>
internal static class Transitions
{
    private const int MostSteps = 4000;
    private const int MostStates = 2;
    private const int MostNamed = 8;

    /// <summary>Element t leads from step t to the next.</summary>
    /// <exception cref="LatticeRefusalException">The contract is not of that kind.</exception>
    public static Transition[] Of(SurrenderProblem problem)
    {
        Contract contract = problem.Contract;
        if (contract.Job.Market.Scenarios is not null)
        {
            throw new LatticeRefusalException("imported scenarios do not say what else could have happened");
        }

        if (contract.CountSteps() > MostSteps)
        {
            throw new LatticeRefusalException($"it has {Wording.Count(contract.CountSteps())} steps, and the limit is {Wording.Count(MostSteps)}");
        }

        StepAmounts[] amounts = new Unrolling(problem).Steps;
        var transitions = new Transition[amounts.Length];
        HashSet<Series> shocks = [];
        string[] widest = [];
        for (int step = amounts.Length; step >= 1 && widest.Length <= MostNamed; step--)
        {
            Transition transition = transitions[step - 1] = new Transition(step, amounts[step - 1], step == amounts.Length ? [] : transitions[step].Before);
            shocks.UnionWith(transition.Terms.Where(term => term.IsShock).Select(term => term.Series!));
            widest = transition.Before.Length > widest.Length ? [.. transition.StateNames(step)] : widest;
        }

        List<string> reasons = [];
        reasons.AddRange(shocks.Count > 1 ? [TooManyShocks(contract, shocks)] : []);
        reasons.AddRange(widest.Length > MostStates ? [TooManyStates(widest)] : []);
        return reasons.Count == 0 ? transitions : throw new LatticeRefusalException(string.Join("; ", reasons));
    }

    private static string TooManyStates(string[] names) => names.Length > MostNamed
        ? $"it has more than {MostNamed} state variables ({string.Join(", ", names[..MostNamed])}, …) where the lattice takes two"
        : $"it has {names.Length} state variables ({Wording.Joined(names)}) where the lattice takes two";

    // The market numbers the factors of its rate model first, and then one for each index.
    private static string TooManyShocks(Contract contract, HashSet<Series> shocks)
    {
        string[] indices = [.. contract.Job.Market.AllIndices.Select(index => Wording.Quote(index.Name))];
        int first = contract.Dynamics.FactorCount - indices.Length;
        string[] names = [.. shocks.Select(shock => ((Shock)shock.Input!).Factor.Number).Order()
            .Select(number => number < first ? "interest rates" : indices[number - first]).Distinct()];
        return names.Length > 1
            ? $"it has {names.Length} risk factors ({Wording.Joined(names)}) where the lattice takes one"
            : $"its model of interest rates draws {shocks.Count} random numbers a step where the lattice takes one";
    }
}
