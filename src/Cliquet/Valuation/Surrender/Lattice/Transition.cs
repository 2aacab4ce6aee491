using Cliquet.Language.Graph;

namespace Cliquet.Valuation.Surrender.Lattice;

/// <summary>One step as a function of the state before it and its shock. It gives the step's amounts and the state after it.</summary>
internal sealed class Transition
{
    // How far to look for a way to recompute one remembered term from the others.
    private const int LongestDerivation = 64;

    public Transition(int step, StepAmounts amounts, Term[] after)
    {
        (Amounts, After) = (amounts, after);
        Term[] results = [amounts.Payment, amounts.SurrenderValue, amounts.Discount, .. after];
        List<Term> remembered = Below(results, term => term.Step < step).FindAll(term => term.Step < step && !term.IsNumber);
        Before = [.. remembered.Where(term => !FollowsFrom(term, remembered))];
        Terms = Below(results, Before.Contains).FindAll(term => !Before.Contains(term));
    }

    /// <summary>The state that the step starts from.</summary>
    public Term[] Before { get; }

    public Term[] After { get; }

    public StepAmounts Amounts { get; }

    /// <summary>All that the step computes or takes as given, except its state, each after its operands.</summary>
    public List<Term> Terms { get; }

    /// <summary>What a user calls the state variables.</summary>
    public IEnumerable<string> StateNames(int step) => Before.Select(term => term.Series switch
    {
        null => term.Operation is Operation.Min or Operation.Max ? "an extreme of past steps" : "a total over past steps",
        { Name: var name } => Wording.Quote(term.Step == step - 1 ? name : $"{name}[{term.Step}]"),
    });

    private static List<Term> Below(Term[] roots, Func<Term, bool> stopsAt)
    {
        HashSet<Term> seen = [.. roots];
        List<Term> found = [.. seen];
        for (int i = 0; i < found.Count; i++)
        {
            found.AddRange(stopsAt(found[i]) ? [] : found[i].Operands.Where(seen.Add));
        }

        found.Sort((a, b) => a.Order - b.Order);
        return found;
    }

    // A reserve that is assets less account is no third state variable.
    private static bool FollowsFrom(Term term, List<Term> others)
    {
        int budget = LongestDerivation;
        return others.Count <= LongestDerivation && Computable(term);

        bool Computable(Term part) =>
            !part.IsShock && --budget > 0 && Array.TrueForAll(part.Operands, operand => others.Contains(operand) || operand.IsNumber || Computable(operand));
    }
}
