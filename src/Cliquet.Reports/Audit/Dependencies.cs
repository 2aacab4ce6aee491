using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Valuation;

namespace Cliquet.Reports.Audit;

/// <summary>
/// What can change in the sheet and what cannot. The rows, and every number that the engine hands over, would be wrong after
/// a change to a parameter that they depend on, so that parameter is fixed.
/// </summary>
internal sealed class Dependencies
{
    private readonly PathValues path;
    private readonly ProductGraph product;
    private readonly HashSet<Constant> ofGrid;
    private readonly Dictionary<Constant, string> reasons = [];
    private readonly Dictionary<Node, bool> settled = [];

    public Dependencies(PathValues path)
    {
        (this.path, product) = (path, path.Job.Product.Graph);
        ofGrid = [.. ConstantsBehind(Node.Of(product.Grid.Last)), product.Grid.FundLast];
        Fix(Node.Of(product.Grid.Last), "Fixed: it sets the rows");
        foreach (Parameter solved in product.Parameters.Where(IsSolved))
        {
            reasons[solved.Constant] = "Input: solved by the engine";
        }

        foreach (Parameter solved in product.Parameters.Where(IsSolved))
        {
            Fix(Node.Of(solved.Constant), $"Fixed: {solved.Name} is solved from it");
        }

        foreach (Node input in path.Reach.Nodes.Where(node => KindOfInput(node) is not null))
        {
            Fix(input, $"Fixed: a {KindOfInput(input)} depends on it");
        }
    }

    /// <summary>What this node is, if it cannot be a formula; else null.</summary>
    public string? KindOfInput(Node node) => node.Operation switch
    {
        Operation.ConditionalValue => "regression",
        Operation.Total when path.IsOneOfMany => "total over the policies",
        Operation.TableRate when !TableLookups.CanList(path, node) => $"rate of {node.Subject!.Name}",
        _ => null,
    };

    /// <summary>Null if the parameter can be changed in the sheet.</summary>
    public string? WhyFixed(Constant parameter) => reasons.GetValueOrDefault(parameter);

    /// <summary>Whether the constant is a plain number here, whatever formula the product has for it.</summary>
    public bool IsTyped(Constant constant) => constant.Parameter == Constant.NoParameter
        ? constant == product.Grid.FundLast && path.IsOneOfMany
        : constant.Definition.IsNumber || path.Job.Parameters.ContainsKey(constant.Name);

    /// <summary>Whether a node follows from the grid and the counters alone, so that the cell which it points to can be named outright.</summary>
    public bool IsSettled(Node node) => settled.TryGetValue(node, out bool known) ? known : settled[node] = node.Operation switch
    {
        Operation.Constant => ofGrid.Contains(node.Constant),
        Operation.Number or Operation.Counter => true,
        >= Operation.Negate and <= Operation.If => Array.TrueForAll(node.Operands, IsSettled),
        _ => false,
    };

    /// <summary>Whether a node is a whole number with no rounding error, whatever is changed.</summary>
    public bool IsWhole(Node node) => node.Operation switch
    {
        Operation.Number => double.IsInteger(node.Number),
        Operation.Constant => node.Constant == product.Grid.Last,
        Operation.Counter or Operation.Floor => true,
        Operation.Negate or Operation.Add or Operation.Subtract or Operation.Multiply or Operation.Min or Operation.Max =>
            Array.TrueForAll(node.Operands, IsWhole),
        _ => false,
    };

    private bool IsSolved(Parameter parameter) => parameter.Equation is not null && !path.Job.Parameters.ContainsKey(parameter.Name);

    private void Fix(Node node, string reason)
    {
        foreach (Constant constant in ConstantsBehind(node))
        {
            reasons.TryAdd(constant, reason);
        }
    }

    // Unlike Reach, this goes on through a solved parameter's equation, and stops at a default that the job replaces.
    private HashSet<Constant> ConstantsBehind(Node root)
    {
        HashSet<Symbol> found = [];
        for (Stack<Node> open = new([root]); open.TryPop(out Node? formula);)
        {
            foreach (Node part in formula.Parts())
            {
                if (part.Subject is Constant or Series or Table && found.Add(part.Subject))
                {
                    Array.ForEach(FormulasOf(part), open.Push);
                }
            }
        }

        return [.. found.OfType<Constant>()];
    }

    private Node[] FormulasOf(Node use) => use.Subject switch
    {
        Series series => [series.Rule ?? 0, series.Start is null ? 0 : Node.Of(series.Start)],
        Constant { Parameter: >= 0 } constant when product.Parameters[constant.Parameter] is { Equation: { } equation } parameter && IsSolved(parameter) =>
            [equation.Left, equation.Right],
        Constant constant => IsTyped(constant) ? [] : [constant.Definition],
        _ => TableLookups.AgeToday(path, use) is { } age ? [Node.Of(age)] : [],
    };
}
