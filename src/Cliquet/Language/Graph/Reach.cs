namespace Cliquet.Language.Graph;

/// <summary>Everything that some formulas need, directly or through constants and series.</summary>
internal sealed class Reach
{
    public Reach(IEnumerable<Node> roots)
    {
        HashSet<Node> seenNodes = [];
        HashSet<Symbol> seenSymbols = [];
        foreach (Node root in roots)
        {
            Add(root);
        }

        for (int i = 0; i < Nodes.Count; i++)
        {
            Node node = Nodes[i];
            Array.ForEach(node.Operands, Add);
            if (node.Subject is Constant constant)
            {
                AddConstant(constant);
            }
            else if (node.Subject is Series series && seenSymbols.Add(series))
            {
                Series.Add(series);
                AddConstant(series.Start);
                Add(series.Rule);
            }
        }

        void Add(Node? node)
        {
            if (node is not null && seenNodes.Add(node))
            {
                Nodes.Add(node);
            }
        }

        void AddConstant(Constant? constant)
        {
            if (constant is not null && seenSymbols.Add(constant))
            {
                Constants.Add(constant);
                Add(constant.Definition);
            }
        }
    }

    public List<Node> Nodes { get; } = [];

    public List<Constant> Constants { get; } = [];

    public List<Series> Series { get; } = [];

    public Node? First(Operation operation) => Nodes.Find(node => node.Operation == operation);
}
