using System.Diagnostics.CodeAnalysis;

namespace Cliquet.Language.Graph;

/// <summary>
/// One operation of a formula. The operators and static methods let the engine write its own formulas, such as a rate
/// model's, and drop terms that are exactly 0 or 1. A product's formulas are built with the constructor and stay as written.
/// </summary>
internal sealed class Node(Operation operation, Symbol? subject, Place? place, params Node[] operands)
{
    private static readonly Symbol Kink = new("kink");

    public static Node Step { get; } = Of(Counter.Step);

    public Operation Operation { get; } = operation;

    /// <summary>The constant, counter, series, function, table or index that the operation is about.</summary>
    public Symbol? Subject { get; } = subject;

    public Place? Place { get; } = place;

    public Node[] Operands { get; } = operands;

    public double Number { get; private init; }

    public Constant Constant => (Constant)Subject!;

    public Series Series => (Series)Subject!;

    public Counter Counter => (Counter)Subject!;

    public bool IsNumber => Operation == Operation.Number;

    /// <summary>Whether it is a comparison that chooses between two slopes, where either answer will do for a tie.</summary>
    public bool IsKink => Subject == Kink;

    public Node this[int operand] => Operands[operand];

    public static implicit operator Node(double number) => new(Operation.Number, null, null) { Number = number };

    public static Node operator -(Node x) => x.IsNumber ? -x.Number : Apply(Operation.Negate, x);

    public static Node operator +(Node a, Node b) =>
        a.IsNumber && b.IsNumber ? a.Number + b.Number : a.Is(0) ? b : b.Is(0) ? a : Apply(Operation.Add, a, b);

    public static Node operator -(Node a, Node b) =>
        a.IsNumber && b.IsNumber ? a.Number - b.Number : b.Is(0) ? a : a.Is(0) ? -b : Apply(Operation.Subtract, a, b);

    public static Node operator *(Node a, Node b) =>
        a.IsNumber && b.IsNumber ? a.Number * b.Number : a.Is(0) || b.Is(1) ? a : b.Is(0) || a.Is(1) ? b : Apply(Operation.Multiply, a, b);

    public static Node operator /(Node a, Node b) => a.IsNumber && b.IsNumber ? a.Number / b.Number : b.Is(1) ? a : Apply(Operation.Divide, a, b);

    public static Node Of(Constant constant, Place? place = null) => new(Operation.Constant, constant, place);

    public static Node Of(Counter counter) => new(Operation.Counter, counter, null);

    public static Node Apply(Operation operation, params Node[] operands) => new(operation, null, null, operands);

    public static Node Exp(Node x) => x.Is(0) ? 1 : Apply(Operation.Exp, x);

    public static Node Log(Node x) => Apply(Operation.Log, x);

    public static Node Sqrt(Node x) => x.IsNumber ? Math.Sqrt(x.Number) : Apply(Operation.Sqrt, x);

    public static Node Min(Node a, Node b) => Apply(Operation.Min, a, b);

    public static Node Max(Node a, Node b) => Apply(Operation.Max, a, b);

    public static Node Less(Node a, Node b) => Apply(Operation.Less, a, b);

    public static Node AtMost(Node a, Node b) => Apply(Operation.LessOrEqual, a, b);

    public static Node Equal(Node a, Node b) => Apply(Operation.Equal, a, b);

    public static Node If(Node condition, Node then, Node otherwise) =>
        condition.IsNumber ? (condition.Is(0) ? otherwise : then) : Apply(Operation.If, condition, then, otherwise);

    public static Node Mean(Node x) => Apply(Operation.Mean, x);

    public static Node Sum(Node from, Node to, Func<Node, Node> term)
    {
        var counter = new Counter("k");
        return new Node(Operation.Sum, counter, null, from, to, term(Of(counter)));
    }

    /// <summary>See <see cref="Operation.Missing"/>. The complaint is the error's message.</summary>
    public static Node Missing(string complaint, Place? place = null) => new(Operation.Missing, new Symbol(complaint), place);

    public bool Is(double number) => IsNumber && Number == number;

    public bool Is([NotNullWhen(true)] Symbol? symbol) => Operation is Operation.Constant or Operation.Counter && Subject == symbol;

    public Node AsKink() => new(Operation, Kink, Place, Operands);

    public Node At(Place? newPlace) => IsNumber || newPlace is null ? this : new Node(Operation, Subject, newPlace, Operands);

    /// <summary>The same operation on changed operands; this very node if none changes.</summary>
    public Node Map(Func<Node, Node> change)
    {
        Node[]? changed = null;
        for (int i = 0; i < Operands.Length; i++)
        {
            Node operand = change(Operands[i]);
            if (operand != Operands[i])
            {
                changed ??= [.. Operands];
                changed[i] = operand;
            }
        }

        return changed is null ? this : new Node(Operation, Subject, Place, changed);
    }

    /// <summary>This formula with another in place of a counter.</summary>
    public Node Substitute(Counter counter, Node replacement) => Replace(part => part.Is(counter) ? replacement : null);

    /// <summary>This formula with other parts wherever the function gives one. What was shared stays shared.</summary>
    public Node Replace(Func<Node, Node?> replacement)
    {
        Dictionary<Node, Node> done = [];
        return Visit(this);

        Node Visit(Node node) => done.TryGetValue(node, out Node? known) ? known : done[node] = replacement(node) ?? node.Map(Visit);
    }

    /// <summary>The counters that this formula reads but does not itself run through.</summary>
    public List<Counter> FreeCounters()
    {
        List<Node> parts = Parts();
        return [.. parts.Where(part => part.Operation == Operation.Counter).Select(part => part.Counter)
            .Except(parts.Where(part => part.Operation.HasCounter()).Select(part => part.Counter))];
    }

    /// <summary>This node and all below it, each once. It does not follow constants and series, nor go below a node that fails the test.</summary>
    public List<Node> Parts(Func<Node, bool>? goesBelow = null)
    {
        List<Node> parts = [this];
        HashSet<Node> seen = [this];
        for (int i = 0; i < parts.Count; i++)
        {
            foreach (Node operand in goesBelow?.Invoke(parts[i]) == false ? [] : parts[i].Operands)
            {
                if (seen.Add(operand))
                {
                    parts.Add(operand);
                }
            }
        }

        return parts;
    }
}
