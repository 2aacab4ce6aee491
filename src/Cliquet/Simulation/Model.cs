using Cliquet.Language;
using Cliquet.Language.Graph;

namespace Cliquet.Simulation;

/// <summary>Some results of a lowered product, with exactly the constants and series that they need, in the order to compute them.</summary>
internal sealed class Model
{
    private readonly Dictionary<int, int> slots = [];

    /// <param name="results">What to compute.</param>
    /// <param name="requirements">What to check first.</param>
    /// <param name="last">The final step.</param>
    /// <param name="differsByPolicy">Whether a parameter, by its position, can differ from one policy to the next.</param>
    public Model(IReadOnlyList<Result> results, IReadOnlyList<Requirement> requirements, Constant last, Func<int, bool> differsByPolicy)
    {
        (Results, Requirements, Last, DiffersByPolicy) = (results, requirements, last, differsByPolicy);
        Node[] roots = [.. results.SelectMany(result => result.Formulas), .. requirements.Select(requirement => requirement.Condition)];
        Reach = new Reach(roots);
        if (Reach.Series.Count > 0)
        {
            Reach = new Reach([.. roots, Node.Of(last)]);
        }

        if (Reach.First(Operation.Missing) is { } missing)
        {
            throw new InputException(missing.Subject!.Name, missing.Place);
        }

        Constants = EvaluationOrder.Of(Reach.Constants);
        Series = EvaluationOrder.Of(Reach.Series);
        Constants.ForEach(constant => slots[constant.Id] = slots.Count);
        Series.ForEach(series => slots[series.Id] = slots.Count - Constants.Count);
        Dependence = new Dependence(Reach, differsByPolicy);
        Reach.Nodes.ForEach(CheckSameOnAllPaths);
        foreach (Node formula in Constants.Select(constant => constant.Definition).Concat(roots))
        {
            CheckInsideStatistic(formula);
        }
    }

    public IReadOnlyList<Result> Results { get; }

    public IReadOnlyList<Requirement> Requirements { get; }

    public Constant Last { get; }

    public Func<int, bool> DiffersByPolicy { get; }

    public Reach Reach { get; }

    public List<Constant> Constants { get; }

    public List<Series> Series { get; }

    public Dependence Dependence { get; }

    /// <summary>Whether policies depend on one another, and so must move through time together.</summary>
    public bool HasTotals => Series.Exists(series => series.IsTotal);

    /// <summary>Whether anything differs from path to path.</summary>
    public bool IsRandom => Series.Exists(series => series.Input is not null);

    /// <summary>The formulas in which statistics can stand. A result by step appears as a sum over its steps.</summary>
    public IEnumerable<Result> FinalFormulas =>
    [
        .. Constants.Where(constant => constant.Timing != Timing.AtStart)
        .Select(constant => new Result(constant.Name, null, constant.Place, constant.Definition)),
        .. Results.Select(result => result.Steps is { } steps
            ? result with { Formula = new Node(Operation.Sum, Counter.Step, result.Place, steps.From, steps.To, result.Formula), Steps = null }
            : result),
    ];

    /// <summary>The position in <see cref="Constants"/> or <see cref="Series"/>.</summary>
    public int SlotOf(Symbol symbol) => slots[symbol.Id];

    public Model Rewritten(GraphRewriter rewriter) => new([.. Results.Select(result => result.Map(rewriter.Rewrite))], Requirements, Last, DiffersByPolicy);

    // Paths are computed side by side, so they must agree on where to look and how long to loop.
    private void CheckSameOnAllPaths(Node node)
    {
        (Range operands, string what) = node.Operation switch
        {
            Operation.Read => (..1, "a step"),
            Operation.Function => (.., "an age, or a bond's years to run,"),
            Operation.Quantile => (1.., "a quantile's probability"),
            _ => (node.Operation.HasCounter() ? ..2 : ..0, "the end of a range"),
        };
        foreach (Node operand in node.Operands.AsSpan(operands))
        {
            if (Dependence.ByPath(operand) || (node.Operation.HasCounter() && Dependence.ByStatistic(operand)))
            {
                throw new InputException(
                    $"{what} must be the same on every path, but this one depends on the market. Choose between fixed ones with `if`.", node.Place);
            }
        }
    }

    private void CheckInsideStatistic(Node formula)
    {
        if (formula.Parts(Dependence.ByPath).Find(part => part.Operation == Operation.Read && Dependence.ByPath(part)) is { } read)
        {
            throw new InputException("this differs from path to path, so a result must take it inside a statistic such as `pv(…)` or `mean(…)`.", read.Place);
        }
    }
}
