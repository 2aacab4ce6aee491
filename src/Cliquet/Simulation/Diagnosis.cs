using Cliquet.Language.Graph;
using Cliquet.Simulation.Kernel;
using Cliquet.Simulation.Paths;

namespace Cliquet.Simulation;

/// <summary>The kernel only knows that something in a block was not finite. The interpreter repeats its paths to find the formula, step and cause.</summary>
internal static class Diagnosis
{
    public static ValuationException Of(Model model, double[] parameters, BlockMemory memory, PathRange block, string policy)
    {
        var interpreter = new Interpreter(model);
        try
        {
            for (int lane = 0; lane < block.Count; lane++)
            {
                interpreter.Whereabouts = $" on path {block.Path(lane) + 1}{policy}";
                interpreter.Start(parameters);
                SinglePath.Load(interpreter, memory, lane);
                interpreter.Run(model.Series);
                CheckSamples(interpreter);
            }
        }
        catch (ValuationException cause)
        {
            return cause;
        }

        return new ValuationException($"a number grows too large to compute with near path {block.Path(0) + 1}{policy}.");
    }

    // Only the samples: what a result does with its statistics has no meaning on one path.
    private static void CheckSamples(Interpreter interpreter)
    {
        Model model = interpreter.Model;
        foreach (Language.Result result in model.FinalFormulas)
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
