using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;
using Cliquet.Simulation.Gradients;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>Each time that a place is reached, numbered: a step and a turn of every sum around it, where its conditions hold.</summary>
internal sealed class Turns
{
    private readonly Site site;
    private readonly Counter[] counters;
    private readonly List<int[]> turns = [];

    /// <param name="site">Its sums and conditions are the same for all policies.</param>
    /// <param name="interpreter">It has computed them, up to the last step of the longest policy.</param>
    public Turns(Site site, Interpreter interpreter)
    {
        this.site = site;
        counters = [Counter.Step, .. site.Around.Select(enclosure => enclosure.Counter).OfType<Counter>()];
        for (int t = 1; t <= (site.InRule ? interpreter.Last : 1); t++)
        {
            interpreter.MoveTo(t, null);
            Enter(0, interpreter);
        }
    }

    public int Count => turns.Count;

    /// <summary>The adjoint as a sample by step, with the turns for its steps. A policy has those up to its own last step.</summary>
    public Result Sample(Backward backward)
    {
        Node ValueOf(int position) => new Function("turn", turn => turns[(int)turn[0]][position])[Node.Step];
        var upTo = new Function("turns", step => CountUpTo((int)step[0]) - 1);
        Node adjoint = !site.InRule ? site.AdjointOfTurn
            : backward.AtStep(site.IsInSum ? site.AdjointOfTurn : site.Scale * Backward.Named(site), ValueOf(0));
        for (int position = 1; position < counters.Length; position++)
        {
            adjoint = adjoint.Substitute(counters[position], ValueOf(position));
        }

        StepSpan? steps = site.InRule ? new StepSpan(0, upTo[backward.Last]) : site.Around.IsEmpty ? null : new StepSpan(0, Count - 1);
        return new Result("adjoint", null, null, adjoint, steps) { IsFund = site.IsFund };
    }

    /// <summary>The sum over the turns of the adjoint's mean times a slope there.</summary>
    public Sampled Weighted(Sampled[] adjoints, Node slope, Interpreter interpreter)
    {
        Sampled sum = 0;
        for (int turn = 0; turn < turns.Count; turn++)
        {
            for (int position = 0; position < counters.Length; position++)
            {
                interpreter[counters[position]] = turns[turn][position];
            }

            double weight = IsUnreached(adjoints[turn]) ? 0 : interpreter.Finite(slope, "slope", null);
            sum = weight == 0 ? sum : sum + (weight * adjoints[turn]);
        }

        return sum;
    }

    /// <summary>Adds the same to the derivatives by all inputs at once, which are given by their numbers.</summary>
    public void Credit(Sampled[] adjoints, CreditedFormula formula, FormulaGradients gradients, Sampled[] derivatives)
    {
        int[] positions = [.. formula.Counters.Select(counter => Array.IndexOf(counters, counter))];
        for (int turn = 0; turn < turns.Count; turn++)
        {
            int[] values = Array.ConvertAll(positions, position => turns[turn][position]);
            foreach ((int input, double slope) in gradients.Of(formula, values, IsUnreached(adjoints[turn]) ? 0 : 1))
            {
                derivatives[input] += double.IsFinite(slope) ? slope * adjoints[turn] : throw new ValuationException("a slope has no finite value.");
            }
        }
    }

    // At a step where no policy has reached the place, its formula may not be defined.
    private static bool IsUnreached(Sampled adjoint) => adjoint is { Value: 0, StandardError: 0 };

    private int CountUpTo(int step)
    {
        int found = turns.BinarySearch([step], Comparer<int[]>.Create((turn, limit) => turn[0] <= limit[0] ? -1 : 1));
        return ~found;
    }

    private void Enter(int depth, Interpreter interpreter)
    {
        if (depth == site.Around.Count)
        {
            turns.Add(Array.ConvertAll(counters, counter => interpreter[counter]));
            return;
        }

        Enclosure enclosure = site.Around[depth];
        (int from, int to) = enclosure.Counter is not null
            ? interpreter.Range(enclosure.From, enclosure.To, null)
            : (1, interpreter.Evaluate(enclosure.From) != 0 ? 1 : 0);
        for (int turn = from; turn <= to; turn++)
        {
            if (enclosure.Counter is { } counter)
            {
                interpreter[counter] = turn;
            }

            Enter(depth + 1, interpreter);
        }
    }
}
