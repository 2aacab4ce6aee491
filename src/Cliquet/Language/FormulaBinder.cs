using Cliquet.Language.Graph;
using Cliquet.Language.Syntax;

namespace Cliquet.Language;

/// <summary>Turns a formula as written into nodes: looks up its names and checks that each part may stand where it does.</summary>
internal sealed class FormulaBinder(Names names, Grid grid)
{
    private static readonly string[] FunctionNames =
    [
        "min", "max", "abs", "exp", "log", "sqrt", "floor", "cdf", "sum", "product", "zero_price", "par_rate",
        "pv", "mean", "stdev", "probability", "quantile", "real_world", "swaption", "conditional_pv", "total",
    ];

    public Node Bind(Expression expression, FormulaScope scope) => expression switch
    {
        NumberExpression number => number.Token.Number,
        NameExpression name => Name(name.Token, scope),
        StepExpression read => Read(read.Token, Bind(read.Step, scope), scope),
        OperatorExpression applied => Operator(applied.Token, [.. applied.Operands.Select(operand => Bind(operand, scope))]),
        _ => Call((CallExpression)expression, scope),
    };

    private Node Name(Token name, FormulaScope scope)
    {
        if (scope.Find(name.Text) is { } counter)
        {
            return counter;
        }

        return name.Text switch
        {
            Keywords.Step => throw new InputException(
                "`t` has no value here. It counts the steps in a series `name[t] = …`, and inside `pv(… for t in a..b)`.", name.Place),
            Keywords.LastStep => Node.Of(scope.IsFund ? grid.FundLast : grid.Last, name.Place),
            _ => Node.Of(names.Constants.GetValueOrDefault(name.Text) ?? throw Unknown(name, scope), name.Place),
        };
    }

    private Node Read(Token name, Node step, FormulaScope scope)
    {
        if (names.Series.TryGetValue(name.Text, out Series? series))
        {
            if (scope.IsFund && !series.IsFund)
            {
                throw new InputException($"{name.Described} belongs to each policy, so the fund reads it inside `total(…)`.", name.Place);
            }

            return step.Is(0) && series.Start is not null ? Node.Of(series.Start, name.Place) : new Node(Operation.Read, series, name.Place, step);
        }

        return name.Text == Names.Discount ? new Node(Operation.Discount, null, name.Place, step)
            : names.Indices.TryGetValue(name.Text, out Symbol? index) ? new Node(Operation.Index, index, name.Place, step)
            : throw names.Unknown(name, FunctionNames);
    }

    private static Node Operator(Token sign, Node[] operands)
    {
        Node Make(Operation operation, params Node[] of) => new(operation, null, sign.Place, of);
        Node Truth(Node x) => x.Operation.IsComparison() ? x : Make(Operation.NotEqual, x, 0);

        return sign.Text switch
        {
            "+" => operands.Length == 1 ? operands[0] : Make(Operation.Add, operands),
            "-" => operands.Length == 2 ? Make(Operation.Subtract, operands) : operands[0].IsNumber ? -operands[0].Number : Make(Operation.Negate, operands),
            "*" => Make(Operation.Multiply, operands),
            "/" => Make(Operation.Divide, operands),
            "^" => Make(Operation.Power, operands),
            "<" => Make(Operation.Less, operands),
            "<=" => Make(Operation.LessOrEqual, operands),
            ">" => Make(Operation.Less, operands[1], operands[0]),
            ">=" => Make(Operation.LessOrEqual, operands[1], operands[0]),
            "=" or "==" => Make(Operation.Equal, operands),
            "!=" or "<>" => Make(Operation.NotEqual, operands),
            "not" => Make(Operation.Equal, operands[0], 0),

            // As choices, so that `t > 1 and x[t-2] > 0` never reads step −1.
            "and" => Make(Operation.If, operands[0], Truth(operands[1]), 0),
            "or" => Make(Operation.If, operands[0], 1, Truth(operands[1])),
            _ => Make(Operation.If, operands),
        };
    }

