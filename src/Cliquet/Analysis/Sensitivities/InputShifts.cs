using Cliquet.Language.Graph;
using Cliquet.Simulation;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>Moves each input a little in the formulas that are the same on all paths, unless it could change their form.</summary>
internal sealed class InputShifts
{
    // In units of an input's move: small enough for a one-sided difference, and large enough to stand out from rounding.
    private const double Nudge = 2e-6;

    private readonly Contract contract;
    private readonly PolicyBook? book;
    private readonly SweepEdition edition;
    private readonly Reach lowered;
    private readonly Reach needed;
    private readonly HashSet<int> deciding;
    private readonly List<Node> underKinks;

    /// <param name="contract">The product in its market.</param>
    /// <param name="plain">Its sample as it was lowered.</param>
    /// <param name="forward">The same as it will be differentiated.</param>
    /// <param name="edition">That of the sweep.</param>
    public InputShifts(Contract contract, Model plain, Model forward, SweepEdition edition)
    {
        (this.contract, book, this.edition) = (contract, contract.Book as PolicyBook, edition);
        (lowered, needed) = (Needs(plain, contract), Needs(forward, contract));
        HashSet<Node> onPaths = [.. forward.Reach.Nodes.Where(forward.Dependence.ByPath)];
        deciding = RiskInputs.ParametersIn(needed.Nodes.SelectMany(Decisions).Where(decision => !onPaths.Contains(decision)));
        Node[] bent = [.. needed.Nodes.Where(node => edition >= SweepEdition.Sparse && MayBend(node) && !onPaths.Contains(node))
            .SelectMany(node => node.Operands)];
        underKinks = Node.Apply(Operation.Then, bent).Parts();
    }

    /// <summary>Null if a condition might flip on all paths at once, or the graph changes its shape.</summary>
    /// <param name="input">What to move.</param>
    /// <param name="lower">Lowers a moved job, and gives its sample as the contract's own was given.</param>
    public ShiftedGraph? Of(RiskInput input, Func<ValuationJob, (Contract Contract, Model Plain)> lower)
    {
        if (input.Parameter is { } position && deciding.Contains(position))
        {
            return null;
        }

        // A curve's discount factors are near 1, so a rate must move further than a parameter to show in them.
        double shift = Nudge * input.Move * (input.Parameter is null ? 10 : 1);
        ValuationJob? raised = input.TryShifted(shift);
        if (raised is null)
        {
            // Rows at both ends of a range have no common inward direction.
            ValuationJob? reduced = input.TryShifted(-shift);
            ShiftedGraph? downward = Moved(input, reduced, -shift, lower);
            return downward is not null && reduced is null && MayLieOnKink(downward) ? null : downward;
        }

        ShiftedGraph? shifted = Moved(input, raised, shift, lower);
        if (shifted is not null && MayLieOnKink(shifted) && input.TryShifted(-shift) is { } opposite)
        {
            shifted.Opposite = Moved(input, opposite, -shift, lower);
        }

        return shifted;
    }

    /// <summary>Whether the input may sit right on a kink on all paths at once, as in max(penalty_years − t, 0), where the two slopes differ.</summary>
    public bool MayLieOnKink(ShiftedGraph shifted) => underKinks.Exists(shifted.IsMoved);

    private static Reach Needs(Model model, Contract of) =>
        new([model.Results[0].Formula, .. (of.Book as PolicyBook)?.StartTotals.Select(total => total.Amount) ?? []]);

    private static bool MayBend(Node node) =>
        node.Operation is Operation.Min or Operation.Max or Operation.Abs or Operation.Largest or Operation.Smallest or Operation.Function;

    // The end of a sum is one too: as its years pass a whole number, a par bond gains a coupon.
    private Node[] Decisions(Node node) => node.Operation.HasCounter() && edition >= SweepEdition.Sparse ? node.Operands[..2] : RiskInputs.Conditions(node);

    private ShiftedGraph? Moved(RiskInput input, ValuationJob? job, double shift, Func<ValuationJob, (Contract Contract, Model Plain)> lower)
    {
        bool Changes(Function function) => input.Table is { } table ? function.Name == table
            : input.Maturity is not null && edition >= SweepEdition.Sparse ? function.ReadsCurve
            : !contract.Product.Tables.Any(declared => declared.Name == function.Name);
        return input.Parameter is { } position ? ShiftedGraph.OfParameter(needed, book, position, shift)
            : job is not null && lower(job) is var (moved, plain) ? ShiftedGraph.OfLowering(needed, book, lowered, Needs(plain, moved), Changes, shift)
            : null;
    }
}
