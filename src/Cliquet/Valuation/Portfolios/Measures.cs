using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;

namespace Cliquet.Valuation.Portfolios;

/// <summary>A number that each path has, summed over the policies or taken from the fund, and the columns of the tallies that hold it.</summary>
/// <param name="Sample">A lowered <c>mean</c> of it, perhaps by step.</param>
/// <param name="Column">Its first column. Step s has this plus s.</param>
/// <param name="Width">Its number of columns.</param>
/// <param name="Breakdown">Its position among the results that are also given by group and by policy, or −1.</param>
internal sealed record Measure(Result Sample, int Column, int Width, int Breakdown);

/// <summary>A lowered sample of a reverse sweep, with its most steps.</summary>
internal sealed record PlannedSample(Result Sample, int Width = 1)
{
    /// <summary>Whether it is only there to make the credits. Its steps from 1 on are then what each input has been credited with.</summary>
    public bool MakesCredits { get; init; }
}

/// <summary>Works out what the kernel must sample for each result of a portfolio, as its <see cref="Aggregation"/> says.</summary>
internal sealed class Measures(Contract contract, PolicyBook book, ColumnRegistry columns, PortfolioDetail detail)
{
    private readonly Aggregation aggregation = new(book);
    private readonly SampleOf sampleOf = new();
    private readonly Dictionary<Node, Node?> totals = [];

    public List<Measure> List { get; } = [];

    private int Horizon => book.Horizon!.Value;

    /// <summary>
    /// The portfolio's result, in whose formula each statistic's operand is its column; null if there is none. With several products
    /// only plain sums and averages are formed.
    /// </summary>
    public Result? Add(Result result, bool isOnlyProduct, Func<string, double> countWith)
    {
        if (result.Steps is not null)
        {
            return ByStep(result);
        }

        (bool isLinear, bool isAmount) = (IsPlain(result.Formula, result.IsFund), aggregation.IsAmount(result.Formula));
        if (isOnlyProduct && !(isLinear && isAmount) && aggregation.Of(result) == Aggregate.OfTotals
            && OfTotals(result.Formula, result.IsFund) is { } formula)
        {
            bool isPlainlySo = result.IsFund || (isAmount && !Aggregation.HasSpread(result.Formula));
            return result with { Formula = formula, Description = isPlainlySo ? result.Description : $"{result.Description} (of the totals)".Trim() };
        }

        if (!isLinear || (result.IsFund && !isAmount))
        {
            return null;
        }

        int column = columns.Add(1, detail.HasFlag(PortfolioDetail.ByScenario), $"{result.Name} {isAmount}");
        var plain = new PlainResult(result.Name, column, !isAmount, result.IsFund);
        columns.Plain.AddRange(columns.Plain.Exists(other => other.Column == column) ? [] : [plain]);
        columns.Breakdowns.AddRange(result.IsFund || columns.Breakdowns.Contains(plain) ? [] : [plain]);
        Sample(result.Name, result.Formula, result.IsFund, column, breakdown: result.IsFund ? -1 : columns.Breakdowns.IndexOf(plain));
        if (isAmount && detail.HasFlag(PortfolioDetail.CashFlows) && Payments.Of(result.Formula) is { } payments)
        {
            AddCashFlows(result, payments);
        }

        totals[result.Formula] = isAmount ? Node.Mean(column) : null;
        return isAmount ? result with { Formula = Node.Mean(column) }
            : result with { Formula = Node.Mean(column) / countWith(result.Name), Description = $"{result.Description} (average per policy)".Trim() };
    }

    /// <summary>The sum over the rows of a lowered sample, in a formula over columns like <see cref="Add"/>'s.</summary>
    public Result AddSample(PlannedSample planned)
    {
        (Result sample, int width) = planned;
        int column = columns.Add(width, isKept: false);
        List.Add(new Measure(sample with { Formula = Node.Mean(sample.Formula) }, column, width, Breakdown: -1));
        columns.FirstCredit = planned.MakesCredits ? column + 1 : columns.FirstCredit;
        return sample.Steps is null && !planned.MakesCredits
            ? sample with { Formula = Node.Mean(column) }
            : sample with { Formula = Node.Mean(column + Node.Step), Steps = new StepSpan(0, width - 1) };
    }

    /// <summary>Linear, and wholly the policies' or wholly the fund's.</summary>
    public bool IsPlain(Node formula, bool isFund) =>
        isFund ? Linearity.IsLinear(formula) && !DiffersByPolicy(formula) : Aggregation.IsPolicyLinear(formula);

