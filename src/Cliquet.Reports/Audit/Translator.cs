using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Valuation;

namespace Cliquet.Reports.Audit;

/// <summary>Writes a product's formulas as Excel formulas, one cell at a time. On one path a mean is just its operand.</summary>
internal sealed class Translator
{
    // Excel takes 8,192 characters and 64 levels. These leave room for any operation on three such parts.
    private const int LongestPart = 1500;
    private const int DeepestPart = 40;
    private const int LongestRepeatedPart = 200;
    private const int MostArguments = 200;

    private readonly Dictionary<Constant, string> constantNames = [];
    private readonly Dictionary<Constant, Series> starts;
    private readonly Sums sums;
    private readonly Swaptions swaptions;
    private readonly BondLookups bonds;
    private readonly TableLookups tables;

    public Translator(PathValues path)
    {
        Path = path;
        Dependencies = new Dependencies(path);
        Layout = new StepLayout(path, Dependencies);
        starts = path.Series.Where(series => series.Start is not null).ToDictionary(series => series.Start!);

        // Where two names clash, the one that the product writes keeps its spelling.
        Grid grid = path.Job.Product.Graph.Grid;
        foreach (Constant constant in path.Reach.Constants.Where(constant => !starts.ContainsKey(constant)).OrderBy(constant => constant == grid.FundLast))
        {
            constantNames[constant] = Names.Take(constant == grid.FundLast ? "fund_last" : constant.Name);
        }

        bonds = new BondLookups(path, Names);
        tables = new TableLookups(path, Names, CellOf);
        (sums, swaptions) = (new Sums(this), new Swaptions(this));
    }

    public PathValues Path { get; }

    public Dependencies Dependencies { get; }

    public StepLayout Layout { get; }

    public CellNames Names { get; } = new();

    public Workings Workings { get; } = new();

    public IEnumerable<Lookup> Lookups => bonds.All.Concat(tables.All);

    /// <summary>The named cells, which are all constants but the starts of series.</summary>
    public IReadOnlyDictionary<Constant, string> ConstantNames => constantNames;

    public double ValueOf(Node node, Scope scope) => scope.IsUnreachable ? double.NaN : Path.Of(node, scope.Values);

    /// <summary>The formula for a number. A part that is too long for Excel moves to the workings.</summary>
    public Code Write(Node node, Scope scope) =>
        Dependencies.KindOfInput(node) is { } kind ? Input(node, kind, scope) : Shortened(Operate(node, scope), node, scope, LongestPart);

    /// <summary>The same, for a part that its formula repeats.</summary>
    private Code WriteBriefly(Node node, Scope scope) => Shortened(Write(node, scope), node, scope, LongestRepeatedPart);

    /// <summary>The formula for a condition. Like the product language, Excel takes any number but zero as true.</summary>
    public Code Condition(Node node, Scope scope) => node.Operation switch
    {
        Operation.Less => Code.Compare(Write(node[0], scope), "<", Write(node[1], scope)),
        Operation.LessOrEqual => Code.Compare(Write(node[0], scope), "<=", Write(node[1], scope)),
        Operation.Equal => Code.Compare(Write(node[0], scope), "=", Write(node[1], scope)),
        Operation.NotEqual => Code.Compare(Write(node[0], scope), "<>", Write(node[1], scope)),
        _ => Write(node, scope),
    };

    /// <summary>A step or a bond's years, rounded so that an exact match finds it.</summary>
    public LookupKey Key(Node node, Scope scope, int decimals = 6) => new(
        Dependencies.IsWhole(node) ? WriteBriefly(node, scope) : Code.Call("ROUND", WriteBriefly(node, scope), decimals),
        ValueOf(node, scope),
        !Dependencies.IsSettled(node) && !scope.IsUnreachable);

    /// <summary>What a read finds at a step: the very cell if the step is settled, else a lookup that follows the parameters.</summary>
    public Code Read(Node read, Node step, Scope scope)
    {
        int column = Layout.ColumnRead(read);
        (int first, int last) = Layout.Readable(read, scope);
        if (Dependencies.IsSettled(step))
        {
            double at = Math.Round(Path.Of(step, scope.Values));
            return at >= first && at <= last ? StepLayout.Cell(column, (int)at) : Code.Undefined;
        }

        return first > last
            ? Code.Undefined
            : Code.Call("INDEX", StepLayout.Cell(column, first, last), Code.Position(Key(step, scope).Code, StepLayout.StepCell(first, last)));
    }

    public Code CellOf(Constant constant) =>
        starts.TryGetValue(constant, out Series? series) ? StepLayout.Cell(Layout.ColumnOf(series)!.Value, 0) : new Code(constantNames[constant]);

    /// <summary>For a node whose operands start with (step, years).</summary>
    public Code ZeroPrice(Node node, Scope scope) => node[0].Is(0)
        ? bonds.PriceToday(Key(node[1], scope, BondLookups.KeyDecimals))
        : bonds.Price(Key(node[0], scope), Key(node[1], scope, BondLookups.KeyDecimals));

