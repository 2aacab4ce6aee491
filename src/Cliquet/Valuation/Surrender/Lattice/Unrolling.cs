using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;

namespace Cliquet.Valuation.Surrender.Lattice;

/// <summary>
/// Writes a contract out step by step, with all that is the same on every path worked out: tables, survival, conditions on t.
/// Equal terms are made only once, so a sum over the past becomes a running total by itself.
/// </summary>
internal sealed class Unrolling
{
    private const int MostOperations = 2_000_000;

    private readonly Model model;
    private readonly Interpreter interpreter;
    private readonly Dictionary<double, Term> numbers = [];
    private readonly Dictionary<Key, Term> terms = [];
    private readonly Dictionary<Series, Term?[]> values = [];
    private Dictionary<Node, Term> done = [];
    private int operations;
    private int step;
    private bool isInsideSum;

    public Unrolling(SurrenderProblem problem)
    {
        Series discount = problem.Contract.Dynamics.Discount;
        Node[] amounts = [problem.PaymentAt(Node.Step), problem.SurrenderValue.Now, discount.Growth?.Now ?? (discount.Now / discount.Before)];
        var steps = new StepSpan(1, Node.Of(problem.Contract.Last));
        model = problem.Pricer.ModelOf([.. amounts.Select(amount => new Result("lattice", null, amount.Place, Node.Mean(amount), steps))], problem.Parameters);
        interpreter = new Interpreter(model);
        interpreter.Start(problem.Parameters);
        interpreter.Run(model.Series.FindAll(series => !model.Dependence.ByPath(series)));

        List<Series> random = model.Series.FindAll(model.Dependence.ByPath);
        random.ForEach(series => values[series] = new Term?[interpreter.Last + 1]);
        Steps = new StepAmounts[interpreter.Last];
        for (step = 1; step <= interpreter.Last; step++)
        {
            done.Clear();
            foreach (Series series in random)
            {
                interpreter.MoveTo(step, series);
                Term value = values[series][step] = series.Rule is { } rule ? Unroll(rule) : new Term(++operations, Operation.Read, step, []);
                value.Series ??= series;
            }

            interpreter.MoveTo(step, null);
            Steps[step - 1] = new StepAmounts(Amount(0), Amount(1), Amount(2));
        }

        Term Amount(int result) => Unroll(model.Results[result].Formula[0]);
    }

    /// <summary>From step 1 to the last.</summary>
    public StepAmounts[] Steps { get; }

    private Term Unroll(Node node)
    {
        if (done.TryGetValue(node, out Term? known))
        {
            return known;
        }

        if (++operations > MostOperations)
        {
            throw new LatticeRefusalException($"its formulas take more than {Wording.Count(MostOperations)} operations on a path");
        }

        return done[node] = node.Operation switch
        {
            _ when !model.Dependence.ByPath(node) => Number(interpreter.Evaluate(node)),
            Operation.Read => Read(node),
            Operation.If => Choose(node),
            Operation.Sum => Reduce(node, Operation.Add),
            Operation.Product => Reduce(node, Operation.Multiply),
            Operation.Largest => Reduce(node, Operation.Max),
            Operation.Smallest => Reduce(node, Operation.Min),
            _ => node.Operands.Length == 1 ? Apply(node.Operation, Unroll(node[0])) : Apply(node.Operation, Unroll(node[0]), Unroll(node[1])),
        };
    }

    private Term Read(Node read)
    {
        int at = interpreter.StepOf(read);
        return at == 0
            ? Number(interpreter[read.Series][0])
            : values[read.Series][at]
                ?? throw new LatticeRefusalException($"the payment at step {step} reads {Wording.Quote(read.Series.Name)} at the later step {at}");
    }

    private Term Choose(Node choice)
    {
        Term condition = Unroll(choice[0]);
        return condition.IsNumber ? Unroll(choice[condition.Is(0) ? 2 : 1]) : Make(Operation.If, [condition, Unroll(choice[1]), Unroll(choice[2])]);
    }

    private Term Reduce(Node loop, Operation operation)
    {
        (int from, int to) = interpreter.Range(loop[0], loop[1], loop.Place);
        (Dictionary<Node, Term> outer, bool wasInsideSum) = (done, isInsideSum);
        (done, isInsideSum) = ([], true);
        Term? total = null;
        for (int i = from; i <= to; i++)
        {
            done.Clear();
            interpreter[loop.Counter] = i;
            total = total is null ? Unroll(loop[2]) : Apply(operation, total, Unroll(loop[2]));
        }

        (done, isInsideSum) = (outer, wasInsideSum);
        return total ?? Number(Arithmetic.OfNoTerms(loop.Operation));
    }

    private Term Apply(Operation operation, Term x) => x.IsNumber ? Number(Arithmetic.Apply(operation, x.Number)) : Make(operation, [x]);

    // Dropping a product with 0 drops the shock of a market without volatility, and whatever a parameter of 0 switches off.
    private Term Apply(Operation operation, Term a, Term b) => operation switch
    {
        _ when a.IsNumber && b.IsNumber => Number(Arithmetic.Apply(operation, a.Number, b.Number)),
        Operation.Multiply when a.Is(0) || b.Is(1) => a,
        Operation.Multiply when b.Is(0) || a.Is(1) => b,
        Operation.Add when a.Is(0) => b,
        Operation.Add or Operation.Subtract when b.Is(0) => a,
        _ => Make(operation, [a, b]),
    };

    private Term Make(Operation operation, Term[] operands)
    {
        var key = new Key(operation, operands[0], operands.Length > 1 ? operands[1] : null, operands.Length > 2 ? operands[2] : null);

        // A sum's terms are added as soon as they are known, so that only its total has to be remembered.
        return terms.TryGetValue(key, out Term? known)
            ? known
            : terms[key] = new Term(++operations, operation, isInsideSum ? operands.Max(operand => operand.Step) : step, operands);
    }

    private Term Number(double number) =>
        numbers.TryGetValue(number, out Term? known) ? known : numbers[number] = new Term(++operations, Operation.Number, 0, []) { Number = number };

    private sealed record Key(Operation Operation, Term First, Term? Second, Term? Third);
}
