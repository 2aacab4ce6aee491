using Cliquet.Language.Graph;

namespace Cliquet.Language;

/// <summary>
/// Checks that nothing is needed before it is known: no cycle, no look ahead, no missing start. Reads that depend on a
/// parameter or stand under a condition are checked later, when the job is known.
/// </summary>
internal sealed class TimingChecker
{
    private readonly ProductGraph product;

    // A constant that reads later steps is written out wherever it is used, so its size counts there.
    private readonly Dictionary<Constant, Extent> extents = [];

    private TimingChecker(ProductGraph product) => this.product = product;

    public static void Check(ProductGraph product) => new TimingChecker(product).Run();

    private void Run()
    {
        Series[] series = [.. product.AllSeries];
        Constant[] known = [.. product.Parameters.Select(parameter => parameter.Constant), .. series.Select(each => each.Start).OfType<Constant>()];
        Node[] reported =
        [
            .. product.Results.Select(result => result.Formula),
            .. product.Parameters.SelectMany(parameter => parameter.Equation?.Sides ?? []),
        ];
        Node[] named = [.. known.Concat(product.Constants).Select(constant => Node.Of(constant)), .. reported];
        foreach (Constant constant in EvaluationOrder.Of(new Reach(named).Constants))
        {
            CheckResult(constant.Definition);
            constant.Timing = TimingOf(constant.Definition);
            extents[constant] = Measure(constant.Definition, constant.Place);
        }

        Array.ForEach(reported, CheckResult);
        Array.ForEach(reported, formula => Measure(formula, formula.Place));
        Array.ForEach(known, constant => RequireAtStart(constant.Definition, $"`{constant.Name}`"));
        product.Requirements.ToList().ForEach(requirement => RequireAtStart(requirement.Condition, "a requirement"));
        foreach (StepSpan steps in product.Results.Select(result => result.Steps).OfType<StepSpan>())
        {
            RequireAtStart(steps.From + steps.To, "the range of a result by step");
        }

        foreach (Series each in series.Where(each => each.Rule is not null))
        {
            Measure(each.Rule!, each.Place);
            CheckRule(each);
        }

        EvaluationOrder.Of(series);
        CheckGrid();
    }

    private static Timing TimingOf(Node node) => node.Operation switch
    {
        Operation.Constant => node.Constant.Timing,
        _ when node.Operation.IsStatistic() => Timing.AfterSimulation,
        _ => node.Operands.Aggregate(
            node.Operation == Operation.Read || (node.Operation.ReadsStep() && !node[0].Is(0)) ? Timing.AtEnd : Timing.AtStart,
            (latest, operand) => (Timing)Math.Max((int)latest, (int)TimingOf(operand))),
    };

    private static void RequireAtStart(Node formula, string what)
    {
        if (TimingOf(formula) != Timing.AtStart)
        {
            Node late = formula.Parts().First(part => (part.Operation == Operation.Constant || part.Operation.ReadsStep()) && TimingOf(part) != Timing.AtStart);
            throw new InputException($"{what} must be known at step 0, but this is known only later.", late.Place);
        }
    }

    private void CheckResult(Node formula)
    {
        foreach (Node statistic in formula.Parts().Where(part => part.Operation.IsStatistic()))
        {
            RefuseConstants(
                statistic.Parts(),
                Timing.AfterSimulation,
                "is a statistic over all paths, and cannot stand inside another. A parameter that `solves` for it can.");
        }

        formula.Parts().FindAll(part => part.Operation == Operation.Total).ForEach(total => RequireAtStart(total[0], "a total outside a series"));
        foreach (Node read in UnconditionalReads(formula))
        {
            int? step = StepAnalysis.OffsetFrom(read[0], null);
            if (step < 0 || StepAnalysis.OffsetFrom(read[0], product.Grid.Last) > 0)
            {
                throw new InputException("the steps run from 0 to `last`, and this lies outside them.", read.Place);
            }

            RequireDefined(read, readsStart: step == 0, readsLater: step > 0 || read[0].Is(product.Grid.Last));
        }
    }