    private bool DiffersByPolicy(Node formula)
    {
        var reach = new Reach([formula]);
        if (reach.Constants.Exists(constant => constant is { IsFund: false, Timing: not Timing.AtStart }))
        {
            return true;
        }

        Node lowered = contract.Lower(formula);
        return (new Dependence(new Reach([lowered]), book.DiffersByPolicy).Of(lowered) & Varies.ByPolicy) != 0;
    }

    private Node? OfTotals(Node node, bool isFund)
    {
        isFund = node.Subject is Constant constant ? constant.IsFund || (isFund && constant.Timing == Timing.AtStart) : isFund;
        return totals.TryGetValue(node, out Node? known) && known is not null ? known : totals[node] = node.Operation switch
        {
            Operation.Number when isFund || !aggregation.IsAmount(node) => node,
            _ when IsPlain(node, isFund) && (isFund || aggregation.IsAmount(node)) => Node.Mean(Sample("total", node, isFund, columns.Add(1, false))),
            _ when !Linearity.IsEstimated(node) => node.FreeCounters().Count > 0 || DiffersByPolicy(node) ? null : contract.Lower(node),
            Operation.Constant => OfTotals(node.Constant.Definition, isFund),
            Operation.StandardDeviation or Operation.Quantile => Spread(node, isFund, sample => sample),
            Operation.RealWorld when node[0].Operation is Operation.StandardDeviation or Operation.Quantile =>
                Spread(node[0], isFund, sample => Node.Apply(Operation.RealWorld, sample)),
            <= Operation.If when Array.ConvertAll(node.Operands, operand => OfTotals(operand, isFund)) is var parts && !parts.Contains(null) =>
                new Node(node.Operation, null, node.Place, parts!),
            _ => null,
        };
    }

    private Node? Spread(Node statistic, bool isFund, Func<Node, Node> underMeasure, StepSpan? steps = null)
    {
        if (!(isFund || aggregation.IsAmount(statistic)) || statistic.Operands[1..].Any(DiffersByPolicy))
        {
            return null;
        }

        int column = Sample("total", underMeasure(Node.Mean(statistic[0])), isFund, columns.Add(steps is null ? 1 : Horizon + 1, true), steps);
        return new Node(statistic.Operation, null, statistic.Place,
            [steps is null ? column : column + Node.Step, .. statistic.Operands[1..].Select(contract.Lower)]);
    }

    private Result? ByStep(Result result)
    {
        Node? formula = IsPlain(result.Formula, result.IsFund) && (result.IsFund || aggregation.IsAmount(result.Formula))
            ? Node.Mean(Sample(result.Name, result.Formula, result.IsFund, columns.Add(Horizon + 1, false, result.Name + "[t]"), result.Steps) + Node.Step)
            : result.Formula.Operation is Operation.StandardDeviation or Operation.Quantile ? Spread(
                result.Formula, result.IsFund, sample => sample, result.Steps)
            : null;
        return formula is null ? null : result with { Formula = formula, Steps = new StepSpan(result.Steps!.From.Is(1) ? 1 : 0, Horizon) };
    }

    private void AddCashFlows(Result result, Payments payments)
    {
        Node last = Node.Of(result.IsFund ? contract.Product.Grid.FundLast : contract.Product.Grid.Last);
        Node LastStepOf(Node year) => Node.Apply(Operation.Floor, (year * contract.StepsPerYear) + Grid.WholeTolerance);
        Node inYear = Node.Sum(Node.Max(LastStepOf(Node.Step - 1) + 1, 0), Node.Min(LastStepOf(Node.Step), last), payments.At)
            + Node.If(Node.Equal(Node.Step, 0), payments.Undated, 0);
        int column = columns.Add(YearsOf(Horizon, contract.StepsPerYear) + 1, true, result.Name + " by year");
        columns.CashFlows.AddRange(
            columns.CashFlows.Exists(other => other.Column == column) ? [] : [new PlainResult(result.Name, column, false, result.IsFund)]);
        Sample(result.Name, inYear, result.IsFund, column, new StepSpan(0, -Node.Apply(Operation.Floor, Grid.WholeTolerance - (last / contract.StepsPerYear))));
    }

    public static int YearsOf(int steps, double stepsPerYear) => (int)Math.Ceiling((steps / stepsPerYear) - Grid.WholeTolerance);

    private int Sample(string name, Node formula, bool isFund, int column, StepSpan? steps = null, int breakdown = -1)
    {
        Node sample = sampleOf.Rewrite(contract.Lower(formula));
        StepSpan? lowered = steps is null ? null : new StepSpan(contract.Lower(steps.From), contract.Lower(steps.To));
        var result = new Result(name, null, formula.Place, Node.Mean(isFund ? sample : Node.Apply(Operation.Multiply, book.Count, sample)),
            lowered)
        { IsFund = isFund };
        List.Add(new Measure(result, column, columns.WidthOf(column), breakdown));
        return column;
    }
}
