using Cliquet.Language.Graph;
using Cliquet.Simulation.Kernel;
using Cliquet.Simulation.Paths;

namespace Cliquet.Simulation;

/// <summary>The kernel only knows that something in a block was not finite. The interpreter repeats its paths to find the formula, step and cause.</summary>
internal static class Diagnosis
{
    /// <param name="model">What was run.</param>
    /// <param name="parameters">Those of the policy that failed.</param>
    /// <param name="memory">With the block's inputs and totals still in it.</param>
    /// <param name="block">Its paths.</param>
    /// <param name="policy">Words that name the policy, if there are several.</param>
    /// <param name="stoppedAt">The step at which a fund stopped, if it did not reach the end.</param>
    public static ValuationException Of(Model model, double[] parameters, BlockMemory memory, PathRange block, string policy = "", int? stoppedAt = null)
    {
        var interpreter = new Interpreter(model);
        try
        {
            for (int lane = 0; lane < block.Count; lane++)
            {
                interpreter.Whereabouts = $" on path {block.Path(lane) + 1}{policy}";
                interpreter.Start(parameters);
                interpreter.Resize(stoppedAt ?? interpreter.Last);
                SinglePath.Load(interpreter, memory, lane);
                interpreter.Run(model.Series);
                if (stoppedAt is null)
                {
                    CheckSamples(interpreter, memory.Last);
                }
            }
        }
        catch (ValuationException cause)
        {
            return cause;
        }

        return new ValuationException($"a number grows too large to compute with near path {block.Path(0) + 1}{policy}.");
    }

    // Only the samples: what a result does with its statistics has no meaning on one path.
    private static void CheckSamples(Interpreter interpreter, int fundLast)
    {
        Model model = interpreter.Model;
        foreach (Language.Result result in model.FinalFormulas.Where(result => !result.IsFund || interpreter.Last == fundLast))
        {
            Check(result.Formula, result.Name);
        }

        void Check(Node formula, string name)
        {
            if (formula.Operation.IsStatistic())
            {
                interpreter.Finite(formula[0], name, formula.Place);
            }
            else if (formula.Operation.HasCounter() && model.Dependence.ByStatistic(formula[2]))
            {
                (int from, int to) = interpreter.Range(formula[0], formula[1], formula.Place);
                for (int i = from; i <= to; i++)
                {
                    interpreter[formula.Counter] = i;
                    Check(formula[2], name);
                }
            }
            else if (formula.Operation == Operation.If && !model.Dependence.ByStatistic(formula[0]))
            {
                Check(formula[interpreter.Evaluate(formula[0]) != 0 ? 1 : 2], name);
            }
            else
            {
                Array.ForEach(formula.Operands, operand => Check(operand, name));
            }
        }
    }
}
