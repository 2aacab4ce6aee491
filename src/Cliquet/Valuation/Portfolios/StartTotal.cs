using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;

namespace Cliquet.Valuation.Portfolios;

/// <summary>A fund's total at step 0: a parameter that is the sum of a lowered amount over the rows.</summary>
internal sealed record StartTotal(Constant Parameter, Node Amount)
{
    /// <summary>Writes all of a book's into the common parameters, each after those that it needs. True if no row was refused.</summary>
    public static bool AddUp(PolicyBook book, Constant last, double[] common, RowFaults faults)
    {
        Dictionary<Constant, Node> amounts = book.StartTotals.ToDictionary(total => total.Parameter, total => total.Amount);
        List<Node> Needs(Constant total) => new Reach([amounts[total]]).Constants.FindAll(amounts.ContainsKey).ConvertAll(needed => Node.Of(needed));

        double[] parts = new double[amounts.Count == 0 ? 0 : book.Rows.Length];
        return EvaluationOrder.Sort([.. amounts.Keys], Needs, "", "").TrueForAll(total =>
        {
            var model = new Model([new Result(total.Name, null, total.Place, amounts[total])], [], last, book.DiffersByPolicy);
            bool allValid = book.EachStarted(
                model, common, faults, (interpreter, position) => parts[position] = interpreter.Finite(amounts[total], total.Name, total.Place));
            common[total.Parameter] = parts.Aggregate(0.0, (sum, part) => sum + part);
            return allValid;
        });
    }
}