    private Node Call(CallExpression call, FormulaScope scope)
    {
        Token name = call.Token;
        if (names.Tables.TryGetValue(name.Text, out Table? table))
        {
            int count = call.Arguments.Count == 2 ? 2 : 1;
            return new Node(Operation.TableRate, table, name.Place, Arguments(call, scope, count, $"(age)` or `{name.Text}(entry_age, policy_year)"));
        }

        Node Plain(Operation operation, int count, string usage, FormulaScope inner) => new(operation, null, name.Place, Arguments(call, inner, count, usage));

        return name.Text switch
        {
            "abs" => Plain(Operation.Abs, 1, "(x)", scope),
            "exp" => Plain(Operation.Exp, 1, "(x)", scope),
            "log" => Plain(Operation.Log, 1, "(x)", scope),
            "sqrt" => Plain(Operation.Sqrt, 1, "(x)", scope),
            "floor" => Plain(Operation.Floor, 1, "(x)", scope),
            "cdf" => Plain(Operation.NormalCdf, 1, "(x)", scope),
            "min" => call.Range is null ? Extreme(Operation.Min, call, scope) : OverRange(Operation.Smallest, call, scope, scope.Role),
            "max" => call.Range is null ? Extreme(Operation.Max, call, scope) : OverRange(Operation.Largest, call, scope, scope.Role),
            "sum" => OverRange(Operation.Sum, call, scope, scope.Role),
            "product" => OverRange(Operation.Product, call, scope, scope.Role),
            "zero_price" => Plain(Operation.ZeroPrice, 2, "(t, years)", scope),
            "par_rate" => Plain(Operation.ParRate, 2, "(t, years)", scope),
            "pv" => Payments(Operation.PresentValue, call, Sample(name, scope), FormulaRole.Sample),
            "mean" => Plain(Operation.Mean, 1, "(x)", Sample(name, scope)),
            "stdev" => Plain(Operation.StandardDeviation, 1, "(x)", Sample(name, scope)),
            "quantile" => Plain(Operation.Quantile, 2, "(x, probability)", Sample(name, scope)),
            "probability" => Probability(Plain(Operation.Mean, 1, "(condition)", Sample(name, scope))),
            "swaption" => Plain(Operation.Swaption, 3, "(step, years, strike)", Sample(name, scope)),
            "real_world" => Plain(Operation.RealWorld, 1, "(statistic)", Sample(name, scope) with { Role = scope.Role }),
            "conditional_pv" => scope is { Role: FormulaRole.Rule, Counters.Count: 1 }
                ? ConditionalValue(call, scope)
                : throw new InputException("`conditional_pv` stands in a series `name[t] = …`, outside any sum or other conditional value.", name.Place),
            "total" => Total(call, scope),
            _ => throw Unknown(name, scope),
        };
    }

    private InputException Unknown(Token name, FormulaScope scope) =>
        name.Text is "ln" or "LN" ? new InputException("the natural logarithm is written `log`.", name.Place)
        : names.Unknown(name, [.. FunctionNames, .. scope.Counters.Select(counter => counter.Name).Where(counter => counter != name.Text)]);

    private Node[] Arguments(CallExpression call, FormulaScope scope, int count, string usage) =>
        call.Arguments.Count == count && call.At is null && call.Range is null
            ? [.. call.Arguments.Select(argument => Bind(argument, scope))]
            : throw Misused(call, usage);

    private static InputException Misused(CallExpression call, string usage) =>
        new($"{call.Token.Described} is written `{call.Token.Text}{usage}`.", call.Token.Place);

    private Node Extreme(Operation operation, CallExpression call, FormulaScope scope)
    {
        Node[] arguments = Arguments(call, scope, Math.Max(2, call.Arguments.Count), $"(a, b, …)` or `{call.Token.Text}(x for i in a..b)");
        return arguments.Aggregate((left, right) => new Node(operation, null, call.Token.Place, left, right));
    }

