using Cliquet.Language.Graph;
using Cliquet.Numerics;

namespace Cliquet.Simulation.Kernel;

/// <summary>Translates formulas into one stage's instructions, and leaves to the tape every part that is the same on all paths.</summary>
/// <param name="context">What all stages of a kernel share.</param>
/// <param name="stage">The stage to add to.</param>
/// <param name="constants">The formulas that are computed once a policy. This adds to them.</param>
/// <param name="present">What lags count back from: t in a rule, and last in a result.</param>
internal sealed class StageWriter(KernelContext context, Stage stage, List<Node> constants, Symbol present)
{
    private readonly Dictionary<Series, Register> computed = [];
    private Dictionary<Node, Register> known = [];
    private Series? reader;

    public Stage Stage { get; } = stage;

    private Dependence Dependence => context.Model.Dependence;

    public void WriteSeries(Series series)
    {
        reader = series;
        if (series.IsTotal)
        {
            WritePart(series, series.Rule![0]);
            return;
        }

        Stage.Add(new Store(series, computed[series] = Watched(series.Rule!)));
        Stage.Computed.Add(series);
    }

    /// <summary>Outputs the samples of the statistics in a result's formula, once for each turn of the sums around them.</summary>
    public void WriteSamples(Node formula)
    {
        if (formula.Operation.IsStatistic())
        {
            Stage.Add(new Output(formula, Value(formula[0])));
        }
        else if (formula.Operation.HasCounter() && Dependence.ByStatistic(formula[2]))
        {
            Stage.Add(new Loop(formula.Counter, formula[0], formula[1], formula.Place, null, Nested(() => WriteSamples(formula[2]))));
        }
        else if (formula.Operation == Operation.If && !Dependence.ByStatistic(formula[0]) && Dependence.ByStatistic(formula))
        {
            Stage.Add(new Branch(formula[0], null, Nested(() => WriteSamples(formula[1])), Nested(() => WriteSamples(formula[2]))));
        }
        else
        {
            Array.ForEach(formula.Operands, WriteSamples);
        }
    }

    public void WatchFinalValue(Series series) => Stage.Add(new Watch(Stage.Define(target => new LoadLagged(target, series, 0))));

    // A derivative that a policy has at a few steps only, such as that by the discount factor at its term, costs nothing at the others.
    private void WritePart(Series total, Node part)
    {
        if (context.Tuning >= AdjointTuning.Stages && total.IsBackward && part.Operation == Operation.If && part[2].Is(0)
            && !Dependence.ByPath(part[0]) && Dependence.ByPath(part))
        {
            Stage.Add(new Branch(part[0], reader, Nested(() => WritePart(total, part[1])), []));
            return;
        }

        Stage.Add(new AddToTotal(total, Watched(part)));
    }

    private Register Watched(Node formula)
    {
        Register value = Value(formula);
        if (context.MayFail(formula))
        {
            Stage.Add(new Watch(value));
        }

        return value;
    }

    private Register Value(Node node) =>
        known.TryGetValue(node, out Register? register) ? register : known[node] = Dependence.ByPath(node) ? Varying(node) : Uniform(node);

    private Register Uniform(Node node)
    {
        if (Dependence.Of(node) == Varies.ByStep && reader is not null && !Stage.IsShared && !Stage.IsNested)
        {
            context.Common.Add(new LoadFromTape(0, node, reader));
            return Stage.Define(target => new LoadCommon(target, context.Common.Count - 1));
        }

        if ((Dependence.Of(node) & Varies.ByStep) != 0)
        {
            return Stage.Define(target => new LoadFromTape(target, node, reader));
        }

        constants.Add(node);
        return Stage.Define(target => new LoadConstant(target, constants.Count - 1));
    }

