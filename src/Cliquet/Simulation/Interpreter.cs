using Cliquet.Language;
using Cliquet.Language.Graph;

namespace Cliquet.Simulation;

/// <summary>
/// Computes a model on one path, one operation at a time and checking everything. It explains a path, supplies the kernel
/// with all that does not depend on the path, and finds the cause when the kernel meets a number that is not finite.
/// </summary>
internal sealed class Interpreter(Model model)
{
    private readonly double[] constants = new double[model.Constants.Count];
    private readonly double[][] series = [.. model.Series.Select(_ => Array.Empty<double>())];
    private readonly bool[] differsByPolicy = [.. model.Constants.ConvertAll(model.Dependence.ByPolicy)];
    private readonly int[] starts = [.. model.Series.ConvertAll(each => each.Start is { } start ? model.SlotOf(start) : -1)];
    private readonly Dictionary<int, int> counters = [];
    private readonly Dictionary<Node, Recall<double>> sums = [];
    private int step;
    private Series? reader;
    private Fault? fault;

    public Model Model { get; } = model;

    public int Last { get; private set; }

    /// <summary>Those that it was started with.</summary>
    public double[] Parameters { get; private set; } = [];

    /// <summary>The count against <see cref="LanguageLimits.SummedTerms"/>.</summary>
    public long SummedTerms { get; private set; }

    public bool IsInRule => reader is not null;

    /// <summary>Gives a statistic's value. By default this path is the only one.</summary>
    public Func<Node, double>? Statistic { get; set; }

    /// <summary>Set it after a <see cref="Start"/> to go through many policies: later ones then compute only what differs by policy, and recall sums.</summary>
    public bool KeepsCommonConstants { get; set; }

    /// <summary>Added to a message, to say which path or policy it is about.</summary>
    public string Whereabouts { get; set; } = "";

    /// <summary>Whether the statistics are yet to be simulated, so that NaN is no fault.</summary>
    public bool IsPending { get; set; }

    /// <summary>Computes the constants and step 0. A parameter that is NaN takes its default.</summary>
    public void Start(double[] parameters)
    {
        (Parameters, reader, SummedTerms) = (parameters, null, 0);
        for (int slot = 0; slot < constants.Length; slot++)
        {
            Constant constant = Model.Constants[slot];
            if (constant.Timing == Timing.AtStart && (!KeepsCommonConstants || differsByPolicy[slot]))
            {
                bool isGiven = constant.Parameter != Constant.NoParameter && !double.IsNaN(parameters[constant.Parameter]);
                constants[slot] = isGiven ? parameters[constant.Parameter] : Finite(constant.Definition, constant.Name, constant.Place);
            }
        }

        for (int i = 0; i < Model.Requirements.Count; i++)
        {
            Requirement requirement = Model.Requirements[i];
            if (Finite(requirement.Condition, "require", requirement.Place) == 0)
            {
                throw new InputException($"{Wording.Printable(requirement.Message.TrimEnd('.'))}{Whereabouts}.", requirement.Place);
            }
        }

        Resize(series.Length == 0 ? 0 : (int)this[Model.Last]);
    }

    /// <summary>Sets the final step. Values that are already there stay.</summary>
    public void Resize(int last)
    {
        Last = last;
        for (int slot = 0; slot < series.Length; slot++)
        {
            if (series[slot].Length <= last)
            {
                Array.Resize(ref series[slot], last + 1);
            }

            series[slot][0] = starts[slot] >= 0 ? constants[starts[slot]] : double.NaN;
        }
    }

    public double this[Constant constant] => constants[Model.SlotOf(constant)];

    /// <summary>A series at steps 0 to last. The caller fills those that the paths supply, and totals.</summary>
    public Span<double> this[Series each] => series[Model.SlotOf(each)].AsSpan(0, Last + 1);

    /// <summary>Computes the given series, which stand in the model's order, through all steps.</summary>
    public void Run(IReadOnlyList<Series> wanted)
    {
        for (int t = 1; t <= Last && wanted.Count > 0; t++)
        {
            for (int i = 0; i < wanted.Count; i++)
            {
                if (wanted[i] is { Rule: { } rule, IsTotal: false } each)
                {
                    MoveTo(t, each);
                    series[Model.SlotOf(each)][t] = Finite(rule, each.Name, each.Place);
                }
            }
        }

        reader = null;
    }

