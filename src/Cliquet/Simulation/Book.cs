using Cliquet.Language.Graph;
using Cliquet.Tables;

namespace Cliquet.Simulation;

/// <summary>The other policies, as far as one policy's formulas can tell. By default there are none.</summary>
internal class Book
{
    /// <summary>The last step of the longest policy; null for a policy that is alone.</summary>
    public int? Horizon { get; init; }

    /// <summary>Whether a parameter, by its position, is an argument of the policy's phase and not of the shared one.</summary>
    public virtual bool DiffersByPolicy(int parameter) => true;

    /// <summary>What stands for a product's <c>total(…)</c>, given a way to lower its amount.</summary>
    public virtual Node Total(Node written, Func<Node> amount) => amount();

    /// <summary>Null unless the policies choose this table row by row.</summary>
    public virtual TableOptions? TableChoice(string name) => null;
}

/// <summary>Tables, and a formula for the position of the one that a policy reads.</summary>
internal sealed record TableOptions(IReadOnlyList<RateTable> Options, Node Chosen);