    private Register Varying(Node node) => node.Operation switch
    {
        Operation.Read => Read(node),
        Operation.If when node[0].IsKink && Dependence.ByPath(node[0]) =>
            Select(node[0], node[1].Is(0) ? 0 : Value(node[1]), node[2].Is(0) ? 0 : Value(node[2])),
        Operation.If => Dependence.ByPath(node[0])
            ? Select(node[0], Value(node[1]), Value(node[2]))
            : Choose(node[0], () => Value(node[1]), () => Value(node[2])),
        Operation.Add or Operation.Subtract => Sum(node),
        Operation.Multiply or Operation.Divide => Factors(node) is var (a, b) ? Value(a) * Value(b) : Value(node[0]) / Value(node[1]),
        Operation.Power => Power(node[0], node[1]),
        Operation.Min or Operation.Max => Extreme(node.Operation == Operation.Max, node[0], Value(node[0]), node[1], Value(node[1])),
        Operation.Negate => Register.Apply(Primitive.Negate, Value(node[0])),
        Operation.Sqrt => Register.Apply(Primitive.Sqrt, Value(node[0])),
        Operation.Floor => Register.Floor(Value(node[0])),
        Operation.Abs => Elementary<Register>.Abs(Value(node[0])),
        Operation.Exp => Elementary<Register>.Exp(Value(node[0])),
        Operation.Log => Elementary<Register>.Log(Value(node[0])),
        Operation.NormalCdf => Elementary<Register>.NormalCdf(Value(node[0])),
        Operation.Credit => Credit(node),
        Operation.Then => Array.ConvertAll(node.Operands, Value)[1],
        _ => node.Operation.IsComparison() ? Select(node, 1, 0) : Reduce(node),
    };

    private Register Credit(Node credit)
    {
        Stage.Add(new AddToInputs(credit, Value(credit[0]), reader));
        return 0;
    }

    private Register Read(Node read)
    {
        bool isMirrored = reader is { IsBackward: true } && (!read.Series.IsBackward || read.Series.IsRelay);
        int? lag = -StepAnalysis.OffsetFrom(read[0], isMirrored ? Counter.Mirror : present);
        if (isMirrored && CommonFormulas.IsAlwaysDefined(read.Series, lag))
        {
            return Stage.Define(target => new LoadMirrored(target, read.Series, lag!.Value));
        }

        if (isMirrored || lag is not (>= 0 and <= Storage.LongestRing) || !read.Series.HasLaterSteps)
        {
            return Stage.Define(target => new LoadAtStep(target, read, reader));
        }

        if (!CommonFormulas.IsAlwaysDefined(read.Series, lag))
        {
            Stage.Add(new CheckRead(read, reader));
        }

        return lag == 0 && computed.TryGetValue(read.Series, out Register? value)
            ? value
            : Stage.Define(target => new LoadLagged(target, read.Series, lag.Value));
    }

    // The node as a product of two. A divisor that is the same on all paths becomes a reciprocal, and such factors gather into one.
    private (Node, Node)? Factors(Node node)
    {
        bool isFree = context.Rounding.IsFree(node);
        if (node.Operation != Operation.Multiply && !(node.Operation == Operation.Divide && isFree && !Dependence.ByPath(node[1])))
        {
            return null;
        }

        (Node a, Node b) = node.Operation == Operation.Divide ? (Node.Apply(Operation.Divide, 1, node[1]), node[0])
            : Dependence.ByPath(node[0]) ? (node[1], node[0])
            : (node[0], node[1]);
        return isFree && !Dependence.ByPath(a) && Mergeable(b) is var (inner, rest) && !Dependence.ByPath(inner)
            ? (Node.Apply(Operation.Multiply, a, inner), rest)
            : (a, b);
    }

    private (Node, Node)? Mergeable(Node node) => Dependence.ByPath(node) && context.Rounding.CanMerge(node) ? Factors(node) : null;

    private Register Sum(Node node)
    {
        bool adds = node.Operation == Operation.Add;
        if (context.Rounding.IsFree(node) && Mergeable(node[1]) is var (a, b))
        {
            Register first = Value(node[0]);
            return Register.Apply(adds ? Primitive.MultiplyAdd : Primitive.NegatedMultiplyAdd, Value(b), Value(a), first);
        }

        return context.Rounding.IsFree(node) && Mergeable(node[0]) is var (c, d)
            ? Register.Apply(adds ? Primitive.MultiplyAdd : Primitive.MultiplySubtract, Value(d), Value(c), Value(node[1]))
            : Register.Apply(adds ? Primitive.Add : Primitive.Subtract, Value(node[0]), Value(node[1]));
    }

