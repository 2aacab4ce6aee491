using Cliquet.Language.Graph;

namespace Cliquet.Language;

/// <summary>
/// Tells amounts of money, which add up over policies, from rates and probabilities, which do not. Each number has an unknown
/// power of money. Adding or comparing makes two powers equal and multiplying adds them; <c>value</c> has power 1 and a
/// percentage 0. What that leaves open is settled by size: the largest numbers are the money.
/// </summary>
internal sealed class Amounts
{
    // The key of the constant term in a linear form.
    private const int One = -1;

    // A parameter or a series' start of at least this size is taken for money, if nothing says otherwise.
    private const double LeastAmount = 100;

    private readonly Dictionary<object, Dictionary<int, double>> powers = [];
    private readonly Dictionary<int, Dictionary<int, double>> solved = [];
    private readonly List<Guess> guesses = [];
    private readonly ProductGraph product;
    private int unknowns;

    /// <param name="product">The formulas.</param>
    /// <param name="typicalValue">The size of a parameter where it is not left at its default.</param>
    public Amounts(ProductGraph product, Func<Parameter, double?> typicalValue)
    {
        this.product = product;
        IEnumerable<Node> equations = product.Parameters.Select(parameter => parameter.Equation).OfType<Equation>()
            .Select(equation => Node.Equal(equation.Left, equation.Right));
        var reach = new Reach(product.Results.Select(result => result.Formula).Concat(equations));
        foreach (Constant constant in reach.Constants)
        {
            Parameter? parameter = constant.Parameter == Constant.NoParameter ? null : product.Parameters[constant.Parameter];
            if (parameter is { IsPercent: true } || !constant.Definition.IsNumber || parameter is null)
            {
                Require(Unknown(constant), parameter is { IsPercent: true } ? [] : Power(constant.Definition));
            }
            else
            {
                double size = Math.Max(Math.Abs(parameter.Default ?? 0), typicalValue(parameter) ?? 0);
                guesses.Add(new Guess(size, Unknown(constant), size >= LeastAmount ? 1 : 0));
            }
        }

        foreach (Series series in reach.Series)
        {
            if (series.Start is { } start)
            {
                if (start.Definition is { IsNumber: true, Number: >= LeastAmount })
                {
                    guesses.Add(new Guess(start.Definition.Number - 1, Unknown(series), 1));
                }

                Require(Unknown(series), Unknown(start));
            }

            Require(Unknown(series), series.Rule is null ? Unknown(series) : Power(series.Rule));
        }

        reach.Nodes.ForEach(node => Power(node));
        if ((product.Value?.Formula ?? reach.First(Operation.PresentValue)) is { } anchor)
        {
            guesses.Add(new Guess(-1, Power(anchor), 1));
        }

        foreach (Guess guess in guesses.OrderBy(guess => guess.Size))
        {
            Require(guess.Form, new() { [One] = guess.Power });
        }
    }

    /// <summary>For a part of one of the product's results. A present value as it stands always is.</summary>
    public bool IsAmount(Node formula) =>
        IsPresentValue(formula)
        || (formula.Subject is not null && formula.Subject == product.Value?.Formula.Subject)
        || (Resolve(Power(formula)) is { Count: 1 } power && Math.Abs(power.GetValueOrDefault(One) - 1) < 1e-9);

    private static bool IsPresentValue(Node formula) => formula.Operation switch
    {
        Operation.Constant => formula.Constant.Timing == Timing.AfterSimulation && formula.Constant.Definition.Operation == Operation.PresentValue,
        _ => formula.Operation is Operation.PresentValue or Operation.Swaption,
    };

    private static Dictionary<int, double> Combine(Dictionary<int, double> a, double factor, Dictionary<int, double> b)
    {
        Dictionary<int, double> sum = new(a);
        foreach ((int unknown, double weight) in b)
        {
            if (Math.Abs(sum[unknown] = sum.GetValueOrDefault(unknown) + (factor * weight)) < 1e-9)
            {
                sum.Remove(unknown);
            }
        }

        return sum;
    }

    private Dictionary<int, double> Unknown(object of) => powers.GetValueOrDefault(of) ?? (powers[of] = new() { [unknowns++] = 1 });

    private Dictionary<int, double> Power(Node node)
    {
        if (powers.TryGetValue(node, out Dictionary<int, double>? known))
        {
            return known;
        }

        if (node.IsNumber)
        {
            // Zero is as much money as it is a rate.
            guesses.AddRange(node.Is(0) ? [] : [new Guess(Math.Abs(node.Number) - 1e-9, Unknown(node), 0)]);
            return Unknown(node);
        }

        return powers[node] = node.Operation switch
        {
            Operation.Constant => Unknown(node.Constant),
            Operation.Read => Plain(node.Operands, Unknown(node.Series)),
            Operation.Add or Operation.Subtract or Operation.Min or Operation.Max => Require(Power(node[0]), Power(node[1])),
            Operation.If => Require(Power(node[1]), Power(node[2])),
            Operation.Multiply => Combine(Power(node[0]), 1, Power(node[1])),
            Operation.Divide => Combine(Power(node[0]), -1, Power(node[1])),
            Operation.Sqrt => Combine([], 0.5, Power(node[0])),
            Operation.Power when node[1].IsNumber => Combine([], node[1].Number, Power(node[0])),
            Operation.Negate or Operation.Abs or Operation.Floor or Operation.Mean or Operation.StandardDeviation or Operation.Quantile
                or Operation.RealWorld or Operation.Total => Power(node[0]),
            _ when node.Operation.IsComparison() => Combine([], 0, Require(Power(node[0]), Power(node[1]))),
            _ when node.Operation.HasCounter() && node.Operation != Operation.Product => Plain(node.Operands[..2], Power(node[2])),
            _ => Plain(node.Operands, []),
        };
    }

    // Steps, ages and exponents are no money.
    private Dictionary<int, double> Plain(Node[] operands, Dictionary<int, double> outcome)
    {
        Array.ForEach(operands, operand => Require(Power(operand), []));
        return outcome;
    }

    // Makes two powers equal, unless that contradicts what is known.
    private Dictionary<int, double> Require(Dictionary<int, double> a, Dictionary<int, double> b)
    {
        Dictionary<int, double> gap = Resolve(Combine(a, -1, b));
        if (gap.Count > 0 && gap.Keys.Max() is int unknown and not One)
        {
            solved[unknown] = Combine(new() { [unknown] = 1 }, -1 / gap[unknown], gap);
        }

        return a;
    }

    // Each solved unknown is in terms of lower ones, so putting in the highest first comes to an end.
    private Dictionary<int, double> Resolve(Dictionary<int, double> form)
    {
        while (form.Keys.Where(solved.ContainsKey).DefaultIfEmpty(One).Max() is int unknown and not One)
        {
            form = Combine(form, form[unknown], Combine(solved[unknown], -1, new() { [unknown] = 1 }));
        }

        return form;
    }

    private sealed record Guess(double Size, Dictionary<int, double> Form, double Power);
}
