using Cliquet.Language.Graph;

namespace Cliquet.Valuation.Surrender.Lattice;

/// <summary>
/// Finds where a contract scales: if doubling some state variables doubles all later amounts, it doubles the value, and the
/// grid needs one dimension less (Bauer, Kiesel, Kling and Ruß, 2006, section 4). A term has degree d if it grows by 2^d.
/// </summary>
internal static class Homogeneity
{
    // Zero has every degree. A term that has none, such as account + 1, has NaN.
    private const double Any = double.PositiveInfinity;

    private static readonly int[][][] Candidates = [[], [[1]], [[1, 1], [1, 0], [0, 1]]];

    /// <summary>For the state before each transition, the degrees under which the value has degree 1; null if there are none.</summary>
    public static int[]?[] Of(Transition[] transitions)
    {
        var found = new int[]?[transitions.Length];
        int[]? after = [];
        for (int t = transitions.Length - 1; t >= 0 && after is not null; t--)
        {
            after = found[t] = Array.Find(Candidates[transitions[t].Before.Length], before => Holds(transitions[t], before, after));
        }

        return found;
    }

    private static bool Holds(Transition transition, int[] before, int[] after)
    {
        Dictionary<Term, double> degrees = [];
        for (int i = 0; i < before.Length; i++)
        {
            degrees[transition.Before[i]] = before[i];
        }

        transition.Terms.ForEach(term => degrees[term] = DegreeOf(term, Array.ConvertAll(term.Operands, operand => degrees[operand])));
        (Term payment, Term surrenderValue, Term discount) = transition.Amounts;
        return Has(payment, 1) && Has(surrenderValue, 1) && Has(discount, 0) && Enumerable.Range(0, after.Length).All(i => Has(transition.After[i], after[i]));

        bool Has(Term term, int degree) => Common(degrees[term], degree) == degree;
    }

    private static double DegreeOf(Term term, double[] of) => term.Operation switch
    {
        _ when Array.Exists(of, double.IsNaN) => double.NaN,
        Operation.Number => term.Is(0) ? Any : 0,
        Operation.Read => 0,
        Operation.Negate or Operation.Abs => of[0],
        Operation.Sqrt => of[0] / 2,
        Operation.Add or Operation.Subtract or Operation.Min or Operation.Max => Common(of[0], of[1]),
        Operation.Multiply => of[0] + of[1],
        Operation.Divide => of[1] == Any ? double.NaN : of[0] - of[1],
        Operation.Power when term.Operands[1] is { IsNumber: true, Number: > 0 } exponent => of[0] * exponent.Number,
        Operation.If => Common(of[1], of[2]),
        _ when term.Operation.IsComparison() => double.IsNaN(Common(of[0], of[1])) ? double.NaN : 0,
        _ => Array.TrueForAll(of, degree => degree is 0 or Any) ? 0 : double.NaN,
    };

    private static double Common(double a, double b) => a == Any ? b : b == Any || a == b ? a : double.NaN;
}