    /// <summary>Makes <c>t</c> this step, as seen from a series' rule or, without one, from a result.</summary>
    public void MoveTo(int t, Series? from) => (step, reader) = (t, from);

    /// <summary>Starts the count against <see cref="LanguageLimits.SummedTerms"/> again, for a caller that evaluates the same sums many times.</summary>
    public void ForgetSummedTerms() => SummedTerms = 0;

    /// <summary>Computes the results: one number each, or one a step. The constants that need statistics are computed on the way.</summary>
    public ResultValues[] Results()
    {
        (reader, SummedTerms) = (null, 0);
        foreach (Constant constant in Model.Constants.Where(constant => constant.Timing != Timing.AtStart))
        {
            constants[Model.SlotOf(constant)] = Finite(constant.Definition, constant.Name, constant.Place);
        }

        return [.. Model.Results.Select(Values)];
    }

    /// <summary>The value of a formula, which may be infinite or NaN.</summary>
    public double Evaluate(Node node)
    {
        switch (node.Operation)
        {
            case Operation.Number:
                return node.Number;
            case Operation.Constant:
                return this[node.Constant];
            case Operation.Counter:
                return this[node.Counter];
            case Operation.Read:
                return series[Model.SlotOf(node.Series)][StepOf(node)];
            case Operation.If:
                double condition = Evaluate(node[0]);
                return double.IsNaN(condition) ? condition : Evaluate(node[condition != 0 ? 1 : 2]);
            case Operation.Function:
                return Call(node);
            case Operation.Sum or Operation.Product or Operation.Largest or Operation.Smallest:
                return KeepsCommonConstants ? Recalled(node) : Reduce(node);
            case Operation.Mean or Operation.StandardDeviation or Operation.Quantile:
                return Statistic?.Invoke(node) ?? OnThisPathAlone(node);
            case Operation.Credit:
                return 0 * Evaluate(node[0]);
        }

        double a = Evaluate(node[0]);
        double b = node.Operands.Length == 2 ? Evaluate(node[1]) : 0;
        return Noted(node, a, b, node.Operands.Length == 2 ? Arithmetic.Apply(node.Operation, a, b) : Arithmetic.Apply(node.Operation, a));
    }

    public int this[Counter counter]
    {
        get => counter == Counter.Step ? step : counter == Counter.Mirror ? Last + 1 - step : counters[counter.Id];
        set
        {
            if (counter == Counter.Step)
            {
                step = value;
            }
            else
            {
                counters[counter.Id] = value;
            }
        }
    }

    /// <summary>The step that a read falls on, if the series is defined and already known there.</summary>
    public int StepOf(Node read)
    {
        int at = Whole(read[0], "a step", read.Place);
        if (at < 0 || at > Last)
        {
            throw Refusal($"this reads step {at}, but the steps run from 0 to {Last}", read.Place);
        }

        if (reader?.IsBackward == read.Series.IsBackward && at >= step && (at > step || Model.SlotOf(read.Series) >= Model.SlotOf(reader)))
        {
            throw Refusal(
                at > step ? $"a series looks back only, but this reads step {at}" : $"this read of `{read.Series.Name}[t]` makes a cycle", read.Place);
        }

        return (at == 0 ? read.Series.Start is not null : read.Series.HasLaterSteps) ? at : throw UndefinedStep.Error(read.Series, at, read.Place);
    }

    /// <summary>The first and last value of a counter.</summary>
    public (int From, int To) Range(Node from, Node to, Place? place)
    {
        (int first, int last) = (Whole(from, "the start of a range", place), Whole(to, "the end of a range", place));
        return TrySum(Math.Max((long)last - first + 1, 0))
            ? (first, last)
            : throw new InputException(
                $"the sums on one path may have at most {Wording.Count(LanguageLimits.SummedTerms)} terms. Keep a running total in a series.", place);
    }

    /// <summary>Counts so many terms, unless that would pass the limit.</summary>
    public bool TrySum(long terms)
    {
        bool fits = SummedTerms + terms <= LanguageLimits.SummedTerms;
        SummedTerms += fits ? terms : 0;
        return fits;
    }