    private Node OverRange(Operation operation, CallExpression call, FormulaScope scope, FormulaRole termRole)
    {
        if (call is not { Arguments: [var term], Range: { } range })
        {
            throw Misused(call, "(x for i in a..b)");
        }

        string name = range.Counter.Text;
        if (names.Constants.ContainsKey(name) || name == Keywords.LastStep || Keywords.IsReserved(name))
        {
            throw new InputException($"{range.Counter.Described} already has a meaning. Give the counter another name.", range.Counter.Place);
        }

        var counter = new Counter(name);
        Node body = Bind(term, scope.With(name, Node.Of(counter)) with { Role = termRole });
        return new Node(operation, counter, call.Token.Place, Bind(range.From, scope), Bind(range.To, scope), body);
    }

    private Node Total(CallExpression call, FormulaScope scope)
    {
        bool inRule = scope is { Role: FormulaRole.Rule, Counters.Count: 1 };
        if (!scope.IsFund || !(inRule || (scope.Role is FormulaRole.Start or FormulaRole.Result && scope.Counters.TrueForAll(counter => counter.Value.Is(0)))))
        {
            throw new InputException(
                "`total` stands in a line `fund name[t] = …`, `fund name[0] = …` or `fund name = …`, outside any sum or statistic.", call.Token.Place);
        }

        Node amount = Arguments(call, scope with { IsFund = false, Role = inRule ? FormulaRole.Rule : FormulaRole.Start }, 1, "(x)")[0];
        return new Node(Operation.Total, null, call.Token.Place, amount, inRule ? Node.Step : 0);
    }

    private Node ConditionalValue(CallExpression call, FormulaScope scope)
    {
        Node payments = Payments(Operation.ConditionalValue, call, scope, FormulaRole.LaterPayment);
        IEnumerable<Node> given = call.Given.Select(state => Bind(state, scope with { Role = FormulaRole.LaterPayment }));
        return new Node(Operation.ConditionalValue, payments.Subject, payments.Place, [.. payments.Operands, .. given]);
    }

    private Node Payments(Operation operation, CallExpression call, FormulaScope scope, FormulaRole amountRole)
    {
        if (call.Arguments.Count != 1 || (call.At is null && call.Range is null))
        {
            throw Misused(call, $"(x at step)` or `{call.Token.Text}(x for k in a..b)");
        }

        if (call.At is null)
        {
            return OverRange(operation, call, scope, amountRole);
        }

        // Where t means nothing else, it is the step of the payment.
        Node step = Bind(call.At, scope);
        FormulaScope inner = scope.Find(Keywords.Step) is null ? scope.With(Keywords.Step, step) : scope;
        return new Node(operation, new Counter("k"), call.Token.Place, step, step, Bind(call.Arguments[0], inner with { Role = amountRole }));
    }

    // A named value may be a condition that was defined elsewhere; arithmetic never is.
    private static Node Probability(Node mean) => mean[0].Operation switch
    {
        _ when mean[0].Operation.IsComparison() => mean,
        Operation.If or Operation.Read or Operation.Constant => mean.Map(condition => new Node(Operation.NotEqual, null, mean.Place, condition, 0)),
        _ => throw new InputException("`probability` takes a condition, as in `probability(assets[last] < account[last])`.", mean.Place),
    };

    private static FormulaScope Sample(Token name, FormulaScope scope) => scope.Role switch
    {
        FormulaRole.Result => scope with { Role = FormulaRole.Sample },
        FormulaRole.Sample => throw new InputException($"{name.Described} is a statistic over all paths, and cannot stand inside another.", name.Place),
        _ => throw new InputException(
            $"{name.Described} is a statistic over all paths, so it belongs in a result."
            + (name.Text == "pv" && scope.Role == FormulaRole.Rule ? " For the value at step t of later payments, use `conditional_pv`." : ""),
            name.Place),
    };
}