    /// <inheritdoc cref="ZeroPrice"/>
    public Code Annuity(Node node, Scope scope) => bonds.Annuity(Key(node[0], scope), Key(node[1], scope, BondLookups.KeyDecimals));

    private Code Operate(Node node, Scope scope)
    {
        Code Operand(int position) => Write(node[position], scope);

        return node.Operation switch
        {
            Operation.Number => node.Number,
            Operation.Constant => CellOf(node.Constant),
            Operation.Counter => scope[node.Counter],
            Operation.Read or Operation.Index or Operation.Discount => Read(node, node[0], scope),
            Operation.Negate => -Operand(0),
            Operation.Add => Operand(0) + Operand(1),
            Operation.Subtract => Operand(0) - Operand(1),
            Operation.Multiply => Operand(0) * Operand(1),
            Operation.Divide => Operand(0) / Operand(1),
            Operation.Power => Power(node, scope),
            Operation.Min => Extreme("MIN", node, scope),
            Operation.Max => Extreme("MAX", node, scope),
            Operation.Abs => Code.Call("ABS", Operand(0)),
            Operation.Exp => Code.Call("EXP", Operand(0)),
            Operation.Log => Code.Call("LN", Operand(0)),
            Operation.Sqrt => Code.Call("SQRT", Operand(0)),
            Operation.Floor => Code.Call("INT", Operand(0)),
            Operation.NormalCdf => Code.Call("NORMSDIST", Operand(0)),
            _ when node.Operation.IsComparison() => Code.If(Condition(node, scope), 1, 0),
            Operation.If => Choice(node, scope),
            Operation.Mean or Operation.Total => Operand(0),
            Operation.PresentValue when node[0] == node[1] => Read(node, node[0], scope) * Operand(2),
            _ when node.Operation.HasCounter() => scope.IsUnreachable ? Code.Undefined : sums.Write(node, scope),
            Operation.ZeroPrice => ZeroPrice(node, scope),
            Operation.ParRate => (1 - ZeroPrice(node, scope)) / Annuity(node, scope),
            Operation.Swaption => scope.IsUnreachable ? Code.Undefined : swaptions.Write(node, scope),
            Operation.TableRate => tables.Read(node, [.. node.Operands.Select(argument => (WriteBriefly(argument, scope), ValueOf(argument, scope)))]),

            // The only function that a product's own graph holds counts the steps.
            Operation.Function => Code.Call("ROUND", Operand(0) * Operand(1), 0),
            _ => throw new ArgumentOutOfRangeException(nameof(node), node.Operation, "This has no meaning on one path."),
        };
    }

    private Code Input(Node node, string kind, Scope scope) =>
        Layout.ColumnOf(node) is { } column ? StepLayout.Cell(column, scope.Step)
        : scope.IsUnreachable ? Code.Undefined
        : Workings.SetInput(Workings.Reserve(1), scope.Owner, kind, ValueOf(node, scope));

    private Code Shortened(Code code, Node node, Scope scope, int longest) =>
        code.Text.Length <= longest && code.Depth <= DeepestPart ? code
        : scope.IsUnreachable ? Code.Undefined
        : Workings.Add(scope, "part of a long formula", code, ValueOf(node, scope));

    // Excel's IF is as lazy as the engine's, which its AND and OR are not.
    private Code Choice(Node node, Scope scope)
    {
        double condition = Dependencies.IsSettled(node[0]) ? ValueOf(node[0], scope) : double.NaN;
        Code Branch(int operand, bool isRuledOut) => Write(node[operand], isRuledOut ? scope with { IsUnreachable = true } : scope);
        return Code.If(Condition(node[0], scope), Branch(1, condition == 0), Branch(2, Math.Abs(condition) > 0));
    }

    // Excel has no value for 0^0.
    private Code Power(Node node, Scope scope)
    {
        if (node[1].IsNumber ? node[1].Is(0) : ValueOf(node[0], scope) == 0)
        {
            Code exponent = WriteBriefly(node[1], scope);
            return Code.If(Code.Compare(exponent, "=", 0), 1, Code.Power(Write(node[0], scope), exponent));
        }

        return Code.Power(Write(node[0], scope), Write(node[1], scope));
    }

    // The graph has max(a, b, c) as max(max(a, b), c).
    private Code Extreme(string function, Node node, Scope scope)
    {
        (Code left, Code right) = (Write(node[0], scope), Write(node[1], scope));
        bool isSameCall = node[0].Operation == node.Operation && left.Text.StartsWith(function + "(", StringComparison.Ordinal)
            && left.Text.Count(',') < MostArguments;
        return Code.Call(function, isSameCall ? new Code(left.Text[(function.Length + 1)..^1], Depth: left.Depth - 1) : left, right);
    }
}