    public double QuantileProbability(Node quantile) => Evaluate(quantile[1]) is >= 0 and <= 1 and double probability
        ? probability
        : throw Refusal($"a quantile's probability must lie in 0..1, but is {Wording.Number(Evaluate(quantile[1]))}", quantile.Place);

    /// <summary>The value of a formula, or an error that names it, the step and the operation at fault.</summary>
    public double Finite(Node formula, string name, Place? place)
    {
        fault = null;
        double value = Evaluate(formula);
        if (double.IsFinite(value) || IsPending)
        {
            return value;
        }

        string cause = fault is null ? "" : ": " + Arithmetic.Fault(fault.Node.Operation, fault.A, fault.B);
        throw new ValuationException($"`{name}` has no finite value{Position}{cause}.", fault?.Node.Place ?? place);
    }

    private string Position => (reader is null ? "" : $" at step {step}") + Whereabouts;

    private ResultValues Values(Result result)
    {
        (int from, int to) = result.Steps is { } steps ? Range(steps.From, steps.To, result.Place) : (0, 0);
        double[] values = new double[Math.Max(to - from + 1, 0)];
        for (step = from; step <= to; step++)
        {
            values[step - from] = Finite(result.Formula, result.Steps is null ? result.Name : $"{result.Name}[{step}]", result.Place);
        }

        return new ResultValues(from, values);
    }

    private double OnThisPathAlone(Node statistic)
    {
        if (statistic.Operation == Operation.Quantile)
        {
            QuantileProbability(statistic);
        }

        // NaN for an infinite sample, so that no later `min` or division can hide it.
        double sample = Evaluate(statistic[0]);
        return (statistic.Operation == Operation.StandardDeviation ? 0 : sample) + (sample - sample);
    }

    // One that is not finite is computed again, so that its fault is noted.
    private double Recalled(Node node)
    {
        Recall<double> recall = sums.GetValueOrDefault(node) ?? (sums[node] = new Recall<double>(this, node));
        if (!recall.TryFind(out double total) && double.IsFinite(total = Reduce(node)))
        {
            recall.Keep(total, 1);
        }

        return total;
    }

    private double Reduce(Node node)
    {
        (int from, int to) = Range(node[0], node[1], node.Place);
        double total = Noted(node, 0, 0, Arithmetic.OfNoTerms(node.Operation), only: from > to);
        for (int i = from; i <= to; i++)
        {
            counters[node.Counter.Id] = i;
            total = Arithmetic.Apply(node.Operation, total, Evaluate(node[2]));
        }

        return total;
    }

    private double Call(Node node)
    {
        Span<double> arguments = stackalloc double[node.Operands.Length];
        for (int i = 0; i < arguments.Length; i++)
        {
            if (double.IsNaN(arguments[i] = Evaluate(node[i])))
            {
                return double.NaN;
            }
        }

        try
        {
            return ((Function)node.Subject!).Evaluate(arguments);
        }
        catch (InputException refusal) when (refusal.Place is null && (node.Place is not null || Whereabouts.Length > 0))
        {
            throw new InputException(Whereabouts.Length == 0 ? refusal.Cause : $"{refusal.Cause} That is{Whereabouts}.", node.Place);
        }
    }

    private double Noted(Node node, double a, double b, double result, bool only = true)
    {
        if (!double.IsFinite(result) && only && double.IsFinite(a) && double.IsFinite(b))
        {
            fault = new Fault(node, a, b);
        }

        return result;
    }

    private int Whole(Node formula, string what, Place? place)
    {
        double value = Evaluate(formula);
        double whole = Math.Round(value);
        return Math.Abs(value - whole) <= Grid.WholeTolerance && Math.Abs(whole) <= 1e9
            ? (int)whole
            : throw Refusal($"{what} must be a whole number up to a billion, but is {Wording.Number(value)}", place);
    }

    private InputException Refusal(string cause, Place? place) => new($"{cause}{(reader is null ? "" : $" when t is {step}")}{Whereabouts}.", place);

    private sealed record Fault(Node Node, double A, double B);
}

/// <summary>A result's single value, or its values from a first step on.</summary>
internal sealed record ResultValues(int FirstStep, double[] Values);
