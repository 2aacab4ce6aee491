using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Gradients;

/// <summary>
/// Differentiates formulas that are the same on all paths, for one policy after another. Each is swept in reverse down to the constants,
/// series and functions that it reads, whose gradients are known by then. So a bond costs the same however many points the curve has.
/// </summary>
internal sealed class FormulaGradients
{
    private readonly InputMoves moves;
    private readonly Model model;
    private readonly Interpreter interpreter;
    private readonly Trace trace;
    private readonly MovingFormula[] results;
    private readonly MovingFormula[] definitions;
    private readonly MovingFormula?[] rules;
    private readonly Slope[][] constants;
    private readonly Slope[][][] series;
    private readonly Dictionary<Node, Recall<(double, Slope[])>> sums = [];
    private readonly int[] ownConstants;
    private readonly int[] ownSeries;

    /// <param name="moves">With its model.</param>
    /// <param name="longest">The parameters of the longest policy, with which all that the policies share is computed.</param>
    /// <param name="last">The final step of what they share.</param>
    public FormulaGradients(InputMoves moves, double[] longest, int last)
    {
        (this.moves, model, interpreter, trace) = (moves, moves.Model, new Interpreter(moves.Model), new Trace(moves.Count));
        var formulas = new MovingFormulas(moves);
        results = [.. model.Results.Select(result => formulas.Of(result.Formula))];
        definitions = [.. model.Constants.Select(constant => formulas.Of(constant.Definition))];
        rules = [.. model.Series.Select(each => each.Rule is null ? null : formulas.Of(each.Rule))];
        (constants, series) = (new Slope[definitions.Length][], Array.ConvertAll(rules, _ => new Slope[last + 1][]));
        ownConstants = [.. model.Constants.Where(model.Dependence.ByPolicy).Select(model.SlotOf)];
        ownSeries = [.. model.Series.Where(model.Dependence.ByPolicy).Select(model.SlotOf)];

        interpreter.Start(longest);
        interpreter.Resize(last);
        Differentiate(longest, [.. Enumerable.Range(0, constants.Length)], [.. Enumerable.Range(0, series.Length).Except(ownSeries)]);
        interpreter.KeepsCommonConstants = true;
    }

    /// <summary>Turns to the policy with these parameters.</summary>
    public void Start(double[] parameters)
    {
        trace.Clear();
        interpreter.Start(parameters);
        Differentiate(parameters, ownConstants, ownSeries);
    }

    /// <summary>The gradient of a formula times a scale, valid until the next call.</summary>
    /// <param name="formula">One of the model's.</param>
    /// <param name="turn">The values of its counters.</param>
    /// <param name="scale">If it is 0, the formula need not be defined.</param>
    public ReadOnlySpan<Slope> Of(CreditedFormula formula, ReadOnlySpan<int> turn, double scale)
    {
        for (int i = 0; i < turn.Length; i++)
        {
            interpreter[formula.Counters[i]] = turn[i];
        }

        return scale == 0 ? [] : trace.Gradient(Follow(results[formula.Position]), scale);
    }

    private void Differentiate(double[] parameters, int[] constantSlots, int[] seriesSlots)
    {
        foreach (int slot in constantSlots)
        {
            int position = model.Constants[slot].Parameter;
            bool isGiven = position != Constant.NoParameter && !double.IsNaN(parameters[position]);
            Slope[] derived = isGiven || definitions[slot].Operands is null ? [] : [.. trace.Gradient(Follow(definitions[slot]), 1)];
            constants[slot] = moves.Parameters.TryGetValue(position, out int input) ? [new Slope(input, 1), .. derived] : derived;
        }

        foreach (int slot in seriesSlots)
        {
            series[slot][0] = model.Series[slot].Start is { } start ? constants[model.SlotOf(start)] : [];
        }

        for (int t = 1; t <= interpreter.Last; t++)
        {
            interpreter.MoveTo(t, null);
            foreach (int slot in seriesSlots)
            {
                Traced value = rules[slot] is { } rule ? Follow(rule) : new Traced(double.NaN);
                (interpreter[model.Series[slot]][t], series[slot][t]) = (value.Value, [.. trace.Gradient(value, 1)]);
            }
        }
    }

    private Traced Follow(MovingFormula formula)
    {
        Node node = formula.Node;
        if (formula.Operands is not { } operands)
        {
            return new Traced(interpreter.Evaluate(node));
        }

        switch (node.Operation)
        {
            case Operation.Number:
                return trace.Source(node.Number, formula.Slopes);
            case Operation.Constant:
                return trace.Source(interpreter[node.Constant], constants[formula.Slot]);
            case Operation.Read:
                int step = interpreter.StepOf(node);
                return trace.Source(interpreter[node.Series][step], series[formula.Slot][step]);
            case Operation.If:
                double condition = interpreter.Evaluate(node[0]);
                return double.IsNaN(condition) ? new Traced(condition) : Follow(operands[condition != 0 ? 1 : 2]);
            case Operation.Function:
                return Call(formula.Function!, operands);
            case Operation.Sum or Operation.Product or Operation.Largest or Operation.Smallest:
                return Recalled(node, operands[2]);
            default:
                return operands.Length == 2
                    ? trace.Apply(node.Operation, Follow(operands[0]), Follow(operands[1]))
                    : trace.Apply(node.Operation, Follow(operands[0]));
        }
    }

    private Traced Recalled(Node node, MovingFormula term)
    {
        Recall<(double, Slope[])> recall = sums.GetValueOrDefault(node) ?? (sums[node] = new Recall<(double, Slope[])>(interpreter, node));
        if (!recall.TryFind(out (double Value, Slope[] Slopes) found))
        {
            int since = trace.Count;
            Traced total = Reduce(node, term);
            found = (total.Value, [.. trace.Gradient(total, 1, since)]);
            recall.Keep(found, 2 * found.Slopes.Length);
        }

        return trace.Source(found.Value, found.Slopes);
    }

    private Traced Reduce(Node node, MovingFormula term)
    {
        (int from, int to) = interpreter.Range(node[0], node[1], node.Place);
        var total = new Traced(Arithmetic.OfNoTerms(node.Operation));
        for (int i = from; i <= to; i++)
        {
            interpreter[node.Counter] = i;
            total = trace.Apply(node.Operation, total, Follow(term));
        }

        return total;
    }

    private Traced Call(FunctionSlopes function, MovingFormula[] operands)
    {
        Span<Traced> traced = stackalloc Traced[operands.Length];
        Span<double> arguments = stackalloc double[operands.Length];
        for (int i = 0; i < operands.Length; i++)
        {
            if (double.IsNaN(arguments[i] = (traced[i] = Follow(operands[i])).Value))
            {
                return new Traced(double.NaN);
            }
        }

        (double value, Slope[] slopes) = function.At(arguments);
        Traced result = trace.Source(value, slopes);
        for (int i = 0; i < operands.Length; i++)
        {
            result = traced[i].Moves ? trace.Of(value, result, 1, traced[i], function.ByArgument(arguments, i)) : result;
        }

        return result;
    }
}
