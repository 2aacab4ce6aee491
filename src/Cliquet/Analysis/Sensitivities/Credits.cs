using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;
using Cliquet.Simulation.Gradients;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>
/// The leaves that could move with many inputs, such as a bond. At any one time few of those do move it, so its adjoint is credited to
/// just them, by its gradient. If the leaf differs by policy, the tape holds the gradient and the kernel does the crediting.
/// </summary>
/// <param name="forward">The product's own model.</param>
/// <param name="book">The portfolio's rows.</param>
/// <param name="inputs">How many there are.</param>
/// <param name="backward">What writes the series.</param>
internal sealed class Credits(Model forward, PolicyBook? book, int inputs, Backward backward)
{
    private readonly HashSet<Constant> startTotals = [.. book?.StartTotals.Select(total => total.Parameter) ?? []];
    private readonly InputMoves moves = new(inputs);
    private readonly HashSet<RiskInput> covered = [];
    private readonly List<Result> formulas = [];
    private readonly List<Term> credits = [];

    /// <summary>Lets the input of that number be credited.</summary>
    public void Cover(RiskInput input, int number, ShiftedGraph shifted)
    {
        covered.Add(input);
        shifted.AddTo(moves, number, input.Reach);
    }

    public bool Covers(RiskInput input) => covered.Contains(input);

    /// <summary>Notes that the formula's gradient will be wanted. Null if it needs a total, which no single policy can differentiate.</summary>
    public CreditedFormula? Register(Node formula)
    {
        if (startTotals.Count > 0 && new Reach([formula]).Constants.Exists(startTotals.Contains))
        {
            return null;
        }

        formulas.Add(new Result("credit", null, null, formula));
        return new CreditedFormula(moves, formulas.Count - 1, formula.FreeCounters());
    }

    /// <summary>Has the kernel credit a leaf of the policies.</summary>
    public void Add(Site leaf, CreditedFormula formula)
    {
        Node adjoint = (leaf with { Scale = 1 }).AdjointOfTurn;
        credits.Add(new Term(leaf, new Node(Operation.Credit, formula, null, [adjoint, leaf.Scale, .. formula.Counters.Select(Node.Of)])));
    }

    /// <summary>For the leaves that all policies share, once it has been finished.</summary>
    public FormulaGradients Gradients(double[] parameters, int last) => new(moves, parameters, last);

    /// <summary>The sample that makes the kernel's credits; null if there are none.</summary>
    /// <param name="loops">See <see cref="AdjointGraph.Loops"/>. The credits in the same sums join them, and share what each turn computes.</param>
    public PlannedSample? Finish(Dictionary<Counter, (Series Series, Site Read)> loops)
    {
        List<Node> needed = [];
        ILookup<Counter?, Term> inRules = credits.Where(credit => credit.Site.InRule).ToLookup(credit => credit.Site.OutermostSum);
        foreach ((Counter sum, (Series series, Site read)) in loops)
        {
            series.Rule = Backward.Mirrored(Joined([.. inRules[sum], new Term(read, read.Adjoint)], 0));
            needed.AddRange(inRules.Contains(sum) ? [series[backward.Last]] : []);
        }

        foreach (IGrouping<Counter?, Term> together in inRules.Where(group => group.Key is null || !loops.ContainsKey(group.Key)))
        {
            needed.Add(Backward.Define(isFund: false, null, _ => Joined([.. together], 0))[backward.Last]);
        }

        moves.Model = new Model(formulas, [], forward.Last, forward.DiffersByPolicy);
        Node sample = Joined(credits.FindAll(credit => !credit.Site.InRule), 0) + Backward.Sum(needed);
        return credits.Count == 0 ? null : new PlannedSample(new Result("credits", null, null, sample), 1 + moves.Count) { MakesCredits = true };
    }

    // Terms with the same sums and conditions around them go through those once. The value is that of the last, as the others are credits.
    private static Node Joined(List<Term> terms, int depth)
    {
        List<Node> parts = [];
        foreach (IGrouping<Enclosure?, Term> group in terms.GroupBy(term => term.Site.Around.ElementAtOrDefault(depth))
            .OrderBy(group => group.Contains(terms[^1])))
        {
            // The credits inside need the factor too, so it is computed before the first turn.
            parts.AddRange(group.Key is not { } enclosure ? group.Select(term => term.Formula)
                : enclosure.Factor.IsNumber ? [enclosure.Total(Joined([.. group], depth + 1))]
                : [enclosure.Factor, enclosure.Total(Joined([.. group], depth + 1))]);
        }

        return InTurn(parts);
    }

    // Pairwise, so that many do not make a deep formula.
    private static Node InTurn(List<Node> parts) => parts.Count switch
    {
        0 => 0,
        1 => parts[0],
        int count => Node.Apply(Operation.Then, InTurn(parts[..(count / 2)]), InTurn(parts[(count / 2)..])),
    };

    private sealed record Term(Site Site, Node Formula);
}