    private void CheckRule(Series series)
    {
        Node rule = series.Rule!;
        RefuseConstants(rule.Parts(), Timing.AfterSimulation, "is a statistic over all paths, so a series cannot use it.");
        RefuseConstants(
            rule.Parts(part => part.Operation != Operation.ConditionalValue),
            Timing.AtEnd,
            "reads a step after 0, so a series cannot use it. Make it a series too.");
        foreach (Node read in UnconditionalReads(rule))
        {
            int? lag = StepAnalysis.Lag(read);
            if (lag < 0 || StepAnalysis.OffsetFrom(read[0], product.Grid.Last) >= 0)
            {
                throw new InputException(
                    $"a series looks back only, but `{series.Name}[t]` reads a later step here. Only a result may read any step.", read.Place);
            }

            if (lag > 1)
            {
                throw new InputException(
                    $"at step 1 this reads step {1 - lag}, which does not exist. Guard it, as in `if t >= {lag} then … else …`.", read.Place);
            }

            RequireDefined(read, readsStart: lag == 1 || read[0].Is(0), readsLater: lag == 0);
        }
    }

    private static void RequireDefined(Node read, bool readsStart, bool readsLater)
    {
        if (read.Subject is Series series && ((readsStart && series.Start is null) || (readsLater && series.Rule is null)))
        {
            throw UndefinedStep.Error(series, readsStart ? 0 : 1, read.Place);
        }
    }

    private static void RefuseConstants(List<Node> parts, Timing timing, string reason)
    {
        if (parts.Find(part => part.Operation == Operation.Constant && part.Constant.Timing == timing) is { } use)
        {
            throw new InputException($"`{use.Constant.Name}` {reason}", use.Place);
        }
    }

    // Neither a branch of a choice nor a term of a sum is sure to be computed.
    private static List<Node> UnconditionalReads(Node node)
    {
        bool isSinglePayment = node.Operation == Operation.PresentValue && node[0] == node[1];
        int sure = node.Operation == Operation.If ? 1 : node.Operation.HasCounter() && !isSinglePayment ? 2 : node.Operands.Length;
        List<Node> reads = node.Operation.ReadsStep() ? [node] : [];
        foreach (Node operand in node.Operands.Take(sure))
        {
            reads.AddRange(UnconditionalReads(operand));
        }

        return reads;
    }

    private void CheckGrid()
    {
        var reach = new Reach([Node.Of(product.Grid.Term), Node.Of(product.Grid.StepsPerYear)]);
        Node? unfit = reach.Nodes.Find(node =>
            node.Operation is Operation.Read or > Operation.Function
            || (node.Subject is Constant { Parameter: >= 0 } constant && product.Parameters[constant.Parameter].Equation is not null));
        if (unfit is not null)
        {
            throw new InputException(
                $"`{Grid.TermName}` and `{Grid.StepsPerYearName}` must follow from the given parameters alone.", unfit.Place ?? product.Grid.Term.Place);
        }
    }

    private Extent Measure(Node formula, Place? place, int above = 0)
    {
        Extent extent = formula.Subject is Constant { Timing: Timing.AtEnd } constant ? extents[constant] : new Extent(1, 1);
        foreach (Node operand in above < LanguageLimits.FormulaDepth ? formula.Operands : [])
        {
            Extent below = Measure(operand, place, above + 1);
            extent = new Extent(Math.Max(extent.Depth, below.Depth + 1), extent.Size + below.Size);
        }

        return extent.Depth <= LanguageLimits.FormulaDepth && extent.Size <= LanguageLimits.FormulaSize
            ? extent
            : throw new InputException(
                $"a formula may have at most {Wording.Count(LanguageLimits.FormulaSize)} operations, {LanguageLimits.FormulaDepth} deep. "
                + "Make a part of it a series.", place);
    }

    private readonly record struct Extent(int Depth, int Size);
}
