using Cliquet.Language.Graph;
using Cliquet.Simulation;

namespace Cliquet.Valuation.Regression;

/// <summary>
/// Finds the state of a contract: the numbers known at step t that later payments depend on. They are the series that some
/// later formula reads at an earlier step, the market's own among them.
/// </summary>
internal sealed class StateFinder
{
    // A lag of twelve months would make twelve variables; the latest few say most.
    private const int MostLags = 3;

    private readonly Contract contract;
    private readonly Dependence dependence;
    private readonly Dictionary<Series, int> lags = [];
    private readonly HashSet<Series> summed = [];
    private readonly List<Node> fixedReads = [];

    /// <param name="contract">Its discounting counts too, but only from one step to the next.</param>
    /// <param name="payments">Lowered amounts, each with the counter, or the constant <c>last</c>, that is the step at which it is due.</param>
    public StateFinder(Contract contract, IReadOnlyList<DueAmount> payments)
    {
        this.contract = contract;
        var reach = new Reach([.. payments.Select(payment => payment.Amount), contract.Dynamics.Discount.Growth?.Now ?? 1]);
        dependence = new Dependence(reach, _ => false);
        IEnumerable<DueAmount> rules = reach.Series.Where(series => series.Rule is not null).Select(series => new DueAmount(series.Rule!, Counter.Step));
        foreach (DueAmount payment in payments.Concat(rules))
        {
            RandomReads(payment.Amount).ForEach(read => Note(read, payment.Due));
        }

        List<Node> variables = [.. contract.Dynamics.HiddenState];
        foreach ((Series series, int lag) in lags)
        {
            variables.AddRange(Enumerable.Range(0, Math.Min(lag, MostLags)).Select(back => back == 0 ? series.Now : series[Node.Max(Node.Step - back, 1)]));
            IsComplete &= lag <= MostLags;
        }

        variables.AddRange(fixedReads.Select(read => read.Series[Node.Max(Node.Min(read[0], Node.Step), 1)]));
        variables.AddRange(summed.Select(series => Series.Define($"sum of {series.Name}", 0, sum => sum.Before + series.Now).Now));
        IsComplete &= summed.Count == 0 && variables.Count <= PolynomialBasis.MostStates;
        Variables = [.. variables.Take(PolynomialBasis.MostStates)];
    }

    /// <summary>Formulas in t.</summary>
    public Node[] Variables { get; }

    /// <summary>False if a formula reads more of the past than a few numbers can hold. Its series' running sum then stands in for that.</summary>
    public bool IsComplete { get; private set; } = true;

    public string Names => Wording.List(Variables.Select(variable => variable.Series.Name).Distinct(), "and");

    /// <summary>Whether a series at step t surely follows from the state there. One that reads the step's own return does not.</summary>
    public bool Determines(Series wanted)
    {
        HashSet<Series> seen = [wanted, .. Variables.Where(variable => StepAnalysis.Lag(variable) == 0).Select(variable => variable.Series)];
        for (Stack<Series> open = new([wanted]); open.TryPop(out Series? series);)
        {
            List<Node>? reads = series.Rule is null ? null : RandomReads(series.Rule);
            if (reads is null || reads.Exists(read => StepAnalysis.Lag(read) != 0))
            {
                return false;
            }

            reads.Select(read => read.Series).Where(seen.Add).ToList().ForEach(open.Push);
        }

        return true;
    }

    private List<Node> RandomReads(Node formula) => formula.Parts().FindAll(part => part.Operation == Operation.Read && dependence.ByPath(part));

    private void Note(Node read, Symbol due)
    {
        if (read.Series.Input is not null || read.Series.Growth?.Rule?.Parts().Contains(read) == true)
        {
            // Neither a shock nor a level that is read only to find its growth says anything about later steps.
            return;
        }

        int? lag = -StepAnalysis.OffsetFrom(read[0], due);
        if (lag is null && read[0].FreeCounters().Count == 0)
        {
            fixedReads.AddRange(StepAnalysis.OffsetFrom(read[0], contract.Last) >= 0 ? [] : [read]);
            lag = 0;
        }

        if (lag is null)
        {
            summed.Add(read.Series);
        }

        if (lag is null or > 0)
        {
            lags[read.Series] = Math.Max(lag ?? 1, lags.GetValueOrDefault(read.Series));
        }
    }
}

/// <summary>An amount, and the counter or constant that is the step at which it is due.</summary>
internal sealed record DueAmount(Node Amount, Symbol Due)
{
    /// <summary>The amount of a present or conditional value.</summary>
    public static DueAmount Of(Node payments, Node amount) =>
        new(amount, payments[0] == payments[1] && payments[0].Operation == Operation.Constant ? payments[0].Constant : payments.Counter);
}