    // The processor's own maximum passes on a NaN from the right only.
    private Register Extreme(bool largest, Node leftNode, Register left, Node rightNode, Register right)
    {
        Primitive primitive = largest ? Primitive.Larger : Primitive.Smaller;
        return !context.MayFail(leftNode) ? Register.Apply(primitive, left, right)
            : !context.MayFail(rightNode) ? Register.Apply(primitive, right, left)
            : KeepingNaN(left, Register.Apply(primitive, left, right));
    }

    private static Register KeepingNaN(Register suspect, Register value) => Register.Select(Register.EqualMask(suspect, suspect), value, suspect);

    private Register Select(Node condition, Register then, Register otherwise)
    {
        Node test = condition.Operation.IsComparison() ? condition : Node.Apply(Operation.NotEqual, condition, 0);
        (Register left, Register right) = (Value(test[0]), Value(test[1]));
        Register chosen = test.Operation switch
        {
            Operation.Less => Register.Select(Register.LessMask(left, right), then, otherwise),
            Operation.LessOrEqual => Register.Select(Register.Apply(Primitive.LessOrEqualMask, left, right), then, otherwise),
            Operation.Equal => Register.Select(Register.EqualMask(left, right), then, otherwise),
            _ => Register.Select(Register.EqualMask(left, right), otherwise, then),
        };

        // What a kink compares has been watched on the way forward.
        chosen = context.MayFail(test[0]) && !test.IsKink ? KeepingNaN(left, chosen) : chosen;
        return context.MayFail(test[1]) && !test.IsKink ? KeepingNaN(right, chosen) : chosen;
    }

    private Register Choose(Node condition, Func<Register> then, Func<Register> otherwise)
    {
        Register result = Stage.NewRegister();
        Stage.Add(new Branch(condition, reader, Nested(() => Assign(result, then())), Nested(() => Assign(result, otherwise()))));
        return context.IsCareful ? KeepingNaN(Value(condition), result) : result;
    }

    private Register Reduce(Node node) =>
        Accumulate(Arithmetic.OfNoTerms(node.Operation), node.Counter, node[0], node[1], node.Place, total => node.Operation switch
    {
        Operation.Sum when Mergeable(node[2]) is var (a, b) => Register.MultiplyAdd(Value(a), Value(b), total),
        Operation.Sum => total + Value(node[2]),
        Operation.Product => total * Value(node[2]),
        _ => Extreme(node.Operation == Operation.Largest, node[2], total, node[2], Value(node[2])),
    });

    private Register Accumulate(Register start, Counter counter, Node from, Node to, Place? place, Func<Register, Register> next)
    {
        Register total = Stage.NewRegister();
        Assign(total, start);
        Stage.Add(new Loop(counter, from, to, place, reader, Nested(() => Assign(total, next(total)))));
        return total;
    }

    // The same three cases as PortableMath.Power.
    private Register Power(Node basis, Node exponent)
    {
        Register x = Value(basis);
        Register General() => Elementary<Register>.Power(x, Value(exponent));
        Register Root() => Register.Apply(Primitive.Sqrt, x);
        if (Dependence.ByPath(exponent))
        {
            return General();
        }

        if (exponent.IsNumber)
        {
            bool isMultiplied = exponent.Number is >= 1 and <= PortableMath.LargestMultipliedPower && exponent.Number == Math.Floor(exponent.Number);
            return isMultiplied ? Enumerable.Repeat(x, (int)exponent.Number).Aggregate((power, factor) => power * factor)
                : exponent.Is(0.5) ? Root()
                : General();
        }

        Node isSmallWhole = Node.Equal(exponent, Node.Apply(Operation.Floor, Node.Max(Node.Min(exponent, PortableMath.LargestMultipliedPower), 1)));
        return Choose(
            isSmallWhole,
            () => Accumulate(x, new Counter("k"), 2, exponent, null, power => power * x),
            () => Choose(Node.Equal(exponent, 0.5), Root, General));
    }

    private void Assign(Register target, Register value) => Stage.Add(new Compute(target.Index, Primitive.Copy, value));

    // What is computed inside a branch or loop is not known after it.
    private List<Instruction> Nested(Action write)
    {
        Dictionary<Node, Register> outer = known;
        known = new Dictionary<Node, Register>(outer);
        List<Instruction> instructions = Stage.Nested(write);
        known = outer;
        return instructions;
    }
}
