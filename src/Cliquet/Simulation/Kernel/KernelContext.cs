using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Kernel;

/// <summary>What the stages of one kernel need to know about the whole graph.</summary>
/// <param name="model">The optimised model.</param>
/// <param name="isCareful">Whether the tape itself may hold an infinity or NaN, so that every value must be watched.</param>
internal sealed class KernelContext(Model model, bool isCareful)
{
    private readonly Dictionary<Node, bool> mayFail = [];

    public Model Model { get; } = model;

    public bool IsCareful { get; } = isCareful;

    public AdjointTuning Tuning { get; init; }

    /// <summary>The formulas in t that policies read from one table; see <see cref="LoadCommon"/>.</summary>
    public List<LoadFromTape> Common { get; } = [];

    public RoundingFreedom Rounding { get; } = new(model);

    /// <summary>
    /// Whether a value can be infinite or NaN although the series that it reads are finite. Only then must the kernel pay to
    /// carry a NaN through <c>max</c> or <c>if</c>, and to watch the outcome.
    /// </summary>
    public bool MayFail(Node node)
    {
        if (IsCareful || !Model.Dependence.ByPath(node))
        {
            return IsCareful;
        }

        return mayFail.TryGetValue(node, out bool known) ? known : mayFail[node] = node.Operation switch
        {
            Operation.Read => node.Series.IsTotal,
            Operation.Exp or Operation.Log or Operation.Sqrt or Operation.Power or Operation.Largest or Operation.Smallest => true,
            Operation.Divide when Model.Dependence.ByPath(node[1]) || !Rounding.IsFree(node) => true,
            _ => Array.Exists(node.Operands, MayFail),
        };
    }
}
