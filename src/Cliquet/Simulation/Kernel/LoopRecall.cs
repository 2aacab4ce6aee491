using Cliquet.Language.Graph;
using Cliquet.Simulation.Gradients;

namespace Cliquet.Simulation.Kernel;

/// <summary>Works out what a loop's stretch of tape depends on, so that policies that agree in that can copy it from one another.</summary>
internal static class LoopRecall
{
    /// <summary>Null if the loop has outputs, which must be counted.</summary>
    public static Recall<double[]>? Of(Loop loop, Interpreter interpreter)
    {
        List<Node> credited = [];
        bool hasOutputs = false;
        Node sum = FormulaOf(loop);
        return hasOutputs ? null : new Recall<double[]>(interpreter, sum, credited);

        // One formula that reads all that the tape does. It is never computed.
        Node All(IEnumerable<Node> parts) => Node.Apply(Operation.Then, [.. parts]);
        Node StepOf(Node read) => new Series(read.Series.Name)[read[0]];
        Node FormulaOf(Instruction instruction)
        {
            hasOutputs |= instruction is Output;
            credited.AddRange(instruction is AddToInputs { Credit.Subject: CreditedFormula formula } ? [formula.Formula] : []);
            Node inner = All(instruction.Inner().Select(FormulaOf));
            return instruction switch
            {
                LoadFromTape load => load.Value,
                LoadAtStep load => StepOf(load.Read),
                CheckRead check => StepOf(check.Read),
                AddToInputs credit => All(credit.Credit.Operands[1..]),
                Branch branch => All([branch.Condition, inner]),
                Loop each => new Node(Operation.Sum, each.Counter, null, each.From, each.To, inner),
                _ => inner,
            };
        }
    }
}
